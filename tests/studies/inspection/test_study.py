import itertools
import json

import numpy as np
import pytest
from notices import notice, refused

import fatiguekit as fk
from fatiguekit.damage.cracks import ParisLaw, crack_growth, edge_crack
from fatiguekit.files.source import Upload
from fatiguekit.reliability.inspection import CrackedPart, detection_curve, inspection_risk
from fatiguekit.studies import example
from fatiguekit.studies.context import Context
from fatiguekit.studies.report import charts
from fatiguekit.studies.running import run_in
from fatiguekit.studies.text import study_data, study_from_data
from fatiguekit.ui.draft import write_key

FITTED = {
    "growth": {"toughness": 2500},
    "paths": {"file": "f", "stress_range": 100},
    "interval": 5000,
}


def run(changes=(), file="", **context):
    draft = study_data(example("inspection"))
    for key, value in dict(changes).items():
        write_key(draft, key, value)
    return run_in(
        Context(uploads={"f": Upload("f", file.encode())}, **context), study_from_data(draft)
    )


def test_the_example_is_the_librarys_answer():
    found = json.loads(run().to_json())
    load = fk.Cycles.from_amplitudes([50, 30, 15], [1, 10, 100], 60)
    law = ParisLaw(5e-13, 3, toughness=2500, threshold_range=63)
    size = fk.lognormal(mean=0.4, cv=0.5)
    part = CrackedPart(crack_growth(law, load, edge_crack(200)), size, 0.3)
    risk = inspection_risk(part, detection_curve(1.5, 3), 12e6, interval=200 * found["interval"])
    assert found["failure_probability"] == pytest.approx(risk.failure_probability, rel=1e-6)
    assert 0.99e-6 < found["failure_probability"] <= found["target"] == 1e-6
    assert found["failure_probability_uninspected"] == pytest.approx(part.failure_probability(12e6))
    assert found["warnings"] == []


def test_the_interval_as_printed_meets_the_target():
    printed = float(run().facts[0].value.replace(",", ""))
    assert "meets" in run({"interval": printed}).facts[1].remark
    assert "misses" in run({"interval": 1.02 * printed}).facts[1].remark


def test_metres_give_what_millimetres_give():
    root = np.sqrt(1000)
    metres = {
        "length_unit": "m",
        "crack.width": 0.2,
        "crack.initial_mean": 4e-4,
        "growth.coefficient": 5e-13 * root**3 / 1000,
        "growth.toughness": 2500 / root,
        "growth.threshold_range": 63 / root,
        "detection": {"a50": 1.5e-3, "a90": 3e-3},
    }
    changes = {k: float(v) if isinstance(v, float) else v for k, v in metres.items()}
    assert run(changes).summary["interval"] == pytest.approx(run().summary["interval"], rel=1e-3)


def test_even_times_give_what_the_interval_gives():
    even, listed = run({"interval": 2e4}).summary, run({"times": [2e4, 4e4]}).summary
    assert listed["failure_probability"] == pytest.approx(even["failure_probability"], rel=1e-5)
    assert listed["interval"] is None


def test_the_shortcut_ends_at_the_right_risk_but_hides_the_early_one():
    layers = charts(run())["probability"].layers
    assert layers["shortcut"].y[-1] == pytest.approx(layers["inspected"].y[-1], rel=1e-3)
    assert np.interp(3e4, layers["shortcut"].x, layers["shortcut"].y) == 0
    assert np.interp(3e4, layers["inspected"].x, layers["inspected"].y) > 1e-7


def test_paths_in_inches_are_fitted_in_millimetres():
    rows = ["specimen,cycles,size (in)"]
    for name, c in enumerate(5e-13 * np.exp(np.linspace(-0.2, 0.2, 5))):
        cycles = np.linspace(0, 1e5, 6)
        size = (9**-0.5 - c * (100 * np.sqrt(np.pi)) ** 3 / 2 * cycles) ** -2 / 25.4
        rows += [f"{name},{n},{a}" for n, a in zip(cycles, size, strict=True)]
    result = run(FITTED, "\n".join(rows))
    fit = result.summary["fit"]
    assert (fit["coefficient"] * 1e13, fit["exponent"]) == pytest.approx((5, 3), rel=1e-5)
    drawn = charts(result)["fit"].layers["fitted"]
    assert np.nanmax(drawn.x) == pytest.approx(100, rel=1e-4)  # in thousands


def test_a_spectrum_drives_the_crack():
    text = "f (Hz),PSD (MPa^2/Hz)\n1,100\n2,100"
    changes = {
        "load": {"file": "f", "holds": "spectrum"},
        "crack.peak_stress": 110,
        "interval": 1e4,
    }
    milder, harsher = (run(changes | {"load.scale": s}, text).summary for s in (1, 1.2))
    assert 0 < milder["failure_probability"] < harsher["failure_probability"] < 1


def test_a_target_out_of_reach_is_a_warning_beside_a_given_interval():
    result = run({"detection": {"a50": 300, "a90": 400}, "interval": 5000})
    assert result.summary["longest_interval"] is None
    (found,) = result.notices
    assert (found.code, found.key, found.may_hide_risk) == ("no-solution", "target", True)


def test_a_warning_takes_back_the_remark_that_the_target_is_met():
    assert run().facts[1].remark.endswith("; meets the target")
    doubted = run({"crack.peak_stress": 100})
    assert notice(doubted, "low-peak-stress").key == "crack.peak_stress"
    assert doubted.facts[1].remark.endswith("; within the target only as computed")


@pytest.mark.slow
def test_every_corner_of_the_sliders_plots():
    ends = (500, 6e4), (1e-9, 1e-2), (0.2, 0.9), (0.5, 20), (0.5, 1.5)
    memory = {}  # as on the page, where the interval moves without a new search
    for scale, a90, share, target, interval in itertools.product(*ends[::-1]):
        detection = {"a50": share * a90, "a90": a90}
        changes = {"interval": interval, "target": target, "load.scale": scale}
        result = run(changes | {"detection": detection}, memory=memory)
        assert 0 <= result.summary["failure_probability"] <= 1
        for chart in charts(result).values():
            assert 0 < chart.y.limits[0] < chart.y.limits[1] < np.inf
            assert chart.rows()


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"detection": {"a50": 300, "a90": 400}}, ("no-solution", "target")),
        ({"growth.toughness": 80}, ("critical-from-start", "growth.toughness", "MPa√mm")),
        ({"interval": 0.001}, ("over-limit", "interval", "400")),
        ({"times": list(range(1, 5000))}, ("out-of-range", "times", "60")),
        ({"times": [7e4]}, ("out-of-range", "times")),
        ({"cycles_per_unit": None}, ("missing-key", "cycles_per_unit")),
        ({"crack.width": None}, ("missing-key", "crack.width")),
        ({"growth.cv": None}, ("missing-key", "growth.cv")),
        ({"interval": 1e3, "times": [1e3]}, ("conflicting-keys", "interval")),
        (
            {"past": {"age": 9, "detection": {"a50": 4, "a90": 3}}},
            ("out-of-range", "past.detection.a90"),
        ),
        ({"detection.a50": 4}, ("out-of-range", "detection.a90")),
    ],
)
def test_what_cannot_be_run_is_said_plainly(changes, fault):
    with refused(*fault):
        run(changes)
