"""Spectra as specifications tabulate them: with vertical steps, and several side by side."""

from itertools import takewhile

import numpy as np

from fatiguekit.check import Array
from fatiguekit.files import _timing
from fatiguekit.files.formats import Column, Table, ask
from fatiguekit.headings import split_heading

_STEP = 1e-9
"""The width that a vertical step is given, as a share of its frequency."""


def with_steps(frequency: Array, density: Array, order: int, axis: Column) -> tuple[Array, int]:
    """Frequencies that strictly rise or fall, and how many of them were given twice."""
    change = order * np.diff(frequency)
    twice = (change == 0) & (frequency[1:] > 0) & (np.ptp(frequency) > 0)
    if twice[-1] and 0 < density[-1] != density[-2]:  # a last step encloses nothing: it is a slip
        twice[-1] = False
    thrice = twice & np.append(False, twice[:-1])
    good = np.append(True, (change > 0) | (twice & ~thrice))
    axis.require(good, "above the frequency before it, or equal to it for one step")
    return frequency * (1 + order * _STEP * np.append(False, twice)), int(twice.sum())


def one_profile(
    table: Table, key: str | int | None, axes: list[Column]
) -> tuple[str, Column, Column] | None:
    """The name, frequencies and densities of the chosen profile, if each has its own pair."""
    numeric = table.data_columns()
    if len(numeric) < 4 or len(numeric) % 2:
        return None
    pairs = list(zip(numeric[::2], numeric[1::2], strict=True))
    headed = all(axis in axes and data not in axes for axis, data in pairs)
    titled = all(a.heading and not d.heading and _timing.keeps_rising(a) for a, d in pairs)
    if not (headed or titled):
        return None
    names = [_title(axis, data) for axis, data in pairs]
    if len(set(names)) < len(names):
        names = [data.name for _, data in pairs]
    folded = [name.casefold() for name in names]
    if key is None:
        raise ask(
            table.file, f"{table.file} has {len(pairs)} profiles side by side.", names, "column"
        )
    if isinstance(key, str) and key.strip().casefold() in folded:
        place = folded.index(key.strip().casefold())
    else:
        chosen = table.column(key)
        if chosen not in numeric:
            return None
        place = numeric.index(chosen) // 2
    axis, data = pairs[place]
    return names[place], axis, data


def _title(axis: Column, data: Column) -> str:
    """The words that start both headings, or else the one heading that there is."""
    if not data.heading:
        return axis.name
    words = [split_heading(column.heading)[0].split() for column in (axis, data)]
    shared = takewhile(lambda pair: pair[0] == pair[1], zip(*words, strict=False))
    return " ".join(word for word, _ in shared) or data.name
