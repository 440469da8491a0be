"""Apache Parquet, through pyarrow. A unit is in the column's name or in its metadata."""

import json
from functools import partial
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from fatiguekit import limits
from fatiguekit.files.formats import _arrays
from fatiguekit.files.formats._channels import Channel, Channels
from fatiguekit.files.formats._libraries import library, reading
from fatiguekit.files.formats._table import Options

OPTIONS = ()
_KIND = "Parquet"


def recognises(head: bytes) -> bool:
    return head.startswith(b"PAR1\x15")


def read(stream: BinaryIO, file: str, options: Options) -> Channels:
    parquet = library("pyarrow.parquet", "pyarrow", file, "a Parquet file")
    types = library("pyarrow.types", "pyarrow", file, "a Parquet file")
    channels, others = [], []
    with reading(file, _KIND):
        source = getattr(stream, "name", stream)
        opened = parquet.ParquetFile(source)
        schema = opened.schema_arrow
        texts = [field.name for field in schema if _holds(types, field.type) == "text"]
        if texts:  # one long text, repeated in each row, is then stored once
            opened = parquet.ParquetFile(source, read_dictionary=texts)
        stated = _metadata(schema)
        for field in schema:
            holds = _holds(types, field.type)
            numbers_rows = field.name.startswith("__index_level_") and types.is_integer(field.type)
            if not holds or numbers_rows or not opened.metadata.num_rows:
                others.append(field.name)
                continue
            about = stated | _metadata(field)
            unit = _metadata(field).get("unit") or _metadata(field).get("units") or ""
            unit = "s" if types.is_duration(field.type) else str(unit)
            load, axis = partial(_column, opened, field.name, file), _arrays.axis_from(about)
            channels.append(
                Channel(field.name, unit, opened.metadata.num_rows, load, axis=axis, holds=holds)
            )
    found = Channels(file, _KIND, channels, others)
    found.held.callback(opened.close)
    return found


def _holds(types: Any, kind: Any) -> str | None:
    if types.is_dictionary(kind):
        kind = kind.value_type
    if types.is_timestamp(kind):
        return "dates"
    if types.is_string(kind) or types.is_large_string(kind):
        return "text"
    numbers = types.is_integer, types.is_floating, types.is_boolean, types.is_decimal
    return "numbers" if any(test(kind) for test in (*numbers, types.is_duration)) else None


def _metadata(item: Any) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in (item.metadata or {}).items():
        name, text = key.decode(errors="replace").casefold(), value.decode(errors="replace")
        if name == "pandas_attrs":
            found |= {k: v for k, v in json.loads(text).items() if isinstance(v, int | float)}
        elif _arrays.is_timing(name) and text.replace(".", "", 1).isdecimal():
            found[name] = float(text)
        else:
            found[name] = text
    return found


def _column(opened: Any, name: str, file: str) -> NDArray[Any]:
    about = opened.metadata
    place = [about.schema.column(index).path for index in range(about.num_columns)].index(name)
    chunks = [about.row_group(index).column(place) for index in range(about.num_row_groups)]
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
