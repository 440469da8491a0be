"""Measuring an xlsx workbook, so that calamine is handed only what is within the limits."""

import io
import re
import zipfile
from dataclasses import dataclass, field

import numpy as np

from fatiguekit import limits

REMEDY = "Save the columns that you need as CSV."
_NAME = rb"<(?:[^\s<>:/]{1,40}:)?"
_TAG = _NAME + rb"%s(?=[\s/>])"
_ATTRIBUTES = rb"""((?:[^<>"']|"[^"]*"|'[^']*')*+)"""
_PLAIN_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,7})"(?: [st]="\w*")*>')
_PLAIN_ROW = re.compile(rb'<row r="(\d{1,7})"(?: (?!r=)[\w:]+="[^"<>]*")*>')
_EMPTY = re.compile(rb'<c r="[A-Z]+\d+"(?: [st]="\w*")*(?:/>|></c>)')
_PLACE = re.compile(rb"""(?<![\w:.-])r\s*=\s*["']\$?([A-Za-z]*)\$?([0-9]*)""")
_PERCENT = re.compile(rb'<xf [^<>]*numFmtId="(9|10)"|formatCode="[^"<>]*%')
_SPARSE_CELLS = 1_000_000
_FAR_ROWS, _FAR_COLUMNS = 1000, 50


@dataclass
class WorkbookSurvey:
    """What is known of a workbook before it is read. `content` is the copy to read."""

    content: bytes = b""
    has_percent: bool = False
    has_hidden_rows: bool = False
    strays: list[str] = field(default_factory=list)
    """The cells that were left out, for lying far from all others."""


def survey(old: zipfile.ZipFile, file: str) -> WorkbookSurvey:
    """Check an xlsx workbook against the limits, and make a copy of it that is safe to read."""
    packed, found = io.BytesIO(), WorkbookSurvey()
    longest = shared = cells = 0
    with zipfile.ZipFile(packed, "w") as new:
        for name, part in {part.filename: part for part in old.infolist()}.items():
            if not name.lower().endswith((".xml", ".rels")) or name == "content.xml":
                continue
            with old.open(part) as member:
                xml = member.read(part.file_size)
            if b"sheetData" in xml:
                xml = _EMPTY.sub(_empty_cell_replacement(xml), xml)
                height, width, filled = _extent(xml)
                cells += height * width
                what = f"Cells from A1 to the last used in {file}"
                corner = f"{_column_letters(width)}{height}"
                remedy = f"A sheet reaches {corner}: delete any stray cell there. Or: {REMEDY}"
                limits.refuse_above(limits.WORKBOOK_CELLS, cells, what, remedy)
                if height * width > max(_SPARSE_CELLS, 10 * filled):
                    xml = _without_strays(xml, found.strays)
                shared += len(re.findall(rb"""t\s*=\s*["']s["']""", xml))
                found.has_hidden_rows |= bool(re.search(rb'<row [^<>]* hidden="(1|true)"', xml))
                # calamine gives an error such as #DIV/0! as an empty cell; as text it shows.
                xml = xml.replace(b' t="e"', b' t="str"')
            if "sharedstrings" in name.lower():
                longest = max(longest, *map(len, re.split(_TAG % b"si", xml)[1:]), 0)
                xml = re.sub(rb"""(uniqueCount|count)\s*=\s*["'][^"'<>]*["']""", b"", xml)
            found.has_percent |= name == "xl/styles.xml" and bool(_PERCENT.search(xml))
            new.writestr(name, xml)
    what = f"Bytes of text that {file} may unpack to"
    limits.refuse_above(4 * limits.WORKBOOK_BYTES, longest * shared, what, REMEDY)
    found.content = packed.getvalue()
    return found


def _empty_cell_replacement(xml: bytes) -> bytes:
    """What replaces a cell that is only formatted: nothing, unless others are placed by it."""
    return rb"\g<0>" if re.search(_TAG % b"c" + rb'(?! r=")', xml) else b""


def _extent(xml: bytes) -> tuple[int, int, int]:
    """Upper bounds on the last row and column that hold a value, and the number of cells."""
    plain = _PLAIN_CELL.findall(xml)
    letters = {column for column, _ in plain}
    height = max((int(row) for _, row in plain), default=0)
    rest = _PLAIN_CELL.sub(b"", xml)
    others = re.findall(_TAG % b"c" + _ATTRIBUTES, rest)
    unplaced = False
    for attributes in others:
        places = _PLACE.findall(attributes)
        unplaced |= not attributes.lstrip().startswith(b"r=") or not places
        for column, row in places:
            letters.add(column)
            height = max(height, int(row[:18] or 0))
    width = max(map(_column_number, letters), default=0)
    if unplaced:  # a row or a cell that does not state its place follows the one before it
        rows = re.findall(_TAG % b"row" + _ATTRIBUTES, _PLAIN_ROW.sub(b"", rest))
        stated = _PLAIN_ROW.findall(rest) + [n for row in rows for _, n in _PLACE.findall(row)]
        height = max([height, *(int(row[:18] or 0) for row in stated)]) + len(rows)
        cell = re.compile(_TAG % b"c")
        width += max(len(cell.findall(row)) for row in re.split(rb"</(?:\w+:)?row>", rest))
    return height, width, len(plain) + len(others)


def _without_strays(xml: bytes, strays: list[str]) -> bytes:
    """Leave out a few cells that lie beyond a wide empty stretch, and name them in `strays`."""
    places = np.array(
        [(int(row), _column_number(column)) for column, row in _PLAIN_CELL.findall(xml)]
    )
    if not places.size:
        return xml
    ends = []
    for numbers, far in zip(places.T, (_FAR_ROWS, _FAR_COLUMNS), strict=True):
        ordered = np.sort(numbers)
        gaps = np.flatnonzero(np.diff(ordered) > far)
        gaps = gaps[ordered.size - gaps - 1 <= min(100, ordered.size // 2)]
        ends.append(ordered[gaps[0] if gaps.size else -1])

    def kept(cell: re.Match[bytes]) -> bytes:
        if int(cell[2]) <= ends[0] and _column_number(cell[1]) <= ends[1]:
            return cell[0]
        strays.append((cell[1] + cell[2]).decode())
        return b""

    return re.sub(_PLAIN_CELL.pattern + rb"(?:[^<]|<(?!/?c[ >]))*+</c>", kept, xml)


def _column_number(letters: bytes) -> int:
    places = enumerate(reversed(letters.upper()[:12]))
    return sum(int((letter - 64) * 26**power) for power, letter in places)


def _column_letters(column: int) -> str:
    return _column_letters((column - 1) // 26) + chr(65 + (column - 1) % 26) if column > 0 else ""
