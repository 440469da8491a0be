"""Tables in text: CSV, TSV and columns parted by spaces.

The csv module defines what is read. A long file goes block by block through pandas, which is
faster, and any block that is not plain rows goes back to the csv module.
"""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fatiguekit.errors import InputError
from fatiguekit.files import _cells, _layout, _separators
from fatiguekit.files._columns import Table
from fatiguekit.files._decoding import to_utf8
from fatiguekit.files._layout import Layout

_HEAD_BYTES = 200_000
_HEAD_LINES = 1500
_BLOCK_BYTES = 4_000_000
_Block: TypeAlias = tuple[NDArray[np.int64], list[NDArray[Any]]]
"""The number of each row in the file, and the cells of each column."""


def read_text(content: bytes, file: str, decimal: str | None, encoding: str | None) -> Table:
    content, encoding = to_utf8(content, encoding, file)
    lines = _head(content)
    separator = _separators.find_separator(lines)
    layout = _layout_of(lines, separator, file)
    if separator == "," and _separators.commas_are_decimal(layout, lines, decimal, file):
        separator = _separators.NONE
        layout = _layout_of(lines, separator, file)
    if separator == " ":
        layout = _separators.regroup_names(layout, lines, file)
    headings = _layout.find_headings(layout, file)
    first = layout.data[0].number
    start = sum(len(line.encode()) + 1 for line in lines[: first - 1])

    cells = ((row.number, row.at(place)) for row in layout.data for place in layout.valued)
    notation = _cells.notation_of(cells, decimal, file, doubted=".," if separator == ";" else ",")
    if not notation.certain and content.find(b".", start) < 0 and separator != ",":
        notation = _cells.Notation("," if content.find(b",", start) >= 0 else ".", certain=False)
    width = max(len(headings), *(len(row.cells) for row in layout.data))
    named = max((place + 1 for place, heading in enumerate(headings) if heading), default=width)
    usual = sorted(row.width for row in layout.data)[len(layout.data) // 2]
    body = _Body(file, separator, notation.decimal, layout, width, max(named, usual))
    blocks = list(body.blocks(content, start, first))
    rows = np.concatenate([numbers for numbers, _ in blocks])
    joined = [np.concatenate(parts) for parts in zip(*(part for _, part in blocks), strict=True)]

    parted = f"parted by {_separators.NAMES[separator]}" if separator in _separators.NAMES else ""
    details = ["text", encoding, parted, "decimal comma" if notation.decimal == "," else ""]
    read_as = {"Format": ", ".join(filter(None, details))}
    return Table(file, _layout.build_columns(file, headings, joined, rows, notation), read_as)


def _head(content: bytes) -> list[str]:
    """The first lines, in which the layout is looked for."""
    size = max(_HEAD_BYTES, min(20 * content.find(b"\n"), _BLOCK_BYTES))
    head = content[: _line_end(content, 0, size)]
    lines = head.split(b"\n", _HEAD_LINES)[:_HEAD_LINES]
    head = head[: _line_end(head, 0, sum(map(len, lines)) + len(lines) - 1)]
    return head.decode().split("\n")


def _line_end(content: bytes, start: int, size: int) -> int:
    """The end of the line `size` bytes on from `start`, or a later one outside quotation marks."""
    end = content.find(b"\n", start + size) + 1 or len(content)
    if content.find(b'"', start, end) >= 0 and content.count(b'"', start, end) % 2:
        closing = content.find(b'"', end, end + 10_000)
        if closing >= 0:
            return content.find(b"\n", closing) + 1 or len(content)
    return end


def _layout_of(lines: list[str], separator: str, file: str) -> Layout:
    rows = _separators.split_rows(lines, separator, 1, file)
    hint = re.match(r'"?sep=', lines[0], re.I)  # a first line that tells Excel the separator
    return _layout.find_layout([row for row in rows if not (hint and row.number == 1)], file)


@dataclass(frozen=True)
class _Body:
    """How to read the rows of data. Only the first `used` of `width` cells may hold numbers."""

    file: str
    separator: str
    decimal: str
    layout: Layout
    width: int
    used: int

    def blocks(self, content: bytes, start: int, first: int) -> Iterator[_Block]:
        long = len(content) - start > _HEAD_BYTES
        count = 0
        while start < len(content):
            end = _line_end(content, start, _BLOCK_BYTES)
            text = content[start:end]
            if end == len(content):  # DOS marks the end of a file with \x1a
                text = text.rstrip(b"\n\x1a")
            lines = int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n")))
            count += lines
            _layout.refuse_size(self.file, count, self.width)
            quick = self._quickly(text, first, lines + (text[-1:] != b"\n")) if long else None
            yield quick or self._carefully(text, first)
            start, first = end, first + lines

    def _quickly(self, text: bytes, first: int, lines: int) -> _Block | None:
        import pandas as pd

        top = text[: text.find(b"\n")].decode()
        if any(mark in text for mark in (b"#", b"%", b"!", b"`")):
            return None
        # pandas takes the width from the first row, and refuses any later row that is wider.
        if (b"/" in text and b"//" in text) or not top.strip():
            return None
        sample = self.layout.data[:20]
        numeric = [
            place
            for place in range(self.width)
            if all(_cells.is_number(row.at(place)) or not row.at(place) for row in sample)
        ]
        try:
            frame = pd.read_csv(
                io.BytesIO(text),
                sep=r"\s+" if self.separator == " " else self.separator,
                header=None,
                dtype=dict.fromkeys(range(self.width), object) | dict.fromkeys(numeric, float),
                decimal=self.decimal,
                keep_default_na=False,
                na_values={place: ["", "NaN", "nan"] for place in numeric},
                skip_blank_lines=False,
                skipinitialspace=True,
                low_memory=False,
                engine="c",
            )
        except (ValueError, TypeError, IndexError, OverflowError):
            return None
        if frame.shape != (lines, self.width) or not numeric:
            return None
        columns = [frame[place].to_numpy() for place in range(self.width)]
        holes = [np.isnan(columns[place]) for place in numeric]
        if np.any(np.logical_and.reduce(holes)) or (self.separator == " " and np.any(holes)):
            return None
        if not all(_is_blank(column) for column in columns[self.used :]):
            return None
        for place in set(range(self.width)) - set(numeric):
            if b" " in text or b"\t" in text or not text.isascii():
                columns[place] = np.array([_cells.tidy(c) for c in columns[place]], dtype=object)
        return np.arange(first, first + lines), columns

    def _carefully(self, text: bytes, first: int) -> _Block:
        split = _separators.split_rows(text.decode().split("\n"), self.separator, first, self.file)
        rows = [row for row in split if not row.comment]
        least = self.layout.valued[-1] + 1 if self.separator == " " else 0
        cells = np.full((len(rows), self.width), "", dtype=object)
        for index, (number, row, _) in enumerate(rows):
            if len(row) > self.used and (
                any(row[self.width :]) or any(map(_cells.is_number, row[self.used :]))
            ):
                raise InputError(
                    f"{self.file}, row {number}: there are more cells than the {self.used} columns "
                    "of the table. Look for a stray separator, or a comma inside a number."
                )
            if len(row) < least:
                raise InputError(
                    f"{self.file}, row {number}: there are fewer cells than the {least} columns of "
                    "the table, and spaces do not show which is empty. Write NaN in its place, or "
                    "delete the row."
                )
            cells[index, : len(row)] = row[: self.width]
        return np.array([row.number for row in rows], dtype=np.int64), list(cells.T)


def _is_blank(column: NDArray[Any]) -> bool:
    return bool(np.all(column == "" if column.dtype == object else np.isnan(column)))
