"""Steps 3 and 4 of the B-life page: the fitted tail, experience, and the target."""

from typing import Any

from fatiguekit.plots import markup
from fatiguekit.studies import Result
from fatiguekit.studies.risk.compute import RiskOutcome
from fatiguekit.studies.risk.schema import LIFE_UNITS
from fatiguekit.studies.risk.summary import simulated_facts
from fatiguekit.ui.controls import Control, TextInput, typed_number
from fatiguekit.ui.draft import Binding, Draft, write_key
from fatiguekit.ui.forms.risk.material import label_and_help
from fatiguekit.ui.page import StudyPage

_TEST_LENGTHS = {
    "disk": (10, 1e4),
    "elbow": (1e5, 1e9),
    "exchanger": (1e8, 1e12),
    "stress": (1e3, 1e8),
    "table": (1, 1e9),
}
"""The ends of the slider for each component, in its unit of life."""


def experience_controls(page: StudyPage) -> list[Control]:
    def ends(draft: Draft) -> tuple[float, float]:
        return _TEST_LENGTHS[draft["component"]]

    length = page.slider("experience.test_length", ends, when=_always, unit=_life_unit)
    lives = page.fields("experience", "failures", "survivals", when=_always)
    return [length, page.slider("experience.test_units", when=_always), *lives]


def tail_controls(page: StudyPage) -> list[Control]:
    label, meaning = label_and_help(page, "tail.beta")

    def write_shape(draft: Draft, text: str | None) -> None:
        word = (text or "").lower()
        is_a_word = word in page.key_info("tail.beta").choices
        write_key(draft, "tail.beta", word if is_a_word else typed_number(label, word))

    shape = TextInput(Binding.to("tail.beta")._replace(write=write_shape), label, meaning)
    return [*page.fields("tail", "low", "high"), shape]


def target_controls(page: StudyPage) -> list[Control]:
    life = page.field("target.life", unit=_life_unit)
    return [life, *(page.slider(f"target.{key}") for key in ("probability", "units", "assurance"))]


def plan_html(page: StudyPage, result: Result) -> str:
    """The facts that follow from the experience, and the warnings."""
    first = len(simulated_facts(result.outcome_of(RiskOutcome)))
    return markup.facts(result.facts[first:]) + page.warnings(result)


def _always(_draft: Draft) -> bool:
    """Show a control though the draft lacks its whole table, whose keys all have defaults."""
    return True


def _life_unit(draft: Draft) -> Any:
    return LIFE_UNITS.get(draft["component"], draft.get("life_unit"))
