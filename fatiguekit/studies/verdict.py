"""A study's answer held against its target, in a sentence."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from fatiguekit.display import FAMILY_NAME, number

SMALLEST_SHOWN = 1e-15


@dataclass(frozen=True)
class Verdict:
    """Whether the target is met, and the figures that say so."""

    status: Literal["met", "missed", "undecided", "no target"]
    headline: str
    reason: str
    caveat: str = ""

    @property
    def sentence(self) -> str:
        return f"{self.headline}: {self.reason} {self.caveat}".strip()

    def __str__(self) -> str:
        return self.sentence


def met_or_missed(meets: bool, reason: str) -> Verdict:
    """The verdict "met" or "missed"."""
    if meets:
        return Verdict("met", "The target is met", reason)
    return Verdict("missed", "The target is missed", reason)


def depends_on(what: str, reason: str) -> Verdict:
    """The verdict "undecided", because it depends on an assumption."""
    return Verdict("undecided", f"The verdict depends on {what}", reason)


def without_target(answer: str) -> Verdict:
    return Verdict("no target", "This study has no target", answer)


def in_doubt(verdict: Verdict) -> Verdict:
    """The verdict under a warning that the real risk may be higher, which is never "met"."""
    if verdict.status != "met":
        return replace(verdict, caveat=verdict.caveat or "Read this with the warnings.")
    caveat = (
        "That is within the target as computed, but a warning says that the risk may be higher."
    )
    return Verdict("undecided", "The target is not shown to be met", verdict.reason, caveat)


def figure_beside(value: float, target: float) -> str:
    """A value, with enough digits to show on which side of the target it lies."""
    for digits in range(3, 10):
        rounded = float(f"{value:.{digits}g}")
        if (rounded > target, rounded < target) == (value > target, value < target):
            break
    return number(value, digits)


def risk_beside(probability: float, target: float) -> str:
    return "below 1e-15" if probability < SMALLEST_SHOWN else figure_beside(probability, target)


def of_both_families(
    risks: Mapping[str, Sequence[float]], target: float, what: str, more: str = ""
) -> Verdict:
    """The verdict on `risks`, which has by family a probability for each S-N exponent."""
    spans = []
    for family, each in risks.items():
        ends = dict.fromkeys(risk_beside(end(each), target) for end in (min, max))
        spans.append(f"{' to '.join(ends)} ({FAMILY_NAME[family]})")
    reason = f"{what} is {' or '.join(spans)}, against a target of {number(target, 6)}.{more}"
    meets = [[risk <= target for risk in each] for each in risks.values()]
    causes = ["the assumed distribution"] * (meets[0] != meets[1])
    causes += ["the S-N exponent"] * any(len(set(each)) > 1 for each in meets)
    return (
        depends_on(" and on ".join(causes), reason)
        if causes
        else met_or_missed(meets[0][0], reason)
    )
