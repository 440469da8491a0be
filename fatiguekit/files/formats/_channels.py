"""Files of channels that differ in length and rate, and are loaded one at a time.

The functions at the end make channels of named arrays, as MATLAB and HDF5 files have them.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fatiguekit import limits, units
from fatiguekit.files.faults import missing_column, refuse_size, unreadable
from fatiguekit.files.formats._libraries import reading
from fatiguekit.files.formats._table import Column, Table, listed
from fatiguekit.files.formats.cells import tidy
from fatiguekit.headings import bare_unit, split_heading

MATLAB_NUMBERS = ("double", "single", "int", "uint", "logical")
_RATES = {"fs", "samplerate", "sampleratehz", "samplingrate", "samplingratehz", "samplingfrequency"}
_STEPS = {"dt", "deltat", "timestep", "sampleinterval", "samplinginterval", "wfincrement"}


@dataclass(frozen=True)
class Abscissa:
    """A channel's own time or frequency: in even steps, or else as values to load."""

    name: str
    unit: str
    step: float | None = None
    start: float = 0.0
    load: Callable[[], NDArray[Any]] | None = None


@dataclass(frozen=True, eq=False)
class Channel:
    """One named series of `size` values, which `load` reads from the file."""

    name: str
    unit: str
    size: int
    load: Callable[[], NDArray[Any]]
    group: str = ""
    axis: Abscissa | None = None
    holds: str = "numbers"
    """The kind of its values: "numbers", "dates" or "text"."""
    first: "Channel | None" = None
    """The first column of its matrix, if it is a later one. That may be its time or frequency."""


@dataclass(frozen=True, eq=False)
class Channels:
    """The channels of an open file of the format `kind`. `unread` names its other items."""

    file: str
    kind: str
    channels: Sequence[Channel]
    unread: Sequence[str] = ()
    notes: dict[str, str] = field(default_factory=dict)
    held: ExitStack = field(default_factory=ExitStack)
    """The resources to close once the channels are read."""

    @cached_property
    def outline(self) -> Table:
        """A column for each channel, with its name and unit but without its values."""
        if not self.channels:
            others = f" It holds: {listed(self.unread)}." if self.unread else ""
            raise missing_column(
                f"{self.file} has no channel of real numbers that can be read.{others} Save the "
                "data as plain vectors or matrices in the file itself, or as CSV."
            )
        what, remedy = f"Channels in {self.file}", "Save the channels that you need."
        limits.refuse_above(limits.CHANNELS, len(self.channels), what, remedy)
        parts = [_name_and_unit(channel) for channel in self.channels]
        uses = Counter(name for name, _ in parts)
        names = [
            f"{channel.group}/{name}" if uses[name] > 1 and channel.group else name
            for channel, (name, _) in zip(self.channels, parts, strict=True)
        ]
        uses = Counter(names)
        stubs = {"numbers": np.zeros(1), "dates": np.zeros(1), "text": np.array(["a"], object)}
        columns = []
        for place, (channel, name) in enumerate(zip(self.channels, names, strict=True)):
            own, unit = parts[place]
            name = f"{name}, column {place + 1}" if uses[name] > 1 else name
            heading = f"{own} ({unit})" if unit else own
            columns.append(Column(name, unit, heading, self.file, stubs[channel.holds], range(1)))
        return Table(self.file, self.kind, tuple(columns), {})

    def named(self, key: str | int, argument: str) -> Column:
        """The outline's column by its name or index, or by "group/name"."""
        if isinstance(key, str) and key not in self.outline.names:
            for column, channel in self.by_column.items():
                if key.strip("/") == f"{channel.group}/{channel.name}".strip("/"):
                    return column
        return self.outline.column(key, argument)

    @cached_property
    def by_column(self) -> dict[Column, Channel]:
        """The channel of each column of the outline."""
        return dict(zip(self.outline.columns, self.channels, strict=True))

    def loaded(self, column: Column) -> Column:
        """An outline's column with its channel's values."""
        return self.filled(column, self.by_column[column].load, self.by_column[column].size)

    def filled(self, column: Column, load: Callable[[], NDArray[Any]], size: int) -> Column:
        """The column with the `size` values of `load`. Dates become seconds from the first."""
        refuse_size(self.file, size, 1)
        with reading(self.file, self.kind), np.errstate(invalid="ignore", over="ignore"):
            values = np.asarray(load())
            if values.dtype.kind == "M":
                values = (values - values[~np.isnat(values)][0]) / np.timedelta64(1, "s")
            if values.dtype.kind in "OSU":
                values = np.array(list(map(_cell_text, values.tolist())), object)
            else:
                values = values.astype(np.float64, copy=False)
        if values.shape != (size,):
            raise unreadable(
                f"{self.file}: {column.title} should hold {size:,} values, but has the shape "
                f"{values.shape}. The file is cut short, or this is no plain channel."
            )
        return replace(column, cells=values, rows=range(1, size + 1))

    def table_of(self, columns: Sequence[Column], rate_hz: float | None = None) -> Table:
        """A table of loaded columns, with what is known of the file."""
        read_as = {"Format": self.kind, **self.notes}
        if self.unread:
            read_as["Not read"] = listed(self.unread)
        return Table(self.file, self.kind, tuple(columns), read_as, rate_hz, unread=self.unread)

    def table(self) -> Table:
        """Every channel, side by side. The shorter ones end in holes."""
        longest = max(channel.size for channel in self.by_column.values())
        refuse_size(self.file, longest, len(self.channels))
        columns = []
        for stub in self.by_column:
            cells = self.loaded(stub).cells
            cells = np.concatenate([cells, np.full(longest - cells.size, np.nan)])
            columns.append(replace(stub, cells=cells, rows=range(1, longest + 1)))
        return self.table_of(columns)


def _name_and_unit(channel: Channel) -> tuple[str, str]:
    name = " ".join(channel.name.split())[:200] or "channel"
    if channel.holds == "dates":
        return name, "s"
    unit = bare_unit(channel.unit[:200])
    return (name, unit) if unit else split_heading(name)


def _cell_text(cell: object) -> str:
    if isinstance(cell, bytes):
        cell = cell.decode(errors="replace")
    return "" if cell is None else tidy(str(cell))


def _normalised(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


def is_timing(name: str) -> bool:
    """Whether a name is that of a sample rate or a time step."""
    return _normalised(name) in _RATES | _STEPS


def is_about_timing(name: str) -> bool:
    """Whether a name is that of a rate or a time step, or of its unit, as `dt_unit` is."""
    return is_timing(_normalised(name).removesuffix("units").removesuffix("unit"))


def as_word(value: Any) -> str:
    """The text of an attribute or a variable that has one item; otherwise empty."""
    value = np.ravel(value)[0] if np.size(value) == 1 else ""
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _unit_of(name: str, values: Mapping[str, Any]) -> str:
    keys = f"{_normalised(name)}unit", f"{_normalised(name)}units"
    found = (v for key, v in values.items() if _normalised(key) in keys and np.size(v) == 1)
    return as_word(next(found, ""))


def axis_from(values: Mapping[str, Any]) -> Abscissa | None:
    """The time step that a single number states, if its name is that of a rate or a step."""
    for name, value in values.items():
        number = np.asarray(value)
        if is_timing(name) and number.size == 1 and number.dtype.kind in "fiu":
            size = float(number.item())
            if 1e-30 < size < 1e30:
                unit = _unit_of(name, values)
                if _normalised(name) in _RATES:
                    return Abscissa(name, "s", 1 / (size * (units.hertz_in(unit) or 1)))
                return Abscissa(name, "s", size * (units.seconds_in(unit) or 1))
    return None


def channels_in(
    name: str, shape: tuple[int, ...], take: Callable[[Any], Any], file: str, **shared: Any
) -> list[Channel]:
    """The channel of a vector, or those of a matrix along its longer side.

    `take` loads the values at an index of the array. `shared` has their other fields, as `unit`.
    """
    long = sorted((axis for axis, size in enumerate(shape) if size > 1), key=lambda a: -shape[a])
    if not 1 <= len(long) <= 2 or 0 in shape:
        return []
    width = shape[long[1]] if long[1:] else 1
    refuse_size(file, 1, width)
    found: list[Channel] = []
    for place in range(width):
        index = tuple(
            slice(None) if axis == long[0] else place * (axis in long) for axis in range(len(shape))
        )
        own = f"{name}, column {place + 1}" if width > 1 else name
        load, first = partial(take, index), found[0] if found else None
        found.append(Channel(own, size=shape[long[0]], load=load, first=first, **shared))
    return found
