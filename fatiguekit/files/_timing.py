"""The time column of a history: which it is, the rate it gives, and where it has gaps."""

import re
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from fatiguekit import units
from fatiguekit.check import Array
from fatiguekit.files.faults import ambiguous
from fatiguekit.files.formats import Column, Table
from fatiguekit.files.formats.cells import is_hole, is_stamp
from fatiguekit.messages import Key

_WORDS = ("time", "timestamp", "datetime", "elapsed", "zeit", "temps", "tiempo", "tempo", "tijd")
_JITTER = 0.01
"""The share of the usual step by which a step may differ from it and still be even."""
_CLOCK = re.compile(r"(?:(\d{1,6}):)?([0-5]?\d):([0-5]\d(?:[.,]\d+)?)(?: ?([AP])M)?")
_DATE = re.compile(r"(.*?)(?:[T ]+(\d\d?:\d\d.*))?", re.S)
_DAY_FIRST = ("%Y %m %d", "%d %b %Y", "%d %B %Y", "%d %m %Y", "%d %b %y", "%d %m %y")
_MONTH_FIRST = ("%m %d %Y", "%m %d %y")
_STAMP_REMEDY = "Write it as 2024-01-31 13:05:00.25, or give the time in seconds."


@dataclass(frozen=True)
class Sampling:
    """A record's rate and gaps: `lost[k]` samples are missing before the row at `gaps[k]`."""

    rate_hz: float | None
    gaps: NDArray[np.intp] = field(default_factory=lambda: np.empty(0, np.intp))
    lost: Array = field(default_factory=lambda: np.empty(0))
    uneven: bool = False


def time_columns(table: Table) -> list[Column]:
    """The columns whose heading or content says that they hold time."""
    return [c for c in table.columns if c.is_stamps or (_is_named_time(c) and c.is_numeric)]


def _is_named_time(column: Column) -> bool:
    """Whether the heading and the unit are those of a time."""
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
    dates = [c for c in found if c.is_stamps and not _has_clock(c)]
    found = [column for column in found if column not in dates] or dates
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
    """Whether a column rises nearly throughout, as a time or a frequency does."""
    values = column.numbers(allow_holes=True)[:10_000]
    values = values[~np.isnan(values)]
    rises, falls = np.sum(values[1:] > values[:-1]), np.sum(values[1:] < values[:-1])
    return bool(rises > 10 * falls and 4 * rises >= values.size - 1)


def is_sample_index(column: Column) -> bool:
    """Whether a column runs 0, 1, 2, … or 1, 2, 3, …"""
    if column.is_stamps:
        return False
    values = column.numbers(allow_holes=True)[:10_000]
    return values[0] in (0, 1) and np.array_equal(values, values[0] + np.arange(values.size))


def seconds_of(table: Table, column: Column, rate_given: bool) -> tuple[Array, float, str]:
    """The times as they are written, the seconds in their unit, and a note on that unit."""
    if column.is_stamps:
        dates = [c for c in table.columns if c.is_stamps and not _has_clock(c)]
        return _stamp_seconds(column, dates[0] if dates else None), 1.0, "time stamps"
    times = column.numbers(allow_holes=True)
    if factor := units.seconds_in(column.unit):
        return times, factor, f"in {column.unit}"
    example = 'as in "Time (s)", "(ms)" or "(days)"'
    remedy = f"Put the unit in its heading, {example}, or give ", Key("sample_rate_hz"), "."
    if rate_given:
        return times, np.nan, "in no known unit"
    if column.unit:
        raise ambiguous(f"{table.file}: {column.unit!r} is no known unit of time. ", remedy)
    if 35_000 < times[0] < 55_000 or times[0] > 1e11:
        kind = "a spreadsheet's date in days" if times[0] < 1e11 else "milliseconds or less"
        raise ambiguous(f"{column.where(0)}: {times[0]:.15g} may be seconds, or {kind}. ", remedy)
    return times, 1.0, "taken to be in seconds"


def sampling_of(times: Array, seconds: float, column: Column) -> Sampling:
    """The rate and the gaps of times whose unit is `seconds` long, or unknown if that is NaN.

    Backward time is an error, and uneven time a warning. Rows with no time take their place
    between their neighbours.
    """
    if step := _exact_step(times):
        return Sampling(1 / (step * seconds) if seconds > 0 else None)
    first = 0
    if np.isnan(times).any():
        known = np.flatnonzero(~np.isnan(times))
        first, stop = int(known[0]), known[-1] + 1
        times = np.interp(np.arange(first, stop), known, times[known])
        column = replace(column, rows=column.rows[first:])
    sampling = _sampling_in_own_unit(times, column)
    rate = sampling.rate_hz / seconds if sampling.rate_hz and seconds > 0 else None
    return replace(sampling, rate_hz=rate, gaps=sampling.gaps + first)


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


def _sampling_in_own_unit(times: Array, column: Column) -> Sampling:
    """The rate, per unit of the times, and the gaps of times that have no holes."""
    if times.size < 2:
        return Sampling(None)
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
        return Sampling(1 / slope)
    if most - least <= 2 * _JITTER * mean:
        return Sampling(1 / mean)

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
        column.warn_at(
            int(np.argmax(odd)) + 1,
            f"time is uneven, with steps from "
            f"{kept.min():.6g} to {kept.max():.6g}. The mean rate is used. Cycle counts and the "
            "duration hold, but a spectrum does not: resample the record for that.",
            code="uneven-time",
        )
    step = steps[~gap].mean()
    lost = np.maximum(np.rint(steps[gap] / max(step, 1e-150)) - 1, 1)
    return Sampling(1 / max(step, 1e-150), np.flatnonzero(gap) + 1, lost, bool(odd.any()))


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


def _has_clock(column: Column) -> bool:
    return ":" in _first_stamp(column)


def _first_stamp(column: Column) -> str:
    return next((c for c in column.cells if isinstance(c, str) and is_stamp(c)), "")


def _stamp_seconds(column: Column, dates: Column | None) -> Array:
    """The time of each row, NaN where there is none. `dates` go with a column of times of day."""
    if re.match(r"\d+:", _first_stamp(column)):
        clock = _clock_seconds(column, column.texts(), after_date=dates is not None)
        return clock + _day_seconds(dates, dates.texts()) if dates else clock
    if re.match(r"\d{4}-", _first_stamp(column)) and (seconds := _iso_seconds(column)) is not None:
        return seconds
    parts = [match.groups("00:00") for t in column.texts() if (match := _DATE.fullmatch(t))]
    days, clocks = map(list, zip(*parts, strict=True))
    return _day_seconds(column, days) + _clock_seconds(column, clocks, after_date=True)


def _iso_seconds(column: Column) -> Array | None:
    """The seconds from the earliest of ISO 8601 stamps; None if some stamp is not one."""
    import pandas as pd

    try:
        stamps = pd.to_datetime(column.cells, format="ISO8601", utc=True, cache=False)
        return np.asarray((stamps - stamps.min()).total_seconds(), dtype=np.float64)
    except (ValueError, TypeError, OverflowError):
        return None


def _clock_seconds(column: Column, texts: list[str], after_date: bool) -> Array:
    """The seconds from midnight of each time of day, NaN for a hole."""
    seconds = np.full(len(texts), np.nan)
    for index, text in enumerate(texts):
        if is_hole(text):
            continue
        if after_date:
            text = re.sub(r"^(\d\d?:\d\d)( ?[AP]M)?$", r"\1:00\2", text)
        match = _CLOCK.fullmatch(text)
        # Alone, 12:30 may be hours or minutes. With a fraction it is minutes and seconds.
        if not match or not (match[1] or len(match[3]) > 2):
            raise column.error(index, f"{text!r:.60} is not a clear time. {_STAMP_REMEDY}")
        hours = int(match[1] or 0)
        if match[4]:
            hours = hours % 12 + 12 * (match[4] == "P")
        seconds[index] = 3600 * hours + 60 * int(match[2]) + float(match[3].replace(",", "."))
    return seconds


def _day_seconds(column: Column, texts: list[str]) -> Array:
    """The start of each row's day, by whichever order of day and month the dates allow."""
    import pandas as pd

    days = [text for text in dict.fromkeys(texts) if not is_hole(text)]
    spaced = [re.sub(r"[-/. ]+", " ", day) for day in days]
    readings: list[Array] = []
    worst = 0
    for formats in (_DAY_FIRST, _MONTH_FIRST):
        for form in formats:
            dates = pd.to_datetime(spaced, format=form, errors="coerce")
            if days and not dates.hasnans:
                readings.append(86400.0 * np.array([date.toordinal() for date in dates]))
                break
            worst = max(worst, int(np.argmax(dates.isna())) if days else 0)
    if not readings:
        day = days[worst] if days else texts[0]
        raise column.error(texts.index(day), f"{day!r:.60} is not a date. {_STAMP_REMEDY}")
    first, last = (reading - reading[0] for reading in (readings[0], readings[-1]))
    if not np.array_equal(first, last):
        # A record that runs past midnight does so in only one of the two orders.
        unbroken = [r for r in (first, last) if np.all(np.diff(r) == 86400)]
        if len(texts) < 2 * len(days) or not unbroken:
            problem = f"{days[1]!r} may have the day or the month first. {_STAMP_REMEDY}"
            raise column.error(texts.index(days[1]), problem)
        first = unbroken[0]
    start = dict(zip(days, first.tolist(), strict=True))
    return np.array([start.get(text, np.nan) for text in texts])
