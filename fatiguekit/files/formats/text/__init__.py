"""Tables in text: CSV, TSV, Campbell TOA5 and columns parted by spaces."""

import re
from typing import BinaryIO

import numpy as np

from fatiguekit.files.formats import Options, Table
from fatiguekit.files.formats.cells import Notation, notation_of
from fatiguekit.files.formats.layout import Layout, build_columns, find_headings, find_layout
from fatiguekit.files.formats.margins import Margins
from fatiguekit.files.formats.text import _separators
from fatiguekit.files.formats.text._body import BodyReader, Cells, Rows
from fatiguekit.files.formats.text.decoding import TextFile

OPTIONS = ("decimal", "encoding")
HEAD_BYTES = 200_000
"""The layout is looked for in so many bytes at the start, and at most so many lines of them."""
_HEAD_LINES = 500


def read(stream: BinaryIO, file: str, options: Options) -> Table:
    text, decimal = TextFile(stream, options.encoding, file), options.decimal
    lines = text.lines(text.block(HEAD_BYTES), 1)
    if len(lines) < 10:  # thousands of columns
        lines += text.lines(text.block(10 * HEAD_BYTES), len(lines) + 1)
    head = lines[:_HEAD_LINES]
    while len(head) < min(len(lines), _HEAD_LINES + 50) and "".join(head).count('"') % 2:
        head.append(lines[len(head)])

    separator = _separators.find_separator(head)
    layout = _layout_of(head, separator, file)
    if separator == "," and _separators.commas_are_decimal(layout, head, decimal, file):
        separator = _separators.NONE
        layout = _layout_of(head, separator, file)
    margins = Margins(layout, file, spaced=separator == " ")
    if is_toa5 := layout.above[:1] and layout.above[0].at(0) == "TOA5" and len(layout.above) == 4:
        names, units = layout.above[1:3]
        labels = ["" if unit in ("TS", "RN") else unit for unit in units.cells]
        pairs = zip(names.cells, labels, strict=False)
        headings = [
            f"{name} ({unit or '-'})" if unit or "(" in name else name for name, unit in pairs
        ]
        header_rows = [names.number, units.number]
    else:
        if separator == " ":
            layout = _separators.regroup_names(layout, head, file)
        headings, header_rows = find_headings(layout, file)
    ambiguous_marks = ".," if separator == ";" else ","
    early = ((row.number, row.at(place)) for row in layout.data for place in layout.valued)
    notation = notation_of(early, decimal, file, ambiguous_marks=ambiguous_marks)

    width = max(len(headings), *(len(row.cells) for row in layout.data))
    named = max((place + 1 for place, heading in enumerate(headings) if heading), default=width)
    usual = sorted(row.width for row in layout.data[:200])[len(layout.data[:200]) // 2]
    body = BodyReader(text, separator, notation.decimal, layout, width, max(named, usual), margins)
    rows, cells = body.read("\n".join([*lines[layout.data[0].number - 1 :], ""]).encode())
    if not notation.certain and rows[-1] > len(head):
        notation = _late_notation(rows, [cells[p] for p in layout.valued], file) or notation

    parted = f"parted by {_separators.NAMES[separator]}" if separator in _separators.NAMES else ""
    kind = "Campbell TOA5" if is_toa5 else "text"
    details = [kind, text.encoding, parted, "decimal comma" if notation.decimal == "," else ""]
    note, skipped = margins.summary(header_rows)
    read_as = {"Format": ", ".join(filter(None, details)), **note}
    columns = build_columns(file, headings, cells, rows, notation)
    return Table(file, kind, columns, read_as, skipped=skipped)


def _layout_of(lines: list[str], separator: str, file: str) -> Layout:
    """The layout of the first lines, less any header that comes again and any footer."""
    split = _separators.split_rows(lines, separator, 1, file)
    hint = lines and re.match(r'"?sep=', lines[0], re.I)  # it tells Excel the separator
    rows = [row for row in split if not (hint and row.number == 1)]
    layout = find_layout(rows, file)
    margins = Margins(layout, file, spaced=separator == " ")
    data = margins.without_footer(margins.without_repeats(layout.data))
    if len(data) == len(layout.data):
        return layout
    return find_layout([*layout.above, *data], file)


def _late_notation(rows: Rows, columns: Cells, file: str) -> Notation | None:
    """The notation of decimal commas that first show far down, after many whole numbers."""
    texts = [
        (int(row), cell)
        for column in columns
        if column.dtype == object
        for row, cell in zip(rows, column, strict=True)
        if isinstance(cell, str) and ("," in cell or "." in cell)
    ]
    if not any("," in cell for _, cell in texts):
        return None
    floats = np.array([cell for column in columns for cell in column if isinstance(cell, float)])
    if np.any(floats > np.floor(floats)):
        return None
    return notation_of(texts, None, file)
