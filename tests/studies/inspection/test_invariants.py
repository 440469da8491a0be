"""What holds for any inspection study: every key counts, one case has one answer, more load is
never safer, and the stated risk is the real one."""

import runpy

import numpy as np
import pytest
from every_key import ignored_keys, run
from hypothesis import given, settings
from hypothesis import strategies as st
from notices import notice, refused

import fatiguekit as fk

BASE = {
    "format": 1,
    "kind": "inspection",
    "service_life": 1e7,
    "interval": 2e6,
    "target": 0.3,
    "load": {"blocks": [{"amplitude": 22, "cycles": 1, "mean": 60}]},
    "crack": {"factor": 1.12, "initial_mean": 0.4, "initial_cv": 0.5},
    "growth": {"coefficient": 5e-13, "exponent": 3, "cv": 0.3, "toughness": 2500},
    "detection": {"a50": 1.5, "a90": 3},
}
EDGE = {"geometry": "edge", "width": 200, "initial_mean": 0.4, "initial_cv": 0.5}
HOURS = {"time_unit": "hours", "service_life": 1500, "interval": 400, "crack": EDGE}
RECORD = {"file": "f", "holds": "history"}
SPECTRUM = {"frequency_hz": [0.4, 0.5, 0.6], "density": [0, 2500, 0], "mean": 60}
STRESS = {"name": "Stress", "acts_on": "stress", "cv": 0.1}


def blocks(*rows, **keys):
    return {"blocks": [{"amplitude": a, "cycles": n, "mean": m} for a, n, m in rows], **keys}


def sine(noise=0.0, timed=True):
    """A minute of 30 about 60 at 0.5 Hz, sampled at 100 Hz."""
    time = np.arange(6000) / 100
    stress = 60 + 30 * np.sin(np.pi * time) + np.random.default_rng(0).normal(0, noise, time.size)
    if not timed:
        return {"f": "\n".join(["Stress (MPa)", *map(str, stress)])}
    return {"f": "\n".join(["Time (s),Stress (MPa)", *map("{},{}".format, time, stress)])}


def paths():
    rows = ["specimen,cycles,size (mm)"]
    for name, c in enumerate(5e-13 * np.exp(np.linspace(-0.3, 0.3, 5))):
        for n in np.linspace(0, 8e4, 6):
            rows.append(f"{name},{n},{(1 / 3 - c * (100 * np.sqrt(np.pi)) ** 3 / 2 * n) ** -2}")
    return {"f": "\n".join(rows)}


FITTED = {"growth": {"toughness": 2500}, "paths": {"file": "f", "stress_range": 100}}


def risks(changes, files=None):
    found = run(BASE | changes, files).summary
    return found["failure_probability"], found["failure_probability_uninspected"]


LABELS = {
    "unit": "It names the unit of what is typed, and converts only a file.",
    "uncertainties[].name": "It names a row of the report.",
    "*.sheet": "It chooses among the sheets of a workbook, and this file is text.",
    "*.encoding": "This file reads the same in every encoding.",
    "*.decimal": "It settles a doubt that this file does not raise.",
    "load.holes": "This record has no holes.",
}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "files", "labels"),
    [
        ({}, None, {"load.blocks[].cycles": "One block repeats, whatever its length."}),
        (
            HOURS
            | {
                "load": blocks((40, 2e5, 60), (20, 7e5, 50), duration_s=2e6),
                "interval": None,
                "times": [700, 1100],
                "past": {"inspections": [300], "detection": {"a50": 2, "a90": 5}},
            },
            None,
            {},
        ),
        ({"uncertainties": [STRESS], "target": 0.9}, None, {"[!u]*": "Tried on the others."}),
        (HOURS | {"load": SPECTRUM}, None, {}),
        (
            HOURS | {"load": RECORD | {"gate_range": 5}},
            sine(0.5),
            {"mixed": "A pass of one minute is mixed already."},
        ),
        (FITTED, paths(), {"load.blocks[].cycles": "One block repeats, whatever its length."}),
    ],
    ids=["steady", "ordered", "uncertain", "spectrum", "record", "fitted"],
)
def test_every_key_counts(changes, files, labels):
    values = {"load.gate_range": 60.5, "growth.threshold_range": 70.0, "crack.peak_stress": 190.0}
    values |= {"load.residue": "half", "load.column": 0, "paths.cycles_column": 0}
    assert ignored_keys(BASE | changes, values, LABELS | labels, files) == []


STEADY_HOURS = HOURS | {"load": blocks((30, 1, 60)), "cycles_per_unit": 1800}
SEASONS = (12, 1.5e6, 60), (45, 3e5, 60), (25, 7e5, 60)
KSI = 6.894757293168


@pytest.mark.slow
@pytest.mark.parametrize(
    ("one", "other", "files", "error"),
    [
        (STEADY_HOURS, HOURS | {"load": blocks((30, 5, 60), duration_s=10)}, None, 1e-9),
        (STEADY_HOURS, HOURS | {"load": RECORD}, sine(), 1e-3),
        (STEADY_HOURS, HOURS | {"load": RECORD}, sine(0.005), 0.01),
        (
            HOURS | {"load": RECORD},
            HOURS | {"load": RECORD | {"gate_range": 5}},
            sine(0.5),
            0.01,
        ),
        (
            HOURS | {"load": RECORD},
            HOURS | {"load": RECORD, "time_unit": "repeats", "service_life": 9e4, "interval": 24e3},
            sine(0.5),
            1e-6,
        ),
        (
            HOURS | {"load": SPECTRUM},
            HOURS
            | {"load": SPECTRUM, "time_unit": "days", "service_life": 62.5, "interval": 50 / 3},
            None,
            1e-6,
        ),
        ({"load": blocks((11, 1, 30), scale=2)}, {}, None, 1e-9),
        (
            {"load": blocks((11, 1, 30)), "uncertainties": [STRESS | {"cv": 0, "mean": 2}]},
            {},
            None,
            1e-4,
        ),
        (
            {"load": blocks(*SEASONS)},
            {"load": blocks(SEASONS[0], (45, 1.5e5, 60), (45, 1.5e5, 60), *SEASONS[2:], *SEASONS)},
            None,
            1e-6,
        ),
        (
            {"load": blocks(*SEASONS), "mixed": True},
            {"load": blocks(*((a, n / 1e5, m) for a, n, m in SEASONS))},
            None,
            1e-9,
        ),
        (
            {"uncertainties": [STRESS], "past": {"inspections": [4e6]}},
            {
                "uncertainties": [STRESS],
                "past": {"inspections": [4e6], "age": 4e6},
                "interval": None,
                "times": [6e6, 8e6],
                "unit": "ksi",
                "load": blocks((22 / KSI, 1, 60 / KSI)),
                "growth": BASE["growth"] | {"coefficient": 5e-13 * KSI**3, "toughness": 2500 / KSI},
            },
            None,
            1e-4,
        ),
    ],
)
def test_the_same_case_said_two_ways(one, other, files, error):
    assert risks(other, files) == pytest.approx(risks(one, files), rel=error)
    assert min(risks(one, files)) > 1e-5


def test_a_spectrum_and_its_simulated_record_give_one_life():
    spectral, long, short = (
        run(BASE | HOURS | {"load": SPECTRUM | {"simulation": simulation}})
        for simulation in (None, {"duration_s": 60_000}, {"duration_s": 300})
    )
    lives = [each.outcome.median_life / each.outcome.rate for each in (spectral, long)]
    assert lives[1] == pytest.approx(lives[0], rel=0.04)  # three standard errors of the record
    assert long.summary["peak_stress"] == pytest.approx(spectral.summary["peak_stress"], rel=1e-3)
    assert long.warnings == [] and notice(short, "short-record").key == "load.simulation.duration_s"


@pytest.mark.slow
@settings(max_examples=15, deadline=None, derandomize=True)
@given(
    rows=st.lists(
        st.tuples(st.floats(10, 40), st.floats(0, 6.5).map(lambda x: 10**x), st.floats(0, 80)),
        min_size=1,
        max_size=3,
    ),
    threshold=st.sampled_from([0, 40, 80]),
    sources=st.sampled_from([[], [], [STRESS]]),
    scale=st.floats(1.02, 1.5),
)
def test_more_load_never_gives_more_life(rows, threshold, sources, scale):
    """With inspection a harsher load may be safer, if its cracks are found at a better moment."""
    growth = BASE["growth"] | {"threshold_range": threshold}
    keys = BASE | {"growth": growth, "uncertainties": sources, "target": 0.999}
    mild, harsh = (run(keys | {"load": blocks(*rows, scale=s)}).outcome for s in (1, scale))
    assert harsh.median_life <= mild.median_life and harsh.critical_size < mild.critical_size
    assert np.all(harsh.uninspected >= mild.uninspected * (1 - 1e-9) - 1e-15)


@pytest.mark.slow
def test_a_stated_risk_is_the_real_one(root):
    rows = runpy.run_path(str(root / "benchmarks" / "real_risk" / "inspection.py"))["rows"](0.08)
    for story, stated, simulated, error in rows:
        assert abs(stated - simulated) < 3.5 * error < 0.9 * stated, story


@pytest.mark.slow
def test_a_noisy_record_gives_its_own_rate_and_a_typed_one_is_checked():
    keys = BASE | HOURS | {"load": RECORD}
    own, typed = run(keys, sine(0.5)), run(keys | {"cycles_per_unit": 1800}, sine(0.5))
    uninspected = own.summary["failure_probability_uninspected"]
    assert (uninspected, own.warnings) == (pytest.approx(0.315, abs=0.02), [])
    (found,) = typed.notices
    assert (found.code, found.key) == ("conflicting-rates", "cycles_per_unit")
    assert "is 1,800" in found.text and f"{uninspected:.3g}" in found.text
    assert run(keys | {"cycles_per_unit": 1800}, sine()).warnings == []


@pytest.mark.parametrize(
    ("changes", "files", "expected"),
    [
        ({"load": RECORD}, sine(0.5, timed=False), ("noise-cycles", "service_life", "")),
        (
            STEADY_HOURS | {"load": blocks((30, 1, 60), (5, 9, 60), gate_range=20)},
            None,
            ("gated-cycles", "cycles_per_unit", "load.gate_range"),
        ),
        ({"crack": BASE["crack"] | {"width": 20}}, None, ("unused-key", "crack.width", "")),
        (FITTED, paths(), ("extrapolated-growth-law", "paths", "")),
        (
            HOURS | {"load": SPECTRUM, "crack": EDGE | {"peak_stress": 110}},
            None,
            ("low-peak-stress", "crack.peak_stress", "service, 146"),
        ),
        (
            HOURS
            | {
                "load": SPECTRUM | {"simulation": {"duration_s": 60_000}},
                "crack": EDGE | {"peak_stress": 130},
            },
            None,
            ("low-peak-stress", "crack.peak_stress", "service, 146"),
        ),
    ],
)
def test_a_doubtful_case_is_warned_of(changes, files, expected):
    (found,) = run(BASE | changes, files).notices
    assert (found.code, found.key) == expected[:2] and expected[2] in found.text


def test_a_spectrum_must_withstand_its_largest_expected_peak():
    result = run(BASE | HOURS | {"load": SPECTRUM})
    crossings = 1500 * 3600 * fk.Spectrum([0.4, 0.5, 0.6], [0, 2500, 0]).upcrossing_rate_hz
    assert result.summary["peak_stress"] == pytest.approx(60 + np.sqrt(500 * np.log(crossings)))
    assert result.warnings == []


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"past": {"inspections": [2e7]}}, ("out-of-range", "past.inspections", "service_life")),
        ({"past": {"inspections": [2, 1]}}, ("out-of-range", "past.inspections", "rise")),
        ({"past": {"inspections": [2], "age": 1}}, ("out-of-range", "past.age")),
        ({"past": {"age": 5}, "interval": None, "times": [4]}, ("out-of-range", "times", "age, 5")),
        ({"time_unit": "flights"}, ("missing-key", "cycles_per_unit")),
        (
            {"crack": BASE["crack"] | {"critical_size": 0.1}},
            ("critical-from-start", "crack.critical_size"),
        ),
    ],
)
def test_what_cannot_be_run_is_said_plainly(changes, fault):
    with refused(*fault):
        run(BASE | changes)


HARSH_THEN_MILD = BASE | {
    "time_unit": "hours",
    "service_life": 1e4,
    "interval": 1286,
    "growth": BASE["growth"] | {"threshold_range": 63},
    "load": blocks((60, 4e5, 60), (1, 9.6e6, 60), duration_s=3.6e7),
}


def test_gated_blocks_keep_their_time():
    gated = HARSH_THEN_MILD | {"load": HARSH_THEN_MILD["load"] | {"gate_range": 5}}
    whole, found = (run(study).summary for study in (HARSH_THEN_MILD, gated))
    assert found["failure_probability"] == pytest.approx(whole["failure_probability"], rel=1e-3)
    assert found["failure_probability"] == pytest.approx(0.348, abs=0.005)  # by simulation
    assert found["cycles_per_unit"] == pytest.approx(40)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("after", "keys"),
    [
        (np.zeros(38_400), {}),
        (np.random.default_rng(0).normal(0, 0.05, 38_400), {}),
        (np.random.default_rng(0).normal(0, 0.05, 38_400), {"gate_range": 5}),
        (np.sin(np.arange(38_400) / 500), {}),
    ],
    ids=["rest", "noise", "gated noise", "slow cycles"],
)
def test_a_records_cycles_keep_their_times(after, keys):
    """The same history as those blocks, in 400 cycles that each grow the crack as 1,000 did."""
    record = 60 + np.append(60 * np.tile([1, 0, -1, 0], 400), after)
    study = HARSH_THEN_MILD | {
        "growth": HARSH_THEN_MILD["growth"] | {"coefficient": 5e-10},
        "load": RECORD | {"sample_rate_hz": 4e4 / 3.6e7, **keys},
    }
    found = run(study, {"f": "\n".join(["Stress (MPa)", *map(str, record)])}).summary
    assert found["failure_probability"] == pytest.approx(0.348, abs=0.01)


def test_a_random_records_highest_peak_is_not_taken_for_the_services_unsaid():
    made = fk.synthesize(
        fk.Spectrum([0.4, 0.5, 0.6], [0, 2250, 0]), 1500, seed=1, sample_rate_hz=15
    )
    files = {"f": "\n".join(["Stress (MPa)", *map(str, 60 + made.values)])}
    study = BASE | HOURS | {"load": RECORD | {"sample_rate_hz": 15}, "target": 1e-3}
    study |= {
        "crack": BASE["crack"],
        "growth": BASE["growth"] | {"toughness": 500},
        "interval": 300,
    }
    memory = {}
    first = notice(run(study, files, memory), "low-peak-stress")
    assert first.key == "crack.peak_stress"
    steps = {name: memory[name] for name in ("rests", "peak", "risk at peak")}
    assert notice(run(study | {"target": 2e-3}, files, memory), "low-peak-stress") == first
    assert all(memory[name] is step for name, step in steps.items())
    shorter = study | {"interval": 250}
    assert run(shorter, files, memory).notices == run(shorter, files).notices != [first]
    assert not run(study | {"crack": BASE["crack"] | {"peak_stress": 142}}, files).warnings


@pytest.mark.parametrize(
    "sizes", [80 * np.exp(-np.arange(200) / 75), np.full(3, 50.0)], ids=["ring-down", "burst"]
)
def test_cycles_that_close_late_act_when_they_happen(sizes):
    """The same history as blocks: a half cycle of two seconds from each peak to the next."""
    record = np.append(np.outer(sizes, [1, 0, -1, 0]), np.zeros(4 * (1000 - sizes.size)))
    study = BASE | {"time_unit": "seconds", "service_life": 3900, "interval": 520}
    study["growth"] = BASE["growth"] | {"coefficient": 0.03 / np.sum(sizes**3)}
    swings = np.abs(np.diff(record[: 4 * sizes.size + 1 : 2])) / 2
    rows = [(size, 0.5, 0) for size in swings.tolist()] + [(0, 1000 - sizes.size, 0)]
    exact = run(study | {"load": blocks(*rows, duration_s=4000)}).summary["failure_probability"]
    files = {"f": "\n".join(["Stress (MPa)", *map(str, record)])}
    found = run(study | {"load": RECORD | {"sample_rate_hz": 1}}, files).summary
    assert 1e-3 < exact < 0.9
    assert found["failure_probability"] == pytest.approx(exact, rel=0.05)
