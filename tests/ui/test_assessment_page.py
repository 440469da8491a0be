"""Cases, uncertainties and hot spots on the assessment page, through its widgets."""

import numpy as np
import pytest
from driving import enter, field, inputs, opened, upload
from notices import codes

import fatiguekit as fk
from fatiguekit.studies.text import study_data


@pytest.fixture
def page():
    return opened("assessment")


def enter_all(page, **values):
    for label, value in values.items():
        enter(page, label, value)


def first(page):
    assert page.error is None
    return page.result.summary["results"][0]


def test_a_simple_case_shows_no_cases_and_no_tables(page):
    shown = {control.label for control in page.controls if control.visible}
    assert not shown & {"Load case", "Uncertainties", "Hot spots", "Code", "Share of the time"}


def test_cases_are_added_edited_apart_and_removed(page):
    opening, alone = page.result.study, first(page)["damage"]
    enter(page, "Add a load case")
    enter_all(page, **{"Name of the case": "Rough", "Static gain": "5", "Load case": "1. Case 1"})
    assert field(page, "Static gain").entry == "2.5"
    enter_all(page, **{"Share of the time": "0.5"})
    enter_all(page, **{"Load case": "2. Rough", "Share of the time": "0.25"})
    assert first(page)["damage"] == pytest.approx(alone * (0.5 + 0.25 * 2**6))
    enter_all(
        page,
        **{
            "Its duration is given as": "A number of events",
            "Occurrences": "3",
            "Event duration (s)": "3600",
        },
    )
    assert first(page)["damage"] == pytest.approx(alone * (0.5 + 0.03 * 2**6))
    enter(page, "Remove this case")
    enter(page, "Remove this case")
    assert (page.error, inputs(page.result.study)) == (None, inputs(opening))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["offshore-weld", "wind-turbine"])
def test_an_example_with_cases_comes_back_whole_from_each_of_them(page, name):
    page.open(fk.example(name))
    for label in list(field(page, "Load case").choices)[::-1]:
        enter_all(page, **{"Load case": label})
        assert (page.error, page.result.study) == (None, fk.example(name))


def test_a_design_curve_with_the_preset(page):
    enter_all(
        page, **{"The S-N curve is": "From a design code", "Category": "F1", "Thickness (mm)": "40"}
    )
    assert "counted-twice" in codes(page.result)
    enter(page, "Use JCSS's defaults")
    assert list(first(page)["importance"]["lognormal"]) == [
        "Global stress model",
        "Stress concentration",
        "S-N scatter",
        "Critical damage",
    ]
    assert page.result.warnings == []
    enter_all(page, Code="EN 1993-1-9")
    assert "scatter_log10" in str(page.error)
    assert next(iter(field(page, "Category").choices)) == "160"
    enter_all(page, **{"Scatter of log10 N": "0.2"})
    assert first(page)["exponent"] == 3


def test_uncertainties_and_hot_spots_appear_when_they_are_added(page):
    before = first(page)
    enter(page, "Add an uncertainty")
    enter(page, "Uncertainties", [["FE model", "Stress", "0.05", "1", "", "No", "Log-normal"]])
    (source,) = page.result.study.uncertainties
    assert (source.shared, source.family) == (False, "lognormal")
    enter(page, "Uncertainties", [])
    enter(page, "Add hot spots")
    upload(page, "Upload hot spots", {"h.csv": b"Name,SCF\nToe,2\nRoot,1"})
    assert first(page)["damage"] == pytest.approx(before["damage"] * 2**6)
    enter(page, "Remove the hot spots")
    assert first(page)["failure_probability"] == before["failure_probability"]


def test_many_records_for_one_case_with_their_uncertainty_on(page):
    def record(seed):
        values = fk.synthesize(
            fk.Spectrum([1, 2], [300, 300]), 100, seed=seed, sample_rate_hz=40
        ).values
        return "\n".join(
            ["Time (s),Stress (MPa)", *(f"{i / 40},{v}" for i, v in enumerate(values))]
        ).encode()

    enter(page, "Add a load case")
    enter_all(page, **{"The load is": "A record in time"})
    names = [f"run_{seed}_x.csv" for seed in range(3)]
    upload(page, "Upload many records", {name: record(i) for i, name in enumerate(names)})
    enter_all(page, **{"Load case": "1. Case 1", "Share of the time": "0.5"})
    enter_all(page, **{"Load case": "2. Case 2", "Share of the time": "0.5"})
    assert np.isfinite(first(page)["damage"])
    assert page.result.study.cases[1].history.file == "run_*_x.csv"
    assert [file.name for file in page.result.inputs] == names
    assert page.result.study.structure.record_uncertainty


def square_wave(size):
    rows = (f"{i},{size * (i % 2)}" for i in range(41))
    return "\n".join(["Time (s),Stress (MPa)", *rows]).encode()


def bring(page, case, names, size):
    enter_all(page, **{"Load case": case})
    label = "Upload a record" if isinstance(names, str) else "Upload many records"
    upload(
        page, label, dict.fromkeys([names] if isinstance(names, str) else names, square_wave(size))
    )


def two_cases(page, files):
    cases = [
        {"name": name, "share": 0.5, "history": {"file": file}}
        for name, file in zip("AB", files, strict=True)
    ]
    data = study_data(fk.example("bracket")) | {"spectrum": None, "cases": cases}
    page.open(fk.make_study(data))


def damage_ratio(page):
    a, b = (case["damage"] for case in first(page)["damage_by_case"])
    return b / a


@pytest.mark.slow
@pytest.mark.parametrize(
    ("named", "to_a", "to_b"),
    [
        (("a.csv", "b.csv"), "seed.csv", "seed.csv"),
        (("6/seed.csv", "8/seed.csv"), "seed.csv", "seed.csv"),
        (("6/s*.csv", "8/s*.csv"), ["s1.csv", "s2.csv"], ["s1.csv", "s2.csv"]),
        (("a.csv", "b.csv"), ["r08.csv", "r07.csv"], ["r09.csv", "r10.csv"]),
        (("a.csv", "b.csv"), ["r1.csv", "r2.csv"], "r3.csv"),
    ],
)
def test_each_case_gets_exactly_the_files_uploaded_to_it(page, named, to_a, to_b):
    two_cases(page, named)
    bring(page, "1. A", to_a, 100)
    assert "'B'" in str(page.error)
    bring(page, "2. B", to_b, 200)
    assert damage_ratio(page) == pytest.approx(2**6)
    bring(page, "1. A", to_a, 400)
    assert damage_ratio(page) == pytest.approx(2**-6)


def test_one_upload_may_bring_the_files_of_every_case(page):
    two_cases(page, ["6_*.csv", "8_*.csv"])
    names = ["6_1.csv", "6_2.csv", "8_1.csv"]
    content = list(map(square_wave, [100, 100, 200]))
    upload(page, "Upload many records", dict(zip(names, content, strict=True)))
    assert damage_ratio(page) == pytest.approx(2**6)
    assert [case.history.file for case in page.result.study.cases] == ["6_*.csv", "8_*.csv"]
