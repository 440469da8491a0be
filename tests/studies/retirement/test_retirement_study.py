import itertools
import json

import numpy as np
import pytest
from driving import enter, field, opened
from notices import notice, refused

from fatiguekit.publications import benton
from fatiguekit.reliability import retirement
from fatiguekit.studies import example, run_study
from fatiguekit.studies.report import charts, report_html
from fatiguekit.studies.text import study_data, study_from_data
from fatiguekit.ui.draft import write_key

ROW = {"share": 1, "peak": 900}
ROWS, RANGE = "usage.conditions", "out-of-range"


def study(**changes):
    data = study_data(example("round-robin"))
    for key, value in changes.items():
        write_key(data, key.replace("__", "."), value)
    return study_from_data(data)


def test_the_curve_and_the_points_are_the_library_s():
    result = run_study(study(service_hours=2000))
    layers = charts(result)["probability"].layers
    curve = layers["curve"]
    np.testing.assert_allclose(
        retirement.failure_probability(benton.PART, benton.USAGE, curve.x), curve.y, rtol=1e-8
    )
    assert layers["allowed"].x == pytest.approx(
        retirement.allocated_life(benton.PART, benton.USAGE, 1e-7, 100)
    )
    terms = np.array(benton.TABLE_3)[:, 3]
    np.testing.assert_allclose(result.summary["damage_shares"], terms / terms.sum(), atol=1e-6)
    assert json.loads(result.to_json())["failure_probability"] == pytest.approx(
        retirement.failure_probability(benton.PART, benton.USAGE, 2000)
    )


def test_a_mixed_fleet():
    result = run_study(study(fleet=[{"share": 0.9}, {"share": 0.1, "load_scale": 1.3}]))
    fleet = retirement.Fleet([benton.USAGE, benton.USAGE.scaled(1.3)], [0.9, 0.1])
    life = retirement.retirement_life(benton.PART, fleet, result.study.reliability)
    assert result.summary["life_hours"] == pytest.approx(life)
    shown = result.outcome.probability > 1e-12
    hours, drawn = result.outcome.hours[shown][::5], result.outcome.probability[shown][::5]
    np.testing.assert_allclose(
        drawn, retirement.failure_probability(benton.PART, fleet, hours), 0.01
    )


def test_a_file_with_hours_flown(tmp_path):
    (tmp_path / "u.csv").write_text("share,peak [ksi],hours flown\n0.1,1.5,10\n0.9,0.4,90\n")
    result = run_study(study(usage__conditions=None, usage__file="u.csv"), folder=tmp_path)
    assert [row["peak"] for row in result.outcome.conditions] == pytest.approx([1500, 400])
    assert result.summary["remaining_hours"] == pytest.approx(result.summary["life_hours"] - 100)


def test_an_unreachable_allocation_leaves_the_rest():
    result = run_study(study(endurance_limit__cv=0.25, reliability=0.99))
    assert result.summary["allocated_life_hours"] is None and result.summary["life_hours"] > 0
    assert notice(result, "no-solution").key == "system_rate"


@pytest.mark.slow
@pytest.mark.parametrize("family", ["normal", "weibull", "lognormal"])
def test_every_corner_of_the_sliders(family):
    for cv, scale, nines, parts in itertools.product((0.01, 0.2), (0.3, 2), (1, 9), (1, 10_000)):
        corner = study(
            endurance_limit={"distribution": family, "mean": 1000, "cv": cv},
            load_scale=scale,
            reliability=1 - 10**-nines,
            critical_parts=parts,
        )
        if (family, cv, nines) == ("normal", 0.2, 9):
            with refused("no-solution", "reliability"):
                run_study(corner)
            continue
        result = run_study(corner)
        chart = charts(result)["probability"]
        assert np.isfinite(
            [
                chart.x.limits,
                chart.y.limits,
            ]
        ).all()
        assert np.isfinite([result.outcome.hours, result.outcome.probability]).all()
        assert result.summary["life_hours"] > 0


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({ROWS: [{**ROW, "share": 0.9}]}, (RANGE, "usage", "sum to 0.9")),
        ({ROWS: [ROW, {"peak": 5}]}, ("missing-key", f"{ROWS}.1.share", "Row 2 ")),
        (
            {ROWS: [{"share": 1, "mean": 5, "deviation": -1}]},
            (RANGE, f"{ROWS}.0.deviation", "Row 1 "),
        ),
        ({ROWS: [{**ROW, "flown_hours": -1}]}, (RANGE, f"{ROWS}.0.flown_hours", "Row 1 ")),
        ({ROWS: [ROW] * 1001}, (RANGE, ROWS, "1,000")),
        ({ROWS: None}, ("missing-key", "usage.file")),
        ({"usage__file": "u.csv"}, ("conflicting-keys", "usage.file")),
        ({"endurance_limit__cv": -0.1}, (RANGE, "endurance_limit.cv")),
        ({"fleet": [{"share": 0.5}]}, (RANGE, "fleet.share", "sum to 0.5")),
        ({"fleet": [{"share": 1, "shares": [1]}]}, ("wrong-shape", "fleet.shares", "has 1")),
        ({"fleet": [{"share": 1}], "usage_concentration": 5}, ("conflicting-keys", "fleet")),
        (
            {"fleet": [{"share": 0.1}] * 10, ROWS: [{**ROW, "share": 1 / 200}] * 200},
            ("over-limit", "fleet"),
        ),
    ],
)
def test_refusals(changes, expected):
    with refused(*expected):
        run_study(study(**changes))


def test_users_text_stays_text():
    markup = "<img src=x onerror=f()>"
    result = run_study(study(unit=markup, usage__conditions=[{**ROW, "name": markup}]))
    assert result.facts[3].value == markup and markup not in report_html(result)


def test_the_page_follows_its_table():
    page = opened("retirement")
    assert field(page, "Usage spectrum").unit == "loads in psi"
    enter(page, "Usage spectrum", [["Turn", "1", "900", *[""] * 6]])
    usage = retirement.Usage([retirement.WeibullLoad.from_peak(900, 4)], [1], cycles_per_hour=18000)
    life = retirement.retirement_life(benton.PART, usage, page.draft["reliability"])
    assert page.result.summary["life_hours"] == pytest.approx(life)
    enter(page, "Usage spectrum", [["Turn", "0.5", "900", *[""] * 6]])
    assert (page.error.code, page.error.key) == (RANGE, "usage")
    assert "sum to 0.5" in page.error_text() == field(page, "Usage spectrum").message
    page.open(example("round-robin"))
    assert page.error is None and len(field(page, "Usage spectrum").entry) == 30
