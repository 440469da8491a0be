"""Exercises that check a reader's number, function or judgement, and recognise likely mistakes."""

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any, Literal

import numpy as np

from fatiguekit import check
from fatiguekit.check import Array
from fatiguekit.display import number
from fatiguekit.errors import InputError
from fatiguekit.messages import Key
from fatiguekit.notebook.display import show_html

Grade = Literal["unanswered", "right", "wrong"]
_CSS_CLASSES = {"unanswered": "fk-quiet", "right": "fk-notice fk-read", "wrong": "fk-notice"}
_ROUNDING = 1e-12
_NO_ANSWER = "Not answered yet. Replace the ... and run this cell again."


class BaseExercise(ABC):
    """What the three kinds of exercise share."""

    def check(self, given: object) -> None:
        """Show whether an answer is right. It never raises.

        Args:
            given: the reader's answer, or `...` for none yet.

        >>> from fatiguekit.notebook.display import recording
        >>> with recording() as outputs:
        ...     Exercise(4, "Add them.").check(2 + 2)
        >>> "Right: 4." in outputs[0].text
        True
        """
        verdict, message = self.judge(given)
        show_html(f'<p class="{_CSS_CLASSES[verdict]}" role="status">{escape(message)}</p>')

    @abstractmethod
    def judge(self, given: object) -> tuple[Grade, str]:
        """The verdict on `given`, and the words for the reader."""


@dataclass(frozen=True, eq=False)
class Exercise(BaseExercise):
    """An exercise whose answer is one number. `check(given)` shows the verdict in a notebook.

    Args:
        answer: in the unit that the question names.
        hint: for any wrong number that is not among the mistakes.
        mistakes: maps a hint to the number that its mistake leads to, in the answer's unit.
        tolerance: relative to the answer, no unit.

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
                fault = f"The mistake {hint!r} gives {value:g}, which would pass as right. "
                remedy = "Tighten the ", Key("tolerance"), ", or change the exercise."
                raise InputError(fault, remedy, code="indistinct-mistake", key="mistakes")

    def judge(self, given: object) -> tuple[Grade, str]:
        """The verdict and the words for the reader, which `check` shows.

        Args:
            given: the reader's number.

        >>> Exercise(4, "Add them.").judge(5)[0]
        'wrong'
        """
        if given is ... or given is None:
            return "unanswered", _NO_ANSWER
        array = _numbers(given)
        if array is None or array.ndim or not np.isfinite(array):
            return "wrong", f"Not yet: give one finite number, not {given!r:.60}. {self.hint}"
        value = float(array)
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


@dataclass(frozen=True, eq=False)
class FunctionExercise(BaseExercise):
    """An exercise whose answer is a function. `check(function)` shows the verdict in a notebook.

    An error in the reader's function is shown, and one that returns `...` is not answered yet.

    Args:
        reference: the right function, which returns a number or an array.
        inputs: what the functions are called on, each a tuple of arguments or a lone argument.
        hint: for any wrong function that is not among the mistakes.
        mistakes: maps a hint to a wrong function.
        tolerance: relative to the reference's result, no unit.

    >>> amplitude = FunctionExercise(
    ...     lambda high, low: (high - low) / 2,
    ...     [(200, 0), (150, -50)],
    ...     "Start from the difference.",
    ...     {"That is the range.": lambda high, low: high - low},
    ... )
    >>> amplitude.judge(lambda high, low: high - low)
    ('wrong', 'Not yet: for (200, 0) your function gives 200. That is the range.')
    >>> amplitude.judge(lambda high, low: 0.5 * (high - low))
    ('right', 'Right: your function passes on all 2 inputs.')
    """

    reference: Callable[..., Any] = field(repr=False)
    inputs: Sequence[Any]
    hint: str
    mistakes: Mapping[str, Callable[..., Any]] = field(default_factory=dict, repr=False)
    tolerance: float = field(default=0.02, kw_only=True)

    def __post_init__(self) -> None:
        check.one_non_negative("tolerance", self.tolerance)
        if len(self.inputs) < 2:
            reason = ", or a constant would pass as the function."
            raise InputError("Give at least two ", Key("inputs"), reason, code="too-few-data")
        for arguments, result in zip(self._calls(), self._results(self.reference), strict=True):
            values = _numbers(result)
            if values is None or np.isnan(values).any():
                fault = f" gives {_brief(result)} for {_brief_tuple(arguments)}."
                rule = " It must give a number or an array of numbers."
                raise InputError("The ", Key("reference"), fault, rule, code="wrong-type")
        for hint, wrong in self.mistakes.items():
            if all(self._agreement(self._results(wrong), self.reference)):
                fault = f"The mistake {hint!r} would pass as right. "
                remedy = "Add an input on which it differs from the reference."
                raise InputError(fault, remedy, code="indistinct-mistake", key="mistakes")

    def judge(self, given: object) -> tuple[Grade, str]:
        """The verdict and the words for the reader, which `check` shows.

        Args:
            given: the reader's function.

        >>> FunctionExercise(abs, [-1, 2], "Drop the sign.").judge(float)[0]
        'wrong'
        """
        if given is ... or given is None:
            return "unanswered", _NO_ANSWER
        if not callable(given):
            return "wrong", "Not yet: give the function itself, by its name and without brackets."
        calls, results = self._calls(), []
        for arguments in calls:
            try:
                results.append(_call(given, arguments))
            except (Exception, SystemExit) as error:
                raised = f"{type(error).__name__}: {str(error).rstrip('.'):.200}"
                return (
                    "wrong",
                    f"Not yet: for {_brief_tuple(arguments)} your function raises {raised}.",
                )
        if all(result is ... for result in results):
            return "unanswered", _NO_ANSWER
        agreement = self._agreement(results, self.reference)
        if all(agreement):
            return "right", f"Right: your function passes on all {len(calls)} inputs."
        first = agreement.index(False)
        start = f"Not yet: for {_brief_tuple(calls[first])} your function"
        if results[first] is None:
            return "wrong", f"{start} returns nothing. Does it need a return statement?"
        known = (h for h, wrong in self.mistakes.items() if all(self._agreement(results, wrong)))
        return "wrong", f"{start} gives {_brief(results[first])}. {next(known, self.hint)}"

    def _calls(self) -> list[tuple[Any, ...]]:
        """The tuple of arguments for each input."""
        return [each if isinstance(each, tuple) else (each,) for each in self.inputs]

    def _results(self, function: Callable[..., Any]) -> list[Any]:
        return [_call(function, arguments) for arguments in self._calls()]

    def _agreement(self, results: Sequence[Any], function: Callable[..., Any]) -> list[bool]:
        """Whether each of `results` is what `function` gives for that input."""

        def near(given: Array | None, target: Array | None) -> bool:
            if given is None or target is None or given.shape != target.shape:
                return False
            # Rounding may miss an exact zero. Any other value, however small, is met relatively.
            slack = np.where(target == 0, _ROUNDING, 0)
            return bool(np.isclose(given, target, self.tolerance, slack, equal_nan=True).all())

        targets = map(_numbers, self._results(function))
        return list(map(near, map(_numbers, results), targets))


@dataclass(frozen=True, eq=False)
class Choice(BaseExercise):
    """An exercise whose answer is a judgement. `check("option")` shows the verdict in a notebook.

    Args:
        answer: the name of the right option. Case and spacing do not matter.
        reasons: maps each option's name to why it is right or wrong, which the reader is shown.

    >>> run_out = Choice("censored", {
    ...     "failure": "The specimen did not break.",
    ...     "censored": "Its life is known to exceed the test's length.",
    ... })
    >>> run_out.judge("Failure")
    ('wrong', 'Not yet: you chose "failure". The specimen did not break.')
    """

    answer: str = field(repr=False)
    reasons: Mapping[str, str] = field(repr=False)

    def __post_init__(self) -> None:
        if not len(self.reasons) == len(set(map(_normalised, self.reasons))) >= 2:
            rule = "Give at least two options, whose names differ by more than case."
            raise InputError(rule, code="too-few-data", key="reasons")
        check.choice("answer", self.answer, self.reasons)

    def judge(self, given: object) -> tuple[Grade, str]:
        """The verdict and the words for the reader, which `check` shows.

        Args:
            given: the reader's option's name.

        >>> Choice("a", {"a": "It is.", "b": "It is not."}).judge("b")[0]
        'wrong'
        """
        if given is ... or given is None:
            return "unanswered", _NO_ANSWER
        names = {_normalised(name): name for name in self.reasons}
        chosen = names.get(_normalised(given)) if isinstance(given, str) else None
        if chosen is None:
            options = ", ".join(f'"{name}"' for name in self.reasons)
            return "wrong", f"Not yet: give one of {options}, in quotes."
        if chosen == self.answer:
            return "right", f'Right: "{chosen}". {self.reasons[chosen]}'
        return "wrong", f'Not yet: you chose "{chosen}". {self.reasons[chosen]}'


def _normalised(name: str) -> str:
    return " ".join(name.casefold().split())


def _call(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """Call a function on copies of the arguments, since a reader's may change them in place."""
    with np.errstate(all="ignore"):
        return function(*copy.deepcopy(arguments))


def _numbers(given: object) -> Array | None:
    """The value as an array of floats, or None if it is not numeric."""
    try:
        array = np.asarray(given)
    except (TypeError, ValueError):
        return None
    return np.squeeze(array).astype(float) if array.dtype.kind in "iuf" else None


def _brief(value: object) -> str:
    array = _numbers(value)
    if array is None:
        return f"{value!r:.60}" if isinstance(value, str) else f"a {type(value).__name__}"
    shown = [number(x, 4) if np.isfinite(x) else str(x) for x in map(float, array.flat[:6])]
    text = ", ".join(each.replace(",", "") for each in shown) + ", …" * (array.size > 6)
    return f"[{text}]" if array.ndim else text


def _brief_tuple(arguments: tuple[Any, ...]) -> str:
    return f"({', '.join(map(_brief, arguments))})"
