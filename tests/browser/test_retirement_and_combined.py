"""The two pages draw what the library computes, while a slider is still held."""

import numpy as np
import pytest

from fatiguekit.studies import run_study
from fatiguekit.studies.report import charts
from fatiguekit.studies.text import parse_study


@pytest.mark.parametrize(
    ("page", "slider", "layer"),
    [("retirement", "Strength CV", "curve"), ("combined", "Tension mean", "exact")],
)
def test_a_drag_draws_the_library_s_curve(visit, page, slider, layer):
    visitor, title = visit(page), "Failure probability"
    before = visitor.facts()
    visitor.drag(slider, 0.45, release=False)
    visitor.until(lambda: visitor.facts() != before)
    visitor.page.mouse.up()

    def agrees():
        result = run_study(parse_study(visitor.download("Save the study")))
        ours, drawn = charts(result)["probability"].layers[layer], visitor.layer(title, layer)
        return drawn["x"].shape == ours.x.shape and np.allclose(
            [drawn["x"], drawn["y"]], [ours.x, ours.y], rtol=1e-12, atol=0
        )

    assert visitor.until(agrees)


def test_the_switch_swaps_the_summed_stress_and_the_added_damages(visit):
    visitor = visit("combined")
    chosen, other = (fact[1] for fact in visitor.facts()[:2])
    visitor.click("Sum the stresses")
    visitor.until(lambda: [fact[1] for fact in visitor.facts()[:2]] == [other, chosen])
    assert chosen != other and not visitor.errors()


def test_the_spectrum_is_uploaded_and_edited(visit):
    visitor, name = visit("retirement"), "<img src=x onerror=alert(1)>"

    def cell(label):
        return visitor.page.get_by_label(label, exact=True)

    def shares():
        return visitor.layer("Which conditions", "cycles")["top"].round(6).tolist()

    table = f"name,share,peak\n{name},0.25,1500\nCruise,0.75,400\n"
    visitor.upload("Upload a spectrum", "usage.csv", table.encode())
    visitor.until(lambda: shares() == [25, 75])
    visitor.until(lambda: cell("Condition, row 1").input_value() == name)
    assert visitor.facts()[3][1] == name

    visitor.click("Add a row")
    visitor.until(lambda: shares() == [25, 75, 0])
    cell("Share, row 3").fill("0.75")
    cell("Share, row 3").blur()
    visitor.until(lambda: any("sum to 1.75" in error for error in visitor.errors()))
    cell("Remove row 2").click()
    visitor.until(lambda: shares() == [25, 75] and not visitor.errors())
