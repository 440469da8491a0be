"""Dates and times of day, as seconds from the first of them."""

import re

import numpy as np

from fatiguekit.check import Array
from fatiguekit.files.formats import Column, _cells

_CLOCK = re.compile(r"(?:(\d{1,6}):)?([0-5]?\d):([0-5]\d(?:[.,]\d+)?)(?: ?([AP])M)?")
_DATE = re.compile(r"(.*?)(?:[T ]+(\d\d?:\d\d.*))?", re.S)
_DAY_FIRST = ("%Y %m %d", "%d %b %Y", "%d %B %Y", "%d %m %Y", "%d %b %y", "%d %m %y")
_MONTH_FIRST = ("%m %d %Y", "%m %d %y")
_REMEDY = "Write it as 2024-01-31 13:05:00.25, or give the time in seconds."


def has_date(column: Column) -> bool:
    return not re.match(r"\d+:", _first(column))


def has_clock(column: Column) -> bool:
    return ":" in _first(column)


def _first(column: Column) -> str:
    return next((c for c in column.cells if isinstance(c, str) and _cells.is_stamp(c)), "")


def seconds_of(column: Column, dates: Column | None = None) -> Array:
    """The time of each row, NaN where there is none. `dates` go with a column of times of day."""
    if not has_date(column):
        clock = _clock_seconds(column, column.texts(), after_date=dates is not None)
        return clock + _day_seconds(dates, dates.texts()) if dates else clock
    if re.match(r"\d{4}-", _first(column)) and (seconds := _iso_seconds(column)) is not None:
        return seconds
    parts = [match.groups("00:00") for t in column.texts() if (match := _DATE.fullmatch(t))]
    days, clocks = map(list, zip(*parts, strict=True))
    return _day_seconds(column, days) + _clock_seconds(column, clocks, after_date=True)


def _iso_seconds(column: Column) -> Array | None:
    import pandas as pd

    try:
        stamps = pd.to_datetime(column.cells, format="ISO8601", utc=True, cache=False)
        return np.asarray((stamps - stamps.min()).total_seconds(), dtype=np.float64)
    except (ValueError, TypeError, OverflowError):
        return None


def _clock_seconds(column: Column, texts: list[str], after_date: bool) -> Array:
    seconds = np.full(len(texts), np.nan)
    for index, text in enumerate(texts):
        if _cells.is_hole(text):
            continue
        if after_date:
            text = re.sub(r"^(\d\d?:\d\d)( ?[AP]M)?$", r"\1:00\2", text)
        match = _CLOCK.fullmatch(text)
        # Alone, 12:30 may be hours or minutes. With a fraction it is minutes and seconds.
        if not match or not (match[1] or len(match[3]) > 2):
            raise column.error(index, f"{text!r:.60} is not a clear time. {_REMEDY}")
        hours = int(match[1] or 0)
        if match[4]:
            hours = hours % 12 + 12 * (match[4] == "P")
        seconds[index] = 3600 * hours + 60 * int(match[2]) + float(match[3].replace(",", "."))
    return seconds


def _day_seconds(column: Column, texts: list[str]) -> Array:
    """The start of each row's day, by whichever order of day and month the dates allow."""
    import pandas as pd

    days = [text for text in dict.fromkeys(texts) if not _cells.is_hole(text)]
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
        raise column.error(texts.index(day), f"{day!r:.60} is not a date. {_REMEDY}")
    first, last = (reading - reading[0] for reading in (readings[0], readings[-1]))
    if not np.array_equal(first, last):
        # A record that runs past midnight does so in only one of the two orders.
        unbroken = [r for r in (first, last) if np.all(np.diff(r) == 86400)]
        if len(texts) < 2 * len(days) or not unbroken:
            problem = f"{days[1]!r} may have the day or the month first. {_REMEDY}"
            raise column.error(texts.index(days[1]), problem)
        first = unbroken[0]
    start = dict(zip(days, first.tolist(), strict=True))
    return np.array([start.get(text, np.nan) for text in texts])
