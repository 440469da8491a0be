"""Arrays in numpy's npy format, whole or in pieces. Nothing is ever unpickled."""

import io
import math
import tokenize
from dataclasses import dataclass, replace
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from fatiguekit.check import Array
from fatiguekit.files.faults import refuse_size, unreadable, unsupported
from fatiguekit.files.formats import Options, Table
from fatiguekit.files.formats.cells import Notation
from fatiguekit.files.formats.layout import build_columns

_READ_BYTES = 8_000_000


def recognises(head: bytes) -> bool:
    return head.startswith(b"\x93NUMPY")


def read(stream: BinaryIO, file: str, options: Options) -> Table:
    return NpyFile.open(stream, file).table()


@dataclass(frozen=True)
class NpyFile:
    """An open npy file of `rows` by `width` numbers, which start at byte `offset`."""

    stream: BinaryIO
    file: str
    dtype: np.dtype[Any]
    rows: int
    width: int
    by_column: bool
    offset: int

    @classmethod
    def open(cls, stream: BinaryIO, file: str) -> "NpyFile":
        """Read the header, and check that the file holds the real numbers that it describes."""
        head = io.BytesIO(stream.read(20_000))
        formats = np.lib.format
        try:
            version = formats.read_magic(head)
            read = (
                formats.read_array_header_1_0 if version < (2,) else formats.read_array_header_2_0
            )
            shape, by_column, dtype = read(head)
            if version >= (3,) and dtype.names:  # as version 2, but in UTF-8
                dtype.names = tuple(name.encode("latin-1").decode() for name in dtype.names)
        except (ValueError, TypeError, SyntaxError, LookupError, RecursionError, MemoryError,
                OverflowError, tokenize.TokenError):  # fmt: skip
            raise unreadable(f"{file} is no sound npy file. Save it again by numpy.save.") from None
        kinds = [dtype[name] for name in dtype.names] if dtype.names else [dtype]
        if any(kind.kind not in "fiub" for kind in kinds):
            raise unsupported(
                f"{file} holds {dtype!s:.80}, not real numbers. Save an array of floats; pickled "
                "objects are never loaded."
            )
        sizes = [size for size in shape if size != 1]
        if not shape or min(shape) < 1 or len(sizes) > (1 if dtype.names else 2):
            raise unsupported(
                f"{file} holds an array of shape {shape!s:.80}. Save one with a row for each "
                "sample and a column for each channel."
            )
        needed, held = math.prod(shape) * dtype.itemsize, stream.seek(0, 2) - head.tell()
        if needed != held:
            raise unreadable(
                f"{file} holds {held:,} bytes of numbers, which does not fit its shape "
                f"{shape!s:.80}. It is cut short, or holds several arrays: save it again."
            )
        rows, width = [*sizes, 1, 1][:2]
        if width > max(rows, 16):  # one row for each channel, as numpy.array([time, load]) gives
            rows, width, by_column = width, rows, not by_column
        refuse_size(file, 1, width)
        return cls(stream, file, dtype, rows, width, by_column, head.tell())

    def column(self, place: int, start: int, stop: int) -> Array:
        """The rows from `start` up to `stop` of one column."""
        values = np.empty(stop - start)
        stride = 1 if self.by_column else self.width
        origin = place * self.rows if self.by_column and not self.dtype.names else 0
        step = max(1, _READ_BYTES // (stride * self.dtype.itemsize))
        for row in range(start, stop, step):
            count = min(step, stop - row)
            part = self._read(origin + row * stride, count * stride)
            if self.dtype.names:
                part = part[self.dtype.names[place]]
            elif not self.by_column:
                part = part[place::stride]
            with np.errstate(invalid="ignore", over="ignore"):
                values[row - start : row - start + count] = part
        return values

    def _read(self, index: int, count: int) -> NDArray[Any]:
        """The `count` items from `index` on, in the file's own order."""
        self.stream.seek(self.offset + index * self.dtype.itemsize)
        content = self.stream.read(count * self.dtype.itemsize)
        if len(content) < count * self.dtype.itemsize:
            raise unreadable(f"{self.file} became shorter while it was read. Read it again.")
        return np.frombuffer(content, self.dtype)

    def table(self, most_rows: int | None = None) -> Table:
        """The array, or its first rows, as a table with a column for each channel or field."""
        rows = min(self.rows, most_rows or self.rows)
        if self.width > 16 and not self.by_column:
            with np.errstate(invalid="ignore", over="ignore"):
                block = self._read(0, rows * self.width).reshape(rows, self.width)
                cells = list(block.T.astype(np.float64, order="C"))
        else:
            cells = [
                self.column(p, 0, rows) for p in range(len(self.dtype.names or ()) or self.width)
            ]
        # Every column keeps its place, even one that holds nothing but NaN.
        names = self.dtype.names or [f"column {place + 1}" for place in range(self.width)]
        headings = [name.strip() or "field" for name in names]
        columns = build_columns(self.file, headings, cells, range(1, rows + 1), Notation())
        if not self.dtype.names:
            columns = tuple(replace(column, heading="") for column in columns)
        kind = "named fields" if self.dtype.names else self.dtype.name
        shape = f"{self.rows:,} samples by {len(columns):,} channels"
        return Table(self.file, "npy", columns, {"Format": f"npy, {kind}, {shape}"})
