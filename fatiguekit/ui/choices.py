"""Controls for the shape of a study: which tables it has, and typed rows."""

import copy
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Unpack

from fatiguekit.errors import InputError
from fatiguekit.studies.assessment.cases import FORMS
from fatiguekit.ui.controls import Control, ControlOptions, Select, number_to_edit, typed_number
from fatiguekit.ui.draft import Binding, Draft, read_key, write_key


def has(key: str) -> Callable[[Draft], bool]:
    """A test of whether the draft has a dotted key."""
    return lambda draft: read_key(draft, key) is not None


def or_zero(key: str) -> Binding:
    """A binding that writes 0 for an empty field, so that `one_of` still finds its key."""
    return Binding(
        lambda draft: read_key(draft, key), lambda d, value: write_key(d, key, value or 0.0), key
    )


def one_of(
    sets: Mapping[str, Mapping[str, Any]], which: Callable[[Draft], str] | None = None
) -> Binding:
    """A binding to which of several sets of keys the draft has. Its first key marks a set.

    A set starts with the given values. One that is left is kept aside, and comes back as it was.
    An empty set stands for none of the others. `which` tells sets apart that have the same keys.
    Each load case has its own sets aside, under the draft's "scope".
    """
    starts = copy.deepcopy(sets)
    is_of_a_case = any(key.split(".")[0] in ("case", *FORMS) for s in sets.values() for key in s)
    inactive_values: dict[str, Draft] = {}

    def read(draft: Draft) -> str:
        if which is not None:
            return which(draft)
        for name, values in sets.items():
            value = read_key(draft, next(iter(values))) if values else None
            if value is not None and value is not False:
                return name
        return next((name for name, values in sets.items() if not values), next(iter(sets)))

    def write(draft: Draft, name: str) -> None:
        left, scope = read(draft), draft.get("scope", "") if is_of_a_case else ""
        inactive_values[scope + left] = {}
        for key in sets[left]:
            write_key(inactive_values[scope + left], key, read_key(draft, key))
            write_key(draft, key, None)
        before = inactive_values.pop(scope + name, {})
        for key, start in starts[name].items():
            value = read_key(before, key)
            write_key(draft, key, copy.deepcopy(start) if value is None else value)

    return Binding(read, write, inactive_values=inactive_values)


def alternatives(
    label: str,
    meaning: str,
    sets: Mapping[str, Mapping[str, Any]],
    **options: Unpack[ControlOptions],
) -> Select:
    """A list that switches the draft between sets of keys, as `one_of` describes."""
    return Select(one_of(sets), label, meaning, {name: name for name in sets}, **options)


class NumberPairs(Control):
    """Typed or pasted rows of two numbers."""

    type = "area"

    def value(self) -> list[list[float]]:
        rows = []
        for index, line in enumerate(self.entry.splitlines(), 1):
            cells = re.split(r"[,;\s]+", line.strip(",; \t"))
            if cells == [""]:
                continue
            where = f"{self.label}, line {index}"
            if len(cells) != 2:
                raise InputError(
                    f"{where}: give two numbers, with a point for decimals.", code="wrong-shape"
                )
            rows.append([typed_number(where, cell) for cell in cells])
        return rows

    def display(self, value: Sequence[Sequence[float]] | None) -> None:
        self.entry = "\n".join(", ".join(map(number_to_edit, row)) for row in value or ())


class Action(Control):
    """A button that changes the draft."""

    type = "action"
    is_a_value = False

    def __init__(
        self,
        act: Callable[[Draft], None],
        label: str,
        meaning: str,
        **options: Unpack[ControlOptions],
    ) -> None:
        binding = Binding(lambda _: None, lambda draft, _: act(draft))
        super().__init__(binding, label, meaning, **options)
