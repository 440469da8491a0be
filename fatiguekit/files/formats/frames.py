"""A pandas Series or DataFrame as a table. Rows are named by their index, or counted from 0."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fatiguekit.errors import InputError
from fatiguekit.files.faults import refuse_size, warn_about
from fatiguekit.files.formats import Options, Table
from fatiguekit.files.formats.cells import holds_value, notation_of, tidy
from fatiguekit.files.formats.layout import build_columns
from fatiguekit.headings import bare_unit, heading_of_label
from fatiguekit.units import is_unit, seconds_in

OPTIONS = ("decimal",)


class FrameColumns(NamedTuple):
    """The columns of a pandas table, with those of its index first."""

    headings: list[str]
    cells: list[NDArray[Any]]
    rows: NDArray[np.int64]
    places: dict[int, int]
    """The place here of the column that pandas knows by each number."""
    is_in_order: bool


def read(data: Any, file: str, options: Options) -> Table:
    headings, cells, rows, places, is_in_order = columns_of(data, file)
    typed = (
        (int(row), cell)
        for column in cells
        if column.dtype == object
        for row, cell in zip(rows, column, strict=True)
        if isinstance(cell, str) and holds_value(cell)
    )
    notation = notation_of(typed, options.decimal, file)
    columns = build_columns(file, headings, cells, rows, notation)
    read_as = {"Format": f"pandas {type(data).__name__}"}
    read_as |= {} if is_in_order else {"Order": "that of the rows, and not of their index"}
    places = places if len(columns) == len(cells) else {}
    return Table(file, "pandas", columns, read_as, places=places, is_in_order=is_in_order)


def columns_of(data: Any, file: str) -> FrameColumns:
    """Take a pandas table apart. An index that only numbers the rows is no column."""
    frame = data.to_frame() if data.ndim == 1 else data
    if not frame.size:
        raise InputError(f"{file} is empty.", code="too-few-data")
    refuse_size(file, *frame.shape)
    labels, index = [data.name] if data.ndim == 1 else list(frame.columns), frame.index
    names, above = list(index.names), list(frame.columns.names)
    if names == [None] and (all(above) and (above[1:] or seconds_in(str(above[0])))):
        names = [heading_of_label(above) or None]  # where read_csv leaves a header of two rows
    elif names == [None] and isinstance(labels[0], tuple) and index.dtype.kind == "f":
        message = "the index has no name or unit, and any time in it is taken to be in seconds."
        warn_about(file, f"{message} Name it, as in Time (ms).", code="unclear-unit")
    levels = [index.get_level_values(level) for level in range(index.nlevels)]
    rows, is_in_order = np.arange(len(frame)), True
    if names == [None] and index.dtype.kind in "iu":
        names, levels, is_in_order = [], [], index.is_monotonic_increasing and index.is_unique
        rows = index.to_numpy(np.int64) if is_in_order else rows
    columns = [*levels, *(frame.iloc[:, place] for place in range(frame.shape[1]))]
    pairs = list(map(_column, [*names, *labels], columns))
    headings, cells = [heading for heading, _ in pairs], [column for _, column in pairs]
    if len(frame) > 1 and _are_units(first := [column[0] for column in cells]):
        headings = [heading_of_label(pair) for pair in zip(headings, first, strict=True)]
        cells, rows = [column[1:] for column in cells], rows[1:]
    numbered = all(isinstance(label, int | np.integer) for label in labels)
    keys = map(int, labels) if numbered else range(len(labels))
    places = {key: len(levels) + place for place, key in enumerate(keys)}
    return FrameColumns(headings, cells, rows, places, is_in_order)


def _are_units(cells: list[Any]) -> bool:
    """Whether a first row holds units, as when `read_csv` leaves a header's second row there."""
    words = [bare_unit(cell) for cell in cells if isinstance(cell, str)]
    has_numbers = any(holds_value(str(cell)) for cell in cells if cell == cell)
    return not has_numbers and any(map(is_unit, filter(None, words)))


def _column(name: Any, column: Any) -> tuple[str, NDArray[Any]]:
    """The heading and the cells of one column. Dates and durations become seconds."""
    import pandas as pd

    heading, values = heading_of_label(name), pd.Series(column.array)
    if isinstance(values.dtype, pd.PeriodDtype):
        values = values.dt.to_timestamp()
    if values.dtype.kind == "M":
        values = values - values.min()
    if values.dtype.kind == "m":
        seconds = (values / pd.Timedelta(seconds=1)).to_numpy(float, na_value=np.nan)
        return f"{heading.partition('(')[0].partition('[')[0].strip() or 'Time'} (s)", seconds
    if values.dtype.kind in "fiu":
        return heading, values.to_numpy(float, na_value=np.nan, copy=True)
    cells = ["" if gone else _cell(cell) for cell, gone in zip(values, values.isna(), strict=True)]
    return heading, np.array(cells, object)


def _cell(cell: Any) -> str | float:
    is_number = isinstance(cell, int | float | np.integer | np.floating)
    return float(cell) if is_number and not isinstance(cell, bool) else tidy(str(cell))
