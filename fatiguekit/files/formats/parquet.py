"""Apache Parquet, through pyarrow. A unit is in the column's name or in its metadata."""

import json
from functools import partial
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from fatiguekit import limits
from fatiguekit.files.formats import Channel, Channels, Options
from fatiguekit.files.formats._channels import axis_from, is_timing
from fatiguekit.files.formats._libraries import import_library, reading

_KIND = "Parquet"


def recognises(head: bytes) -> bool:
    return head.startswith(b"PAR1\x15")


def read(stream: BinaryIO, file: str, options: Options) -> Channels:
    parquet = import_library("pyarrow.parquet", "pyarrow", file, "a Parquet file")
    types = import_library("pyarrow.types", "pyarrow", file, "a Parquet file")
    channels, unread = [], []
    with reading(file, _KIND):
        source = getattr(stream, "name", stream)
        opened = parquet.ParquetFile(source)
        schema = opened.schema_arrow
        texts = [field.name for field in schema if _content_of(types, field.type) == "text"]
        if texts:  # one long text, repeated in each row, is then stored once
            opened = parquet.ParquetFile(source, read_dictionary=texts)
        stated = _metadata(schema)
        for field in schema:
            holds = _content_of(types, field.type)
            is_index = field.name.startswith("__index_level_") and types.is_integer(field.type)
            if not holds or is_index or not opened.metadata.num_rows:
                unread.append(field.name)
                continue
            own = _metadata(field)
            unit = own.get("unit") or own.get("units") or ""
            unit = "s" if types.is_duration(field.type) else str(unit)
            load, axis = partial(_load, opened, field.name, file), axis_from(stated | own)
            channels.append(
                Channel(field.name, unit, opened.metadata.num_rows, load, axis=axis, holds=holds)
            )
    found = Channels(file, _KIND, channels, unread)
    found.held.callback(opened.close)
    return found


def _content_of(types: Any, kind: Any) -> str | None:
    """What a column of this Arrow type holds; None if it is nothing that a table can."""
    if types.is_dictionary(kind):
        kind = kind.value_type
    if types.is_timestamp(kind):
        return "dates"
    if types.is_string(kind) or types.is_large_string(kind):
        return "text"
    numbers = types.is_integer, types.is_floating, types.is_boolean, types.is_decimal
    return "numbers" if any(test(kind) for test in (*numbers, types.is_duration)) else None


def _metadata(item: Any) -> dict[str, Any]:
    """The metadata of a schema or a field, with any rate or time step as a number."""
    found: dict[str, Any] = {}
    for key, value in (item.metadata or {}).items():
        name, text = key.decode(errors="replace").casefold(), value.decode(errors="replace")
        if name == "pandas_attrs":
            found |= {k: v for k, v in json.loads(text).items() if isinstance(v, int | float)}
        elif is_timing(name) and text.replace(".", "", 1).isdecimal():
            found[name] = float(text)
        else:
            found[name] = text
    return found


def _load(opened: Any, name: str, file: str) -> NDArray[Any]:
    metadata = opened.metadata
    paths = [metadata.schema.column(index).path for index in range(metadata.num_columns)]
    place = paths.index(name)
    chunks = [metadata.row_group(index).column(place) for index in range(metadata.num_row_groups)]
    size = sum(max(chunk.total_uncompressed_size, 8 * chunk.num_values) for chunk in chunks)
    what = f"Unpacked bytes of {name!r:.60} in {file}"
    limits.refuse_above(limits.UNPACKED_BYTES, size, what, "Save a shorter record.")
    column = opened.read(columns=[name]).column(0)
    if str(column.type).startswith("dictionary"):
        return np.asarray(column.to_pandas().astype(object).fillna(""))
    values = column.to_numpy()
    if values.dtype.kind == "m":
        return np.asarray(values / np.timedelta64(1, "s"))
    return np.asarray(column.cast("float64").to_numpy() if values.dtype == object else values)
