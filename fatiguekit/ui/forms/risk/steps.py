"""The headings of the B-life page's four steps. The first two follow the result."""

from fatiguekit.plots import markup
from fatiguekit.studies import Result
from fatiguekit.studies.risk.compute import RiskOutcome
from fatiguekit.studies.risk.summary import RECONSTRUCTED


def _heading(title: str, words: str) -> str:
    return markup.heading(title) + markup.paragraph(words)


def first(result: Result) -> str:
    if result.outcome_of(RiskOutcome).study.lives:
        return _heading("1 and 2. The lives", "They come from your table, so nothing is simulated.")
    return _heading(
        "1. From the tests to the lives", "Each part gets its own S-N curve and drivers."
    )


def second(result: Result) -> str:
    study = result.outcome_of(RiskOutcome).study
    if study.stress:
        return _heading(
            "2. Your part's stress", "Name its factors, and say how well each is known."
        )
    words = f"Drivers are the uncertain inputs. {RECONSTRUCTED}"
    return "" if study.lives else _heading("2. What drives the life", words)


THIRD = _heading(
    "3. Add experience", "Lengthen the test, or enter a failure. JPL's fitted tail is shown too."
)
FOURTH = _heading(
    "4. Plan the next test", "How much more failure-free testing reaches a target B-life?"
)
