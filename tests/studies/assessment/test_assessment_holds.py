"""What holds for any assessment, whatever its inputs."""

import runpy

import numpy as np
import pytest
from every_key import ignored_keys, run
from hypothesis import given, settings
from hypothesis import strategies as st

import fatiguekit as fk
from fatiguekit.studies.text import study_data

TIME = np.arange(6000) / 200
RECORD = fk.synthesize(fk.Spectrum([2, 3, 5], [0, 400, 0]), 30, seed=1, sample_rate_hz=200).values
TESTS = study_data(fk.example("sn-fit"))["tests"]
BASE = {
    "format": 1,
    "kind": "assessment",
    "unit": "MPa",
    "material": {"curve": {"coefficient": 60, "reference_cycles": 1e6, "exponent": 4}},
    "critical": {"mean": 1, "cv": 0.4},
    "structure": {"service": 30, "service_unit": "hours", "damage_cv": 0.3},
}
BENT = {
    "curve": {**BASE["material"]["curve"], "knees": [[3e6, 6]], "endurance_limit": 20},
    "mean_stress": {"method": "goodman", "strength": 500},
}
STRESS = [{"name": "Model", "acts_on": "stress", "cv": 0.1}]


def csv(header, *columns):
    rows = (",".join(map(repr, map(float, row))) for row in zip(*columns, strict=True))
    return "\n".join([header, *rows])


FILES = {
    "a.csv": csv("Time (s),Stress (MPa)", TIME, RECORD - 10),
    "g.csv": "f (Hz),PSD (MPa^2/Hz)\n2,100\n3,400\n5,90",
    "b.csv": "Amplitude (MPa),Mean (MPa),Cycles\n60,-20,5\n30,40,200\n0.1,0,9",
    "s.csv": "Case,Share\nB,0.2",
    "h.csv": "Name,Factor,Count\nToe,1.1,2\nRoot,1,3",
}
LABELS = {
    "unit": "Typed values are in whatever unit it names.",
    "*.decimal": "It says what the reader would find.",
    "*.encoding": "It says what the reader would find.",
    "*_column": "It names the column that the reader would find.",
    "*.column": "It names the column that the reader would find.",
    "*.holes": "It is a rule for holes, and the file has none.",
    "*.compressive_credit": "It is a rule for compressive means, and a load may have none.",
    "*.stress_is": "It says what the file's heading says.",
    "material.design_curve.edition": "Most constants are the same in every edition.",
    "structure.service_unit": "Tested apart, since a change can mean the same service.",
}
STUDIES = {
    "record": {"history": {"file": "a.csv"}, "material": BENT},
    "spectrum": {
        "spectrum": {"file": "g.csv", "mean": 30, "simulation": {"duration_s": 20}},
        "material": BENT,
    },
    "blocks and tests": {
        "blocks": {"file": "b.csv", "duration_s": 60, "scale": 4},
        "material": {"tests": TESTS},
        "critical": {"from_tests": True},
    },
    "cases": {
        "cases": [
            {
                "name": "A",
                "wind_m_s": [3, 9],
                "weibull": {"shape": 1, "range": 200, "once_in": 1e6, "rate_hz": 1},
            },
            {"name": "B", "history": {"file": "a.csv"}},
        ],
        "wind": {"mean_m_s": 8},
        "share_table": {"file": "s.csv"},
        "material": {"design_curve": {"code": "DNV-RP-C203", "category": "F"}, "thickness_mm": 40},
        "uncertainties": STRESS,
        "hot_spot_table": {"file": "h.csv"},
        "structure": {"service": 2, "service_unit": "years", "annual_risk": 1e-3},
    },
}


@pytest.mark.slow
@pytest.mark.parametrize("name", STUDIES)
def test_every_key_counts(name):
    values = {"*.sheet": "Loads", "structure.survived": 1.0, "*.gate_range": 45.0}
    assert ignored_keys(BASE | STUDIES[name], values, LABELS, FILES) == []


def first(files=None, **tables):
    return run(BASE | tables, FILES | (files or {})).summary["results"][0]


def same(a, b, rel=1e-6):
    assert a["damage"] == pytest.approx(b["damage"], rel=rel)
    assert a["failure_probability"] == pytest.approx(
        b["failure_probability"], rel=max(10 * rel, 1e-4)
    )
    assert a["allowed_stress_scale"] == pytest.approx(b["allowed_stress_scale"], rel=10 * rel)


@pytest.mark.slow
@pytest.mark.parametrize(
    "more", [{}, {"material": BENT, "uncertainties": STRESS}], ids=["plain", "bent"]
)
def test_one_record_said_in_many_ways(more):
    told = first(history={"file": "a.csv"}, **more)
    cycles = fk.rainflow(RECORD - 10)
    blocks = {"amplitude": cycles.amplitude, "count": cycles.count, "mean": cycles.mean}
    halves = {k: np.repeat(v, 2) / (2 if k == "count" else 1) for k, v in blocks.items()}
    files = {
        "k.csv": csv("Time (ms),Stress (ksi)", 1000 * TIME, (RECORD - 10) / 6.894757293168),
        "n.csv": csv("Time (s),Stress (MPa)", TIME, (10 - RECORD) / 3),
    }
    case = {"name": "a", "history": {"file": "a.csv"}}
    for tables in (
        {"history": {"file": "k.csv"}},
        {"history": {"file": "n.csv", "scale": -3}},
        {"history": {"file": "n.csv", "scale": -1}, "hot_spots": [{"factor": 3}]},
        {"blocks": blocks | {"duration_s": 30}},
        {"blocks": halves | {"duration_s": 30}},
        {"cases": [case | {"share": 1}]},
        {"cases": [case | {"share": 0.25}, case | {"name": "b", "occurrences": 0.75 * 3600}]},
    ):
        same(first(files, **tables, **more), told)
    noise = np.random.default_rng(0).normal(0, 0.02, RECORD.size)
    noisy = {"a.csv": csv("Time (s),Stress (MPa)", TIME, RECORD - 10 + noise)}
    same(first(noisy, history={"file": "a.csv"}, **more), told, rel=0.01)


def test_a_spectrum_its_scale_its_record_and_its_weibull_ranges():
    narrow = {"frequency_hz": [1.99, 2.01], "density": [45_000, 45_000]}
    told = first(spectrum=narrow | {"mean": 100}, material=BENT, uncertainties=STRESS)
    halved = {"frequency_hz": [1.99, 2.01], "density": [11_250, 11_250], "mean": 50, "scale": 2}
    same(first(spectrum=halved, material=BENT, uncertainties=STRESS), told)
    rayleigh = {"shape": 2, "range": 60 * np.sqrt(2 * np.log(1e4)), "once_in": 1e4, "rate_hz": 2}
    same(first(weibull=rayleigh), first(spectrum=narrow), rel=1e-4)
    band = {"frequency_hz": [1, 2, 3], "density": [0, 900, 0], "mean": 100}
    simulated = band | {"method": "rainflow", "simulation": {"duration_s": 8000}}
    same(first(spectrum=simulated, material=BENT), first(spectrum=band, material=BENT), rel=0.1)


@pytest.mark.slow
def test_like_members_are_one_hot_spot_or_several():
    own = [*STRESS, {"name": "Fit-up", "acts_on": "stress", "cv": 0.05, "shared": False}]
    tables = {"blocks": {"file": "b.csv", "duration_s": 60}, "material": BENT, "uncertainties": own}
    told = first(**tables, structure=BASE["structure"] | {"members": 6})
    same(first(**tables, hot_spots=[{"factor": 1, "count": 2}, {"factor": 1, "count": 4}]), told)


@pytest.mark.slow
@settings(max_examples=15)
@given(
    st.sampled_from(["record", "spectrum", "blocks and tests"]),
    st.floats(0.3, 1.4),
    st.floats(1.01, 1.3),
    st.sampled_from([[], STRESS]),
)
def test_more_load_never_gives_more_life(name, scale, more, sources):
    def at(factor):
        tables = dict(STUDIES[name])
        form = next(iter(tables))
        tables[form] = tables[form] | {"scale": factor * tables[form].get("scale", 1)}
        return first(**tables, uncertainties=sources)

    mild, harsh = at(scale), at(scale * more)
    assert harsh["life_cycles"] <= mild["life_cycles"]
    for family in ("weibull", "lognormal"):
        assert harsh["failure_probability"][family] >= mild["failure_probability"][family]
        assert harsh["allowed_service"][family] <= mild["allowed_service"][family]


@pytest.mark.parametrize("story", ["welds", "near_the_limit"])
def test_a_stated_risk_is_the_real_one(root, story):
    stories = runpy.run_path(str(root / "benchmarks" / "real_risk" / "assessment.py"))
    stated, found, error = stories[story](np.random.default_rng(0), 100_000)
    assert abs(stated - found) < 3.5 * error < 0.3 * stated
