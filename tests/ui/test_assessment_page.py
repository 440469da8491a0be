"""Cases, uncertainties and hot spots on the assessment page, through its widgets."""

import runpy

import numpy as np
import pytest

import fatiguekit as fk


@pytest.fixture
def page(root):
    return runpy.run_path(str(root / "apps" / "assessment.py"))["page"]


def widget(page, label):
    (found,) = (c.widget for c in page.controls if c.view.visible and c.widget.label == label)
    return found


def enter(page, **values):
    for label, value in values.items():
        widget(page, label).value = value


def press(page, label):
    widget(page, label).clicks += 1


def first(page):
    assert page.error is None
    return page.result.summary["results"][0]


def test_a_simple_case_shows_no_cases_and_no_tables(page):
    shown = {control.widget.label for control in page.controls if control.view.visible}
    assert not shown & {"Load case", "Uncertainties", "Hot spots", "Code", "Share of the time"}


def test_cases_are_added_edited_apart_and_removed(page):
    opening, alone = page.result.study, first(page)["damage"]
    press(page, "Add a load case")
    enter(page, **{"Name of the case": "Rough", "Static gain": "5", "Load case": "1. Case 1"})
    assert widget(page, "Static gain").value == "2.5"
    enter(page, **{"Share of the time": "0.5"})
    enter(page, **{"Load case": "2. Rough", "Share of the time": "0.25"})
    assert first(page)["damage"] == pytest.approx(alone * (0.5 + 0.25 * 2**6))
    enter(
        page,
        **{"Its time is": "A number of events", "Occurrences": "3", "Duration of one (s)": "3600"},
    )
    assert first(page)["damage"] == pytest.approx(alone * (0.5 + 0.03 * 2**6))
    press(page, "Remove this case")
    press(page, "Remove this case")
    assert (page.error, page.result.study) == (None, opening)


@pytest.mark.parametrize("name", ["offshore-weld", "wind-turbine"])
def test_an_example_with_cases_comes_back_whole_from_each_of_them(page, name):
    page.open(fk.example(name))
    for label in widget(page, "Load case").options[::-1]:
        enter(page, **{"Load case": label})
        assert (page.error, page.result.study) == (None, fk.example(name))


def test_a_design_curve_with_the_preset(page):
    enter(
        page, **{"The S-N curve is": "From a design code", "Category": "F1", "Thickness (mm)": "40"}
    )
    assert "counted twice" in " ".join(page.result.warnings)
    press(page, "Use JCSS's defaults")
    assert list(first(page)["importance"]["lognormal"]) == [
        "Global stress model",
        "Stress concentration",
        "S-N scatter",
        "Critical damage",
    ]
    assert page.result.warnings == []
    enter(page, Code="EN 1993-1-9")
    assert "scatter_log10" in str(page.error)
    assert widget(page, "Category").options[0] == "160"
    enter(page, **{"Scatter of log10 N": "0.2"})
    assert first(page)["exponent"] == 3


def test_uncertainties_and_hot_spots_appear_when_they_are_added(page):
    before = first(page)
    press(page, "Add an uncertainty")
    widget(page, "Uncertainties").rows = [
        ["FE model", "Stress", "0.05", "1", "", "No", "Log-normal"]
    ]
    (source,) = page.result.study.uncertainties
    assert (source.shared, source.family) == (False, "lognormal")
    widget(page, "Uncertainties").rows = []
    press(page, "Add hot spots")
    widget(page, "Upload hot spots").param.update(
        filename="h.csv", value=b"Name,SCF\nToe,2\nRoot,1"
    )
    assert first(page)["damage"] == pytest.approx(before["damage"] * 2**6)
    press(page, "Remove the hot spots")
    assert first(page)["failure_probability"] == before["failure_probability"]


def test_many_records_for_one_case_with_their_uncertainty_on(page):
    def record(seed):
        values = fk.synthesize(
            fk.Spectrum([1, 2], [300, 300]), 100, seed=seed, sample_rate_hz=40
        ).values
        return "\n".join(
            ["Time (s),Stress (MPa)", *(f"{i / 40},{v}" for i, v in enumerate(values))]
        ).encode()

    press(page, "Add a load case")
    enter(page, **{"The load is": "A record in time"})
    names = [f"run_{seed}_x.csv" for seed in range(3)]
    widget(page, "Upload many records").param.update(
        filename=names, value=list(map(record, range(3)))
    )
    enter(page, **{"Load case": "1. Case 1", "Share of the time": "0.5"})
    enter(page, **{"Load case": "2. Case 2", "Share of the time": "0.5"})
    assert np.isfinite(first(page)["damage"])
    assert page.result.study.cases[1].history.file == "run_*_x.csv"
    assert [file.name for file in page.result.inputs] == names
    assert page.result.study.structure.record_uncertainty
