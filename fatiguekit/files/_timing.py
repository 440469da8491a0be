"""The time column of a history: which it is, the rate it gives, and where it has gaps."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from fatiguekit import units
from fatiguekit.check import Array
from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.files import _stamps
from fatiguekit.files.formats import Column, Table

_WORDS = ("time", "timestamp", "datetime", "elapsed", "zeit", "temps", "tiempo", "tempo", "tijd")
_JITTER = 0.01
"""Steps that differ from the usual one by less than this share of it are even."""


@dataclass(frozen=True)
class Timing:
    """`lost[k]` samples are missing just before the row at index `gaps[k]`."""

    rate_hz: float | None
    gaps: NDArray[np.intp] = field(default_factory=lambda: np.empty(0, np.intp))
    lost: Array = field(default_factory=lambda: np.empty(0))
    uneven: bool = False


def time_columns(table: Table) -> list[Column]:
    """The columns whose heading or content says that they hold time."""
    return [c for c in table.columns if c.is_stamps or (_is_named_time(c) and c.is_numeric)]


def _is_named_time(column: Column) -> bool:
    if column.unit:
        if units.seconds_in(column.unit):
            return not column.says("period", "duration", "step", "dt") or column.says("time")
        if units.is_unit(column.unit):  # "T (°C)", "Stress time history (MPa)"
            return False
    loaded = column.says("history", "series", "stress", "strain", "load", "force", "signal")
    return column.is_called("t", "s", "date") or (column.says(*_WORDS) and not loaded)


def find_time(table: Table, data: Column | None) -> Column | None:
    """The time column. With no header it is the first of several, if that keeps rising."""
    found = [column for column in time_columns(table) if column is not data]
    if not table.data_columns(exclude=found):  # a lone "S" is a stress
        found = [column for column in found if not column.is_called("s")]
    dated = [c for c in found if c.is_stamps and not _stamps.has_clock(c)]
    found = [column for column in found if column not in dated] or dated
    found = [column for column in found if not column.is_called("s")] or found
    if len(found) > 1:
        found = [c for c in found if not c.is_stamps and units.seconds_in(c.unit)] or found
    if found:
        return table.only(found, "time", "time_column")
    first = table.columns[0]
    if first.heading or first is data or not first.is_numeric or len(table.data_columns()) < 2:
        return None
    return first if keeps_rising(first) else None


def keeps_rising(column: Column) -> bool:
    values = column.numbers(allow_holes=True)[:10_000]
    values = values[~np.isnan(values)]
    rises, falls = np.sum(values[1:] > values[:-1]), np.sum(values[1:] < values[:-1])
    return bool(rises > 10 * falls and 4 * rises >= values.size - 1)


def counts_rows(column: Column) -> bool:
    """Whether a column runs 0, 1, 2, … or 1, 2, 3, …"""
    if column.is_stamps:
        return False
    values = column.numbers(allow_holes=True)[:10_000]
    return values[0] in (0, 1) and np.array_equal(values, values[0] + np.arange(values.size))


def seconds_of(table: Table, column: Column, rate_given: bool) -> tuple[Array, float, str]:
    """The times as they are written, the seconds in their unit, and a word on that unit."""
    if column.is_stamps:
        dates = [c for c in table.columns if c.is_stamps and not _stamps.has_clock(c)]
        return _stamps.seconds_of(column, dates[0] if dates else None), 1.0, "time stamps"
    times = column.numbers(allow_holes=True)
    if factor := units.seconds_in(column.unit):
        return times, factor, f"in {column.unit}"
    remedy = 'Put the unit in its heading, as in "Time (s)", "(ms)" or "(days)", or give '
    remedy += "sample_rate_hz."
    if rate_given:
        return times, np.nan, "in no known unit"
    if column.unit:
        raise InputError(f"{table.file}: {column.unit!r} is no known unit of time. {remedy}")
    if 35_000 < times[0] < 55_000 or times[0] > 1e11:
        kind = "a spreadsheet's date in days" if times[0] < 1e11 else "milliseconds or less"
        raise column.error(0, f"{times[0]:.15g} may be seconds, or {kind}. {remedy}")
    return times, 1.0, "taken to be in seconds"


def timing_of(times: Array, seconds: float, column: Column) -> Timing:
    """The rate and the gaps of times whose unit is `seconds` long, or unknown if that is NaN.

    Backward time is an error, and uneven time a warning. Rows with no time take their place
    between their neighbours.
    """
    if step := _exact_step(times):
        return Timing(1 / (step * seconds) if seconds > 0 else None)
    first = 0
    if np.isnan(times).any():
        known = np.flatnonzero(~np.isnan(times))
        first, stop = int(known[0]), known[-1] + 1
        times = np.interp(np.arange(first, stop), known, times[known])
        column = replace(column, rows=column.rows[first:])
    timing = _in_own_unit(times, column)
    rate = timing.rate_hz / seconds if timing.rate_hz and seconds > 0 else None
    return replace(timing, rate_hz=rate, gaps=timing.gaps + first)


def _exact_step(times: Array) -> float | None:
    """The step of perfectly even times: the usual case, checked in pieces that fit the cache."""
    step = (float(times[-1]) - float(times[0])) / max(1, times.size - 1)
    if not 1e-100 < step < 1e100:
        return None
    with np.errstate(over="ignore"):
        for start in range(0, times.size - 1, 2**15):
            steps = np.diff(times[start : start + 2**15 + 1])
            if not step * (1 - 1e-6) < steps.min() <= steps.max() < step * (1 + 1e-6):
                return None
    return step


def _in_own_unit(times: Array, column: Column) -> Timing:
    if times.size < 2:
        return Timing(None)
    if not -1e100 < times.min() <= times.max() < 1e100:
        raise column.error(int(np.argmin(np.abs(times) < 1e100)), "this is too large for a time.")
    steps = np.diff(times)
    least, most, span = steps.min(), steps.max(), times[-1] - times[0]
    if least < 0:
        index = int(np.argmax(steps < 0)) + 1
        raise column.error(
            index,
            f"time goes back from the row before, by {-steps[index - 1]:.6g}. Sort the rows by "
            "time, or save each record in a file of its own.",
        )
    if span < 1e-100:
        raise column.error(1, "time stands still. Save it with more digits, or leave it out.")
    mean = span / steps.size
    tick = _resolution(times)
    if (slope := _slope_within_rounding(times, steps, tick)) is not None:
        return Timing(1 / slope)
    if most - least <= 2 * _JITTER * mean:
        return Timing(1 / mean)

    usual = float(np.quantile(steps, 0.5, method="lower"))
    slack = max(_JITTER * usual, 1.01 * tick if 2.5 * tick < usual else 0)
    gap = steps > max(1.5 * usual, usual + slack)
    odd = np.abs(steps - usual) > slack
    if usual > 0 and np.mean(np.abs(steps - usual) <= max(slack, usual / 4)) >= 0.7:
        usual = float(steps[~gap].mean())
    else:
        gap[:] = False  # the steps vary throughout, so that none can be called a gap
    if np.any(odd := odd & ~gap) or not gap.any():
        kept = steps[~gap]
        warn(
            DataWarning,
            f"{column.where(int(np.argmax(odd)) + 1)}: time is uneven, with steps from "
            f"{kept.min():.6g} to {kept.max():.6g}. The mean rate is used. Cycle counts and the "
            "duration hold, but a spectrum does not: resample the record for that.",
        )
    step = steps[~gap].mean()
    lost = np.maximum(np.rint(steps[gap] / max(step, 1e-150)) - 1, 1)
    return Timing(1 / max(step, 1e-150), np.flatnonzero(gap) + 1, lost, bool(odd.any()))


def _resolution(times: Array) -> float:
    """The last place to which the largest times are written, in decimal or as 32-bit floats."""
    largest = times[-500:] if abs(times[-1]) >= abs(times[0]) else times[:500]
    size = np.abs(largest).max()
    largest = largest[np.abs(largest) >= 10 ** np.floor(np.log10(size))] if size else largest
    tick = 4 * float(np.spacing(size))
    if size < 1e30 and np.array_equal(largest, largest.astype(np.float32)):
        tick = float(np.spacing(np.float32(size)))
    sample = largest if largest.size >= 20 else np.concatenate([times[:250], times[-250:]])
    for digits in range(13):
        scaled = sample * 10.0**digits
        if np.abs(scaled - np.rint(scaled)).max() < 1e-3:
            return max(tick, 10.0**-digits)
    return tick


def _slope_within_rounding(times: Array, steps: Array, tick: float) -> float | None:
    """The step of a straight line that the times are a rounding of, if there is one."""
    if np.ptp(steps) > 2.01 * tick:
        return None
    index = np.arange(times.size) - (times.size - 1) / 2
    elapsed = times - times[0]
    slope = float(np.dot(index, elapsed) / np.dot(index, index))
    spread = np.ptp(elapsed - slope * index)
    if slope > 2.5 * tick:
        return slope if spread <= 2 * tick else None
    # With so few digits a lost sample looks like rounding, but rounding comes again and again.
    repeats = np.count_nonzero(np.abs(steps - np.median(steps)) > tick / 2) >= 5
    return slope if repeats and spread <= 1.2 * tick else None
