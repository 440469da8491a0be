"""The headings of the B-life page."""

from typing import Any

from fatiguekit.plots import markup
from fatiguekit.studies import Result
from fatiguekit.studies.risk.assumptions import RECONSTRUCTED
from fatiguekit.studies.risk.compute import RiskOutcome
from fatiguekit.ui.page import StudyPage


def _step(title: str, words: str) -> str:
    return markup.heading(title) + markup.paragraph(words)


_STEPS = (
    _step(
        "1. From the tests to the lives", "Each part gets its own S-N curve and its own drivers."
    ),
    _step("2. What drives the life", f"Drivers are the uncertain inputs. {RECONSTRUCTED}"),
    _step(
        "3. Add experience",
        "Lengthen the test, or enter a failure. JPL's fitted tail is shown too.",
    ),
    _step("4. Plan the next test", "How much more failure-free testing reaches a target B-life?"),
)
_OWN = _step("2. Your part's stress", "Name its factors, and say how well each is known.")
_GIVEN = _step("1 and 2. The lives", "They come from your table, so nothing is simulated.")


def heading(page: StudyPage, number: int) -> Any:
    """A table of lives has no first two steps of its own."""

    def text(result: Result) -> str:
        study = result.outcome_of(RiskOutcome).study
        if number <= 2 and study.lives is not None:
            return _GIVEN if number == 1 else ""
        return _OWN if number == 2 and study.stress else _STEPS[number - 1]

    return page.text(text)
