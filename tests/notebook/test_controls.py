"""Controls in a cell, without a browser."""

import ipywidgets
import pytest
from notices import refused

import fatiguekit as fk
import fatiguekit.notebook as nb
from fatiguekit.notebook import controls
from fatiguekit.notebook.display import recording


@pytest.fixture
def shown(monkeypatch):
    """The row of controls, the message and the script of what `interact` last displayed."""
    boxes = []
    monkeypatch.setattr(controls, "display", lambda box, _plots: boxes.append(box))
    return lambda: boxes[-1].children


def test_controls_are_made_as_ipywidgets_makes_them(shown):
    seen = []

    @nb.interact(m=(1, 5), cv=(0.1, 1, 0.1), kind=["a", "b"], on=True, k=ipywidgets.fixed(7))
    def draw(m, kind, on, k, cv=0.3):
        seen.append((m, cv, kind, on, k))

    row, *_ = shown()
    assert [each.description for each in row.children] == ["m", "cv", "kind", "on"]
    row.children[0].value = 5
    assert seen == [(3, 0.3, "a", True, 7), (5, 0.3, "a", True, 7)]
    with refused("wrong-type", "m"):
        nb.interact(draw, m=(5, 1))


def test_any_error_is_shown_even_at_the_first_draw_and_goes_with_its_cause(shown):
    nb.interact(lambda m=0: fk.SNCurve(1000, 1 / m).chart(), m=(-1, 1))
    row, message, script = shown()
    assert "ZeroDivisionError" in message.value
    row.children[0].value = -1
    assert "exponent must be above zero" in message.value
    row.children[0].value = 1
    assert message.value == "" and "S-N curve" in str(script.outputs)


def test_the_explorer_opens_on_an_assessment_and_refuses_other_studies():
    result = fk.run_study(fk.example("bracket"))
    with recording() as outputs:
        nb.explorer(result)
    assert result.study.title in outputs[0].text and len(outputs[0].text) < 500_000
    with refused("wrong-type", "result"):
        nb.explorer(fk.run_study(fk.example("sn-fit")))
