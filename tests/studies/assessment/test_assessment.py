import copy
import hashlib
import json

import numpy as np
import pytest
from notices import codes, notice, refused
from scipy import stats

import fatiguekit as fk
from fatiguekit.damage.scatter import crandall_cv
from fatiguekit.files.source import Upload
from fatiguekit.studies.assessment.handover import to_explorer
from fatiguekit.studies.context import Context
from fatiguekit.studies.report import charts
from fatiguekit.studies.running import run_in
from fatiguekit.studies.sections.load import history
from fatiguekit.studies.text import study_data

SINE = 100 * np.sin(2 * np.pi * np.arange(4000) / 40)  # 100 cycles; at 400 Hz, in 10 s
BASE = {
    "format": 1,
    "kind": "assessment",
    "unit": "MPa",
    "history": {"file": "a.csv", "residue": "repeat"},
    "material": {"curve": {"coefficient": 1000, "exponent": 5}},  # 1e5 cycles at 100 MPa
    "critical": {"mean": 1, "cv": 0.5},
    "structure": {"service": 1000, "service_unit": "seconds", "damage_cv": 0.3},
}


def csv(header, *columns):
    return "\n".join(
        [header, *(",".join(map(repr, map(float, row))) for row in zip(*columns, strict=True))]
    )


def timed(header="Stress (MPa)", *columns):
    return csv(f"Time (s),{header}", np.arange(4000) / 400, *(columns or [SINE]))


def run(files=None, **tables):
    data = copy.deepcopy(BASE)
    for name, table in tables.items():
        merge = name in ("history", "structure") and table is not None
        data[name] = {**data[name], **table} if merge else table
    uploads = {
        name: Upload(name, text.encode())
        for name, text in {"a.csv": timed(), **(files or {})}.items()
    }
    result = run_in(Context(uploads=uploads), fk.make_study(data))
    assert all(chart.layers for chart in charts(result).values())
    return result


def first(result):
    return json.loads(result.to_json())["results"][0]


def test_a_sine_by_hand():
    result = run()
    found = first(result)
    assert (found["life_cycles"], found["life_seconds"], found["damage"]) == pytest.approx(
        (1e5, 1e4, 0.1)
    )
    a, b = np.log1p(0.3**2), np.log1p(0.5**2)
    expected = stats.norm.sf((np.log(10) + (a - b) / 2) / np.sqrt(a + b))
    assert found["failure_probability"]["lognormal"] == pytest.approx(expected)
    assert result.inputs[0].sha256 == hashlib.sha256(timed().encode()).hexdigest()
    assert result.summary["load"]["equivalent_range"] == pytest.approx(200)
    assert result.warnings == []


@pytest.mark.parametrize("family", ["weibull", "lognormal"])
def test_the_service_allowed_has_the_accepted_risk(family):
    allowed = first(run(structure={"members": 7}))["allowed_service"][family]
    again = first(run(structure={"members": 7, "service": allowed}))
    assert again["failure_probability"][family] == pytest.approx(1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("files", "tables"),
    [
        ({"a.csv": timed("Stress (ksi)", SINE / 6.894757293168)}, {}),
        ({"a.csv": timed("Strain (um/m)", SINE / 0.2)}, {"history": {"modulus": 2e5}}),
        ({"a.csv": timed("Force (kN)", SINE / 4)}, {"history": {"stress_per_unit": 2, "scale": 2}}),
        ({"a.csv": timed("Gauge", SINE / 0.2)}, {"history": {"modulus": 2e5, "unit": "um/m"}}),
        ({"a.csv": csv("x", SINE)}, {"history": {"sample_rate_hz": 400}}),
        ({"a.csv": csv("x", SINE)}, {"structure": {"service": 100, "service_unit": "repeats"}}),
        ({}, {"structure": {"service": 1e4, "service_unit": "cycles"}}),
        ({}, {"structure": {"service": 1000 / 3600, "service_unit": "hours"}}),
        (
            {},
            {
                "material": {
                    "curve": {
                        "coefficient": 200,
                        "reference_cycles": 1e5,
                        "exponent": 3,
                        "stress_is": "range",
                    }
                }
            },
        ),
        (
            {"a.csv": timed("S", SINE / 2 + 250)},
            {
                "material": {
                    **BASE["material"],
                    "mean_stress": {"method": "goodman", "strength": 500},
                }
            },
        ),
        (
            {"a.csv": timed("sx,txy", SINE / 2, SINE / 2)},
            {"history": {"column": "sx", "biaxial": {"shear_column": "txy"}}},
        ),
        (
            {"t.csv": "Stress (GPa),Cycles\n0.1,1e5\n0.2,3125\n0.05,3.2e6"},
            {"material": {"tests": {"file": "t.csv"}}},
        ),
    ],
)
def test_the_same_case_told_in_other_words(files, tables):
    assert first(run(files, **tables))["damage"] == pytest.approx(0.1)


def test_eurocode_follows_the_studys_unit():
    for unit in ("MPa", "ksi"):
        found = first(run(unit=unit, material={"eurocode_category": 100}))
        assert found["life_cycles"] == pytest.approx(2e6 / 8)


@pytest.mark.parametrize(
    ("files", "tables", "fault"),
    [
        (
            {"a.csv": timed("Strain (um/m)")},
            {},
            ("unit-mismatch", "history.stress_per_unit", "modulus"),
        ),
        (
            {"a.csv": timed("Force (kN)")},
            {"history": {"scale": 2}},
            ("unit-mismatch", "history.stress_per_unit", "is in kN"),
        ),
        (
            {"a.csv": timed("Strain (um/m)")},
            {"history": {"scale": 2}},
            ("unit-mismatch", None, "modulus"),
        ),
        (
            {},
            {"history": {"stress_per_unit": 2}},
            ("unit-mismatch", "history.stress_per_unit", "a stress already"),
        ),
        (
            {},
            {
                "material": {
                    "curve": {
                        "coefficient": 50,
                        "reference_cycles": 1e7,
                        "exponent": 3,
                        "knees": [[1e6, 5]],
                    }
                }
            },
            ("out-of-range", "material.curve.reference_cycles"),
        ),
        (
            {},
            {
                "history": None,
                "spectrum": {"frequency_hz": [1, 2], "density": [1, 1], "frequency_unit": "rad/s"},
            },
            ("conflicting-keys", "spectrum.frequency_unit"),
        ),
        (
            {"g.csv": "f (Hz),psd (MPa^2/Hz)\n1,1\n2,1"},
            {
                "history": None,
                "spectrum": {
                    "file": "g.csv",
                    "response": {"natural_frequency_hz": 1, "damping_ratio": 0.1, "static_gain": 1},
                },
            },
            ("unit-mismatch", "spectrum.response"),
        ),
        ({"a.csv": csv("x", SINE)}, {}, ("missing-key", "history.sample_rate_hz")),
        ({"a.csv": timed("a,b", SINE, SINE)}, {}, ("ambiguous-file", "history.column", "'a', 'b'")),
        ({"a.csv": timed("a", 0 * SINE)}, {}, ("no-cycles", "history.column")),
        ({}, {"history": {"gate_range": 999}}, ("no-cycles", "history.gate_range")),
        ({}, {"critical": {"from_tests": True}}, ("missing-key", "material.tests")),
    ],
)
def test_what_cannot_be_assessed_is_named(files, tables, fault):
    with refused(*fault):
        run(files, **tables)


@pytest.mark.parametrize(
    ("files", "tables", "fault"),
    [
        (
            {"a.csv": "x\n0\n100\n-100\n0"},
            {"history": {"residue": "half"}, "structure": {"service_unit": "repeats"}},
            ("open-residue", ""),
        ),
        (
            {},
            {
                "material": {
                    **BASE["material"],
                    "mean_stress": {"method": "goodman", "strength": 90},
                }
            },
            ("above-static-strength", "ultimate strength"),
        ),
        (
            {},
            {"material": {"curve": {"coefficient": 400, "exponent": [12, 3]}}},
            ("low-cycle-life", "β = 3: The life is only 64"),
        ),
        (
            {},
            {"material": {"tests": {"amplitude": [40, 50, 60], "cycles": [9e6, 3e6, 2e6]}}},
            ("stress-beyond-tests", "only 60"),
        ),
        (
            {"a.csv": timed("S", np.where(np.arange(4000) // 1000 == 1, np.nan, SINE))},
            {"history": {"holes": "bridge"}},
            ("bridged-holes", "25%"),
        ),
    ],
)
def test_what_is_doubtful_is_warned_of(files, tables, fault):
    assert fault[1] in notice(run(files, **tables), fault[0]).text


def test_on_a_server_a_study_reaches_only_the_uploads(tmp_path):
    (tmp_path / "b.csv").write_text(timed())
    with refused("missing-file", "history.file", "Upload it"):
        run(history={"file": str(tmp_path / "b.csv")})


def test_on_a_server_a_long_simulation_is_refused():
    spectrum = {"frequency_hz": [1, 99], "density": [1, 1], "simulation": {"duration_s": 1e4}}
    with refused("over-limit", says="30,000,000"):
        run(history=None, spectrum=spectrum)


def test_no_damage_is_said_and_is_null_in_json():
    result = run(material={"curve": {"coefficient": 1000, "exponent": 5, "endurance_limit": 150}})
    assert first(result)["life_seconds"] is None
    assert first(result)["failure_probability"] == {"weibull": 0, "lognormal": 0}
    assert codes(result) == ["below-endurance-limit"]


def test_the_scatter_of_the_tests_becomes_the_critical_damage():
    tests = study_data(fk.example("sn-fit"))["tests"]
    result = run(
        material={"tests": tests},
        critical={"from_tests": True},
        structure={"damage_cv": 0, "service": 2e7},
    )
    fit = fk.fit_sn(fk.SNTests(tests["amplitude"], tests["cycles"], tests["runout"]))
    assert fit.life(100, first(result)["failure_probability"]["lognormal"]) == pytest.approx(2e8)


def test_each_family_of_critical_damage_is_fitted_to_the_sample():
    values = study_data(fk.example("miner-sums"))["sample"]["values"]
    result = run(
        {"s.csv": csv("Miner sum", values)},
        critical={"sample": {"file": "s.csv"}},
        structure={"damage_cv": 0},
    )
    for family, found in first(result)["failure_probability"].items():
        assert found == pytest.approx(fk.fit_distribution(values, family).distribution.cdf(0.1))


def test_crandalls_cv_joins_the_given_one(triangle):
    spectrum = {"frequency_hz": triangle.frequency_hz, "density": triangle.density}
    found = first(
        run(
            history=None,
            spectrum=spectrum,
            structure={"service": 2, "crandall_damping_ratio": 0.05},
        )
    )
    from_load = crandall_cv(5, 0.05, 2 * triangle.upcrossing_rate_hz)
    assert 1 + found["damage_cv"] ** 2 == pytest.approx(1.09 * (1 + from_load**2))


def test_a_spectrum_file_in_other_units_equals_the_typed_one():
    typed = run(history=None, spectrum={"frequency_hz": [30, 50, 80], "density": [0, 16, 0]})
    table = csv("f (kHz),PSD (kPa^2/Hz)", [0.03, 0.05, 0.08], [0, 4e6, 0])
    read = run({"g.csv": table}, history=None, spectrum={"file": "g.csv", "scale": 2})
    assert first(read)["damage"] == pytest.approx(first(typed)["damage"])


def test_every_method_stands_beside_the_simulation():
    lives = fk.run_study(fk.example("bracket")).summary["life_seconds_by_method"]
    assert len(lives) == 6
    assert lives["dirlik"] == pytest.approx(lives["rainflow"], rel=0.25)


def test_a_large_npy_file_in_pieces_equals_the_whole(tmp_path, monkeypatch):
    np.save(tmp_path / "a.npy", np.random.default_rng(0).normal(0, 20, 2_300_000))
    study = fk.make_study({**BASE, "history": {"file": "a.npy", "sample_rate_hz": 100, "scale": 2}})
    whole = fk.run_study(study, folder=tmp_path)
    monkeypatch.setattr(history, "IN_PIECES_ABOVE_BYTES", 0)
    pieces = fk.run_study(study, folder=tmp_path)
    assert "in pieces" in str(pieces.tables[0])
    assert first(pieces)["damage"] == pytest.approx(first(whole)["damage"], rel=1e-12)
    assert pieces.summary["load"]["cycles"] == whole.summary["load"]["cycles"]


@pytest.mark.parametrize("name", ["lukens", "bracket", None])
def test_the_explorer_is_handed_the_same_case(name):
    result = fk.run_study(fk.example(name)) if name else run(material={"eurocode_category": 100})
    handed = fk.run_study(to_explorer(result.outcome)).summary
    assert handed["failure_probability"] == pytest.approx(
        first(result)["failure_probability"], rel=1e-7
    )
    assert handed["cycles"] == pytest.approx(result.study.structure.service)
    assert to_explorer(result.outcome).life_unit == result.study.structure.service_unit


def test_the_explorer_is_told_what_did_not_fit_its_range():
    assert (
        "safety factor, 1e9, is beyond"
        in to_explorer(run(structure={"service": 1e-5}).outcome).note
    )
