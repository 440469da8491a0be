"""Exercises that check a reader's number, and recognise the likely mistakes by their results."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from html import escape
from typing import Literal

import numpy as np

from fatiguekit import _checks as check
from fatiguekit.errors import InputError
from fatiguekit.notebook.display import show_html
from fatiguekit.studies.result import number

Verdict = Literal["unanswered", "right", "wrong"]
_LOOKS = {"unanswered": "fk-quiet", "right": "fk-notice fk-read", "wrong": "fk-notice"}


@dataclass(frozen=True, eq=False)
class Exercise:
    """An `answer`, met within the relative `tolerance`.

    `mistakes` maps a hint to the number that its mistake leads to. Any other wrong number gets
    the general `hint`.

    >>> area = Exercise(math.pi * 2**2, "Use πr².", {"That is the diameter.": math.pi * 4**2})
    >>> area.judge(50.3)
    ('wrong', 'Not yet: you have 50.3. That is the diameter.')
    """

    answer: float = field(repr=False)
    hint: str
    mistakes: Mapping[str, float] = field(default_factory=dict, repr=False)
    tolerance: float = field(default=0.02, kw_only=True)

    def __post_init__(self) -> None:
        check.one_finite("answer", self.answer)
        check.one_non_negative("tolerance", self.tolerance)
        for hint, value in self.mistakes.items():
            if self._near(value, self.answer):
                raise InputError(
                    f"The mistake {hint!r} gives {value:g}, which would pass as right. Tighten the "
                    "tolerance, or change the exercise."
                )

    def check(self, given: object) -> None:
        """Show whether `given` is right. It never raises, and `...` stands for no answer yet."""
        verdict, message = self.judge(given)
        show_html(f'<p class="{_LOOKS[verdict]}" role="status">{escape(message)}</p>')

    def judge(self, given: object) -> tuple[Verdict, str]:
        """The verdict on `given`, and the words for the reader."""
        if given is ... or given is None:
            return "unanswered", "Not answered yet. Replace the ... and run this cell again."
        value = _one_number(given)
        if value is None:
            return "wrong", f"Not yet: give one finite number, not {given!r:.60}. {self.hint}"
        if self._near(value, self.answer):
            return "right", f"Right: {number(self.answer, 4)}."
        return "wrong", f"Not yet: you have {number(value, 4)}. {self._hint_for(value)}"

    def _hint_for(self, value: float) -> str:
        fitting = [hint for hint, wrong in self.mistakes.items() if self._near(value, wrong)]
        if fitting:
            return min(fitting, key=lambda hint: abs(self.mistakes[hint] - value))
        if 0 < self.answer < 1 and self._near(value, 100 * self.answer):
            return "That looks like a percentage. Give a fraction: 0.05 for 5 %."
        return f"That is too {'high' if value > self.answer else 'low'}. {self.hint}"

    def _near(self, value: float, target: float) -> bool:
        return math.isfinite(target) and abs(value - target) <= self.tolerance * abs(target)


def _one_number(given: object) -> float | None:
    try:
        array = np.asarray(given)
    except (TypeError, ValueError):
        return None
    if array.size != 1 or array.dtype.kind not in "iuf" or not np.isfinite(array).all():
        return None
    return float(array.item())
