"""The rows of data in a text file, read block by block.

The csv module defines what is read. A long file goes through pandas, which is far faster: at once
if it is nothing but numbers, or else in blocks on several threads. Any block that is more than
plain rows goes back to the csv module.
"""

import io
import itertools
import os
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fatiguekit import limits
from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.files.faults import refuse_size, unreadable
from fatiguekit.files.formats.cells import is_hole, is_number
from fatiguekit.files.formats.layout import Layout, is_empty
from fatiguekit.files.formats.margins import Margins
from fatiguekit.files.formats.text import _separators
from fatiguekit.files.formats.text.decoding import TextFile

BLOCK_BYTES = 4_000_000
_THREADS = min(4, os.cpu_count() or 1)
_NOT_PLAIN = (b"#", b"%", b"!", b"`", b"\0")
Rows: TypeAlias = Sequence[int] | NDArray[np.int64]
Cells: TypeAlias = list[NDArray[Any]]


@dataclass(frozen=True)
class BodyReader:
    """Reads the rows below the header. Only the first `used` of `width` cells may be numbers."""

    text: TextFile
    separator: str
    decimal: str
    layout: Layout
    width: int
    used: int
    margins: Margins

    def read(self, start: bytes) -> tuple[Rows, Cells]:
        """The number of each row in the file and the cells of each column, from `start` on."""
        first = self.layout.data[0].number
        if whole := self._read_whole_file(first - 1):
            return range(first, first + len(whole[0])), whole
        rows: list[Rows] = []
        parts = []
        for block, cells in self._blocks(start):
            if self.margins.footer and block.strip():
                raise unreadable(
                    f"{self.text.file}, row {self.margins.footer[0].number}: there are words "
                    "among the rows of numbers. Delete the row."
                )
            if cells is None:
                lines = self.text.lines(block, first)
                numbers, cells = self._read_by_csv(lines, first)
                count = len(lines)
            else:
                count = len(cells[0])
            rows.append(range(first, first + count) if len(cells[0]) == count else numbers)
            parts.append(cells)
            first += count
            refuse_size(self.text.file, first, self.width)
        joined = [np.concatenate(column) for column in zip(*parts, strict=True)]
        unbroken = range(self.layout.data[0].number, first)
        if len(unbroken) == len(joined[0]):
            return unbroken, joined
        arrays = [np.arange(r.start, r.stop) if isinstance(r, range) else r for r in rows]
        return np.concatenate(arrays), joined

    def _blocks(self, start: bytes) -> Iterator[tuple[bytes, Cells | None]]:
        """Each block in turn, with its cells if pandas could read them."""
        second = self.text.block(BLOCK_BYTES)
        if not second:
            yield start, None
            return
        rest = iter(lambda: self.text.block(BLOCK_BYTES), b"")
        waiting: deque[tuple[bytes, Future[Cells | None]]] = deque()
        with ThreadPoolExecutor(_THREADS) as pool:
            for block in itertools.chain([start, second], rest):
                waiting.append((block, pool.submit(self._read_plain_block, block)))
                if len(waiting) > 2 * _THREADS:
                    block, cells = waiting.popleft()
                    yield block, cells.result()
            for block, cells in waiting:
                yield block, cells.result()

    @cached_property
    def _numeric(self) -> list[int]:
        """The places of the columns that start with nothing but numbers and holes."""
        return [
            place
            for place in range(self.width)
            if all(
                is_number(row.at(place)) or is_hole(row.at(place))
                for row in self.layout.data[: min(20, 2 + 2000 // self.width)]
            )
        ]

    def _read_whole_file(self, skipped: int) -> Cells | None:
        """The cells of a long file of nothing but numbers, which pandas reads from its path."""
        path = self.text.plain_path(BLOCK_BYTES) if len(self._numeric) == self.width else None
        return self._by_pandas(path, dtype=float, skiprows=skipped) if path else None

    def _read_plain_block(self, block: bytes) -> Cells | None:
        """The cells of a block of plain rows, by pandas; None if it is anything more."""
        stop_if_cancelled()
        if not block.isascii() or any(mark in block for mark in _NOT_PLAIN):
            return None
        if not self._numeric or (b"/" in block and b"//" in block):
            return None
        kinds = [float if place in self._numeric else object for place in range(self.width)]
        spaced = b" " in block or b"\t" in block
        columns = self._by_pandas(
            io.BytesIO(block), dtype=dict(enumerate(kinds)), skipinitialspace=spaced
        )
        if columns is None:
            return None
        if b'"' in block and len(columns[0]) != block.count(b"\n") + (block[-1:] != b"\n"):
            return None
        return [
            np.array(list(map(str.strip, cells)), object) if spaced and kind is object else cells
            for cells, kind in zip(columns, kinds, strict=True)
        ]

    def _by_pandas(self, source: str | io.BytesIO, **options: object) -> Cells | None:
        """The columns, unless a row is blank, or too long or short, or a number is unusual."""
        import pandas as pd

        try:
            # pandas takes the width from the first row, and refuses any later row that is wider.
            frame = pd.read_csv(
                source,
                sep=r"\s+" if self.separator == " " else self.separator,
                header=None,
                decimal=self.decimal,
                keep_default_na=False,
                na_values={place: ["", "NaN", "nan"] for place in self._numeric},
                skip_blank_lines=False,
                compression=None,
                engine="c",
                **options,
            )
        except (ValueError, TypeError, IndexError, OverflowError):
            return None
        if frame.shape[1] != self.width:
            return None
        columns = [frame[place].to_numpy() for place in range(self.width)]
        holes = (np.isnan(columns[place]) for place in self._numeric)
        if self.separator == " ":
            irregular = any(hole.any() for hole in holes)
        else:
            first = next(holes)
            irregular = first.any() and reduce(np.logical_and, holes, first).any()
        overflows = not all(map(is_empty, columns[self.used :]))
        return None if irregular or overflows else columns

    def _read_by_csv(self, lines: list[str], first: int) -> tuple[Rows, Cells]:
        """The row numbers and cells of lines that start at row `first`, by the csv module."""
        stop_if_cancelled()
        file = self.text.file
        split = _separators.split_rows(lines, self.separator, first, file)
        rows = self.margins.without_repeats([row for row in split if not row.comment])
        rows = self.margins.without_footer(rows)
        empty = len(rows) * self.width - sum(len(row.cells) for row in rows)
        remedy = "Delete the columns that have a name and no numbers."
        limits.refuse_above(
            limits.ABSENT_CELLS, empty, f"Cells absent from short rows of {file}", remedy
        )
        least = self.layout.valued[-1] + 1 if self.separator == " " else 0
        cells = np.full((len(rows), self.width), "", dtype=object)
        for index, (number, row, _) in enumerate(rows):
            if len(row) > self.used and (
                any(row[self.width :]) or any(map(is_number, row[self.used :]))
            ):
                raise unreadable(
                    f"{file}, row {number}: there are more cells than the {self.used} columns of "
                    "the table. Look for a stray separator, or a comma inside a number."
                )
            if len(row) < least:
                raise unreadable(
                    f"{file}, row {number}: there are fewer cells than the {least} columns of the "
                    "table, and spaces do not show which is empty. Write NaN in its place, or "
                    "delete the row."
                )
            cells[index, : len(row)] = row[: self.width]
        return np.array([row.number for row in rows], dtype=np.int64), list(cells.T)
