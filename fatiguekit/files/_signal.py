"""One channel with its time or frequency, from a file whose other channels need not be loaded."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from fatiguekit import units
from fatiguekit.errors import InputError
from fatiguekit.files import _record_checks, _timing
from fatiguekit.files.faults import missing_column, warn_about
from fatiguekit.files.formats import Abscissa, Channels, Column, Options, Table, listed
from fatiguekit.files.source import Source
from fatiguekit.files.table import open_contents, with_row_count
from fatiguekit.messages import Key

ColumnKey = str | int | None


@dataclass(frozen=True)
class SignalDomain:
    """Time or frequency, and the `role` of what is against it. `axes` finds its columns."""

    axis: Literal["time", "frequency"]
    role: str
    axes: Callable[[Table], list[Column]]

    @property
    def argument(self) -> str:
        return f"{self.axis}_column"


_ANOTHER_RATE = re.compile(r"(fs|dt|sampl(e|ing)_?rate)(\d|_(?!unit))", re.I)


class Signal(NamedTuple):
    """A table, and the keys of the channel and of its axis in that table."""

    table: Table
    column: ColumnKey
    axis: ColumnKey


def read_signal(
    path: Source, options: Options, column: ColumnKey, axis: ColumnKey, domain: SignalDomain
) -> Signal:
    """Read a file's table, or else only the chosen channel with its axis."""
    with open_contents(path, options) as found:
        if isinstance(found, Table):
            return Signal(found, column, axis)
        return _one_channel(found, column, axis, domain)


def _one_channel(
    file: Channels, key: ColumnKey, axis_key: ColumnKey, domain: SignalDomain
) -> Signal:
    """Load one channel, and its axis from another channel or from the step that it states."""
    channel_of = file.by_column
    given = None if axis_key is None else file.named(axis_key, domain.argument)
    plain = {replace(c, name=c.name.rpartition("/")[2]): c for c in channel_of}  # less the group
    found = domain.axes(replace(file.outline, columns=tuple(plain)))
    axes = [plain[column] for column in found if not column.is_called("s")]
    data = _only_channel(file, [given, *axes], domain) if key is None else file.named(key, "column")
    channel = channel_of[data]
    if data is given:
        problem = f"{data.title} cannot be both {domain.axis} and {domain.role}."
        raise InputError(f"{file.file}: {problem}", code="conflicting-keys", key=domain.argument)
    if given and channel_of[given].size != channel.size:
        raise InputError(
            f"{file.file}: {given.title} has {channel_of[given].size:,} values, but {data.title} ",
            (f"has {channel.size:,}. Give the ", Key(domain.argument), " that goes with it."),
            code="wrong-shape",
        )
    own = None if given else channel.axis
    if own and _is_other_domain(own, domain):
        other = "a spectrum" if domain.axis == "time" else "a history"
        raise missing_column(
            f"{file.file}: {data.title} is against {own.unit}. Read it as {other}."
        )
    beside = given or _axis_channel(file, data, axes, domain)
    if beside and own and (own.load or not beside.is_called("t", "time", "f", "frequency")):
        beside = None  # only a plainly named column stands before a stated step

    columns, rate = [file.loaded(data)], None
    seconds = units.seconds_in(own.unit or "s") if own else None
    if beside:
        columns.append(file.loaded(beside))
    elif own and own.step and seconds and domain.axis == "time":
        rate = 1 / (own.step * seconds)
    elif own:
        stub = replace(data, name=own.name, unit=own.unit, heading=f"{own.name} ({own.unit})")
        load = own.load or (lambda: own.start + (own.step or 0) * np.arange(channel.size))
        columns.append(file.filled(stub, load, channel.size))
    for column, each in channel_of.items():
        is_alongside = not rate and column is not data and each.size == channel.size
        if is_alongside and _record_checks.names_places(column):
            places = file.loaded(column)
            _record_checks.refuse_several_places(places, columns[1] if columns[1:] else None)
    table = with_row_count(file.table_of(columns, rate))
    if rate and own:
        table.read_as["Time"] = f"from the file's {own.name}"
        if rates := [name for name in file.unread if _ANOTHER_RATE.match(name)]:
            problem = f"the rate is taken from {own.name}, but the file also has {listed(rates)}."
            remedy = " If that is this channel's, give ", Key("sample_rate_hz"), "."
            warn_about(file.file, problem, remedy, code="unclear-rate")
    others = [c.name for c in channel_of if c not in (data, beside) and c.name != columns[-1].name]
    if others:
        table.read_as["Columns not used"] = listed(others)
    return Signal(table, 0, 1 if columns[1:] else None)


def _is_other_domain(axis: Abscissa, domain: SignalDomain) -> bool:
    """Whether the axis is a frequency where a time is wanted, or the other way round."""
    return bool(units.hertz_in(axis.unit) if domain.axis == "time" else units.seconds_in(axis.unit))


def _only_channel(file: Channels, axes: list[Column | None], domain: SignalDomain) -> Column:
    """The one channel that can be meant, or else a question."""
    found = file.outline.data_columns(exclude=set(axes))
    own = {column: file.by_column[column].axis for column in found}
    fitting = [c for c, axis in own.items() if not (axis and _is_other_domain(axis, domain))]
    found = fitting or found
    if len(found) == 2 and _first_of_matrix(file, found[1]) is found[0]:
        return found[1]
    return file.outline.only(found, domain.role, "column")


def _axis_channel(
    file: Channels, data: Column, axes: list[Column], domain: SignalDomain
) -> Column | None:
    """The named axis of the same length in the channel's group, or in the nearest group above."""
    channel_of = file.by_column
    own = channel_of[data]
    found = [
        column
        for column in axes
        if column is not data
        and (other := channel_of[column]).size == own.size
        and (not other.group or f"{own.group}/".startswith(f"{other.group}/"))
    ]
    depth = max((len(channel_of[column].group) for column in found), default=0)
    found = [column for column in found if len(channel_of[column].group) == depth]
    if found:
        return file.outline.only(found, domain.axis, domain.argument)
    return None if own.axis else _first_of_matrix(file, data)


def _first_of_matrix(file: Channels, data: Column) -> Column | None:
    """The first column of the channel's matrix, if it keeps rising and does not just count."""
    first = file.by_column[data].first
    for column, channel in file.by_column.items():
        if channel is first:
            values = file.loaded(column)
            if _timing.keeps_rising(values) and not _timing.is_sample_index(values):
                return column
    return None
