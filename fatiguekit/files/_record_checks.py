"""Signs that a record is not all load: a logger's codes, padding, or mixed stations."""

import re
from collections import Counter

import numpy as np

from fatiguekit.check import Array
from fatiguekit.errors import DataWarning, warn
from fatiguekit.files.faults import unsupported
from fatiguekit.files.formats import Column, Table, listed
from fatiguekit.messages import Key

_LOGGER_CODE = re.compile(
    r"-?(9{3,}(\.9+)?|[67]999|999\.25|3276[78]|65535|214748364[78]|.*e\+[3-9]\d)"
)
"""The values that loggers write for a lost or an out-of-range sample."""
_PLACE = re.compile(
    r"(channel|gauge|gage|node|element|sensor|station|location)[ _]?(id|name|no\.?|number)?", re.I
)
_SPIKE = 10
"""A value that is no such code must lie so many times the span of the others away from them."""


def warn_of_strays(values: Array, data: Column) -> None:
    """Warn of one value, be it repeated, that lies far outside all the others."""
    if values.size < 6:
        return
    low, high = data.extremes
    if np.isnan(low):
        low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    some = values[:: max(1, values.size // 2000)]
    some = some[(some > low) & (some < high)]
    with np.errstate(over="ignore"):
        if some.size and max(high - some.max(), some.min() - low) <= np.ptp(some) / 2:
            return
        rest = values[(values > low) & (values < high)]
        if rest.size < 3 or not (span := np.ptp(rest)):
            return
        gaps = (high, high - rest.max()), (low, rest.min() - low)
    for value, gap in gaps:
        places = np.flatnonzero(values == value)
        rare = places.size <= max(1, rest.size / 10)
        coded = _LOGGER_CODE.fullmatch(f"{value:.10g}") and gap > (0.5 if rare else 2) * span
        padded = value == 0 and gap > span and places.size > 7 and places[-1] == values.size - 1
        spike = gap / _SPIKE > span and rest.size >= 20 and places.size <= max(3, rest.size / 20)
        if coded or padded or spike:
            more = f", here and in {places.size - 1:,} more rows," if places.size > 1 else ""
            data.warn_at(
                int(places[0]),
                f"{value:.10g}{more} lies far outside the rest of "
                f"the record, {rest.min():.4g} to {rest.max():.4g}, and counts as load. If it "
                "marks a lost sample or pads the record, write NaN in its place and choose ",
                (Key("holes"), "."),
                code="outlying-sample",
            )


def warn_if_only_rising(values: Array, data: Column) -> None:
    if values.size > 3 and all(np.all(v[1:] > v[:-1]) for v in (values[:100], values)):
        data.warn(
            "only rises, as a time does. Check that the load was saved too.", code="only-rises"
        )


def warn_of_stations(values: Array, table: Table) -> None:
    """Warn of rows that go station by station, and so are closer to a later row than the next."""
    some = values[:5000]
    if len(table.columns) < 3 or some.size < 24 or not np.abs(some).max() < 1e100:
        return
    lags = range(1, min(100, some.size // 4))
    steps = np.array([np.abs(some[lag:] - some[:-lag]).mean() for lag in lags])
    if 0 < steps.min() < steps[0] / 8:
        warn(
            DataWarning,
            f"{table.file} has no header and no time, and its rows nearly repeat every "
            f"{np.argmin(steps) + 1}. If they go station by station, as in a Bladed result, the "
            "stations are mixed into one record. Export each as a column of its own.",
            code="mixed-stations",
        )


def names_places(column: Column) -> bool:
    """Whether its heading is that of a column that says where each row was measured."""
    return not column.unit and bool(_PLACE.fullmatch(column.name))


def refuse_several_places(column: Column, time: Column | None) -> None:
    """Refuse a long table whose rows are of several gauges, since they are no one record."""
    if time is not None and len(set(times := time.texts()[:10_000])) == len(times):
        return  # one row for each time; a later one that goes back is an error of its own
    rows = Counter(filter(None, column.texts()))
    alike = bool(rows) and max(rows.values()) - min(rows.values()) <= 1
    if 1 < len(rows) <= len(column) / 2 and (alike or not column.is_numeric):
        raise unsupported(
            f"{column.file} has rows for {len(rows):,} places, by {column.title}: "
            f"{listed(list(rows)):.200}. Give each its own column or file."
        )
