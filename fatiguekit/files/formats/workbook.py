"""Tables in xlsx workbooks.

calamine reserves memory for whatever a workbook claims to hold, and a failure to get it ends the
process. So the parts are unpacked and measured first, and only what was measured is handed on.
"""

import datetime
import io
import re
import zipfile
import zlib
from typing import Any, BinaryIO

import numpy as np

from fatiguekit import _checks as check
from fatiguekit import limits
from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.files.formats import _cells, _layout
from fatiguekit.files.formats._table import Options, Table, ask

_HEAD_ROWS = 1500
_REMEDY = "Save the columns that you need as CSV."
_TAG = rb"<(?:[^\s<>:/]{1,40}:)?%s(?=[\s/>])"
_PLACE = re.compile(rb"""r\s*=\s*["']([A-Za-z$]*)([0-9]*)""")
_PERCENT = re.compile(rb'<xf [^<>]*numFmtId="(9|10)"|formatCode="[^"<>]*%')


def recognises(head: bytes) -> bool:
    return head.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def read(stream: BinaryIO, file: str, options: Options) -> Table:
    packed, has_percent = _measured(stream.read(), file)
    sheets = _read_sheets(packed, file, options.sheet)
    if len(sheets) > 1:
        raise ask(f"{file} has {len(sheets)} sheets with numbers.", list(sheets), "sheet")
    title, grid = next(iter(sheets.items()), ("", []))
    numbered = [(n, cells) for n, cells in enumerate(grid, 1) if any(c != "" for c in cells)]
    left = min((_indent(cells) for _, cells in numbered), default=0)
    rows = [(n, [_cell(cell) for cell in cells[left:]]) for n, cells in numbered]
    rows = [(n, cells) for n, cells in rows if any(cell != "" for cell in cells)]
    head = [
        _layout.Row(n, list(map(str, cells)), str(cells[0]).startswith("# ") and _is_alone(cells))
        for n, cells in rows[:_HEAD_ROWS]
    ]
    layout = _layout.find_layout(head, file)
    headings = _layout.find_headings(layout, file)
    rows = [(n, cells) for n, cells in rows if n >= layout.data[0].number]
    typed = ((n, cells[place]) for n, cells in rows for place in layout.valued)
    notation = _cells.notation_of(
        ((n, c) for n, c in typed if isinstance(c, str)), options.decimal, file
    )
    cells = list(np.array([cells for _, cells in rows], dtype=object).T)
    columns = _layout.build_columns(file, headings, cells, [n for n, _ in rows], notation)
    if has_percent and any(column.unit == "%" for column in columns):
        warn(
            DataWarning,
            f"{file} has cells formatted as percentages. One that shows 0.2% is read as 0.002, "
            "so check the size of the column whose unit is %.",
        )
    return Table(file, columns, {"Format": "xlsx workbook", "Sheet": title})


def _indent(cells: list[Any]) -> int:
    return next(place for place, cell in enumerate(cells) if cell != "")


def _is_alone(cells: list[str | float]) -> bool:
    return all(cell == "" for cell in cells[1:])


def _cell(value: object) -> str | float:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return _cells.tidy(str(value))


def _read_sheets(packed: bytes, file: str, sheet: str | int | None) -> dict[str, list[list[Any]]]:
    """The cells of the chosen sheet, or else of each visible sheet that holds numbers."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(packed))
        about = [one for one in book.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet]
        if sheet is None:
            names = [one.name for one in about if one.visible == SheetVisibleEnum.Visible]
        else:
            names = [_chosen([one.name for one in about], sheet, file)]
        found: dict[str, list[list[Any]]] = {}
        for name in names:
            grid = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            if any(c != "" and _cells.is_number(str(c)) for row in grid[:_HEAD_ROWS] for c in row):
                found[name] = [] if found else grid
        return found
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        raise _damaged(file, error) from None


def _chosen(names: list[str], sheet: str | int, file: str) -> str:
    if isinstance(sheet, str):
        found = [name for name in names if name.strip().casefold() == sheet.strip().casefold()]
    else:
        found = names[check.one_whole("sheet", sheet, least=0) :]
    if not found:
        raise ask(f"{file} has no sheet {sheet!r:.60}.", names, "sheet")
    return sheet if isinstance(sheet, str) and sheet in found else found[0]


def _damaged(file: str, error: BaseException) -> InputError:
    return InputError(f"{file} is a damaged workbook ({error!s:.100}). Save it again, or as CSV.")


def _measured(content: bytes, file: str) -> tuple[bytes, bool]:
    """The workbook packed anew if it is within the limits, and whether it shows percentages."""
    packed, percent = io.BytesIO(), False
    longest = shared = cells = 0
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(packed, "w") as new:
            parts = {part.filename: part for part in old.infolist()}
            if "xl/workbook.xml" not in parts:
                raise InputError(
                    f"{file} is an archive, but not an xlsx workbook. Unpack it, or save the "
                    "table as xlsx or CSV."
                )
            size = sum(part.file_size for part in parts.values())
            limits.refuse_above(limits.WORKBOOK_BYTES, size, f"Unpacked bytes in {file}", _REMEDY)
            for name, part in parts.items():
                if not name.lower().endswith((".xml", ".rels")) or name == "content.xml":
                    continue
                with old.open(part) as member:
                    xml = member.read(part.file_size)
                if b"sheetData" in xml:
                    cells += _extent(xml)
                    shared += len(re.findall(rb"""t\s*=\s*["']s["']""", xml))
                    # calamine gives an error such as #DIV/0! as an empty cell; as text it shows.
                    xml = xml.replace(b' t="e"', b' t="str"')
                if "sharedstrings" in name.lower():
                    longest = max(longest, *map(len, re.split(_TAG % b"si", xml)[1:]), 0)
                    xml = re.sub(rb"""(uniqueCount|count)\s*=\s*["'][^"'<>]*["']""", b"", xml)
                percent |= name == "xl/styles.xml" and bool(_PERCENT.search(xml))
                new.writestr(name, xml)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, ValueError, RuntimeError, EOFError, OSError) as error:
        raise _damaged(file, error) from None
    limits.refuse_above(
        limits.WORKBOOK_CELLS, cells, f"Cells from A1 to the last used in {file}", _REMEDY
    )
    what = f"Bytes of text that {file} may unpack to"
    limits.refuse_above(4 * limits.WORKBOOK_BYTES, longest * shared, what, _REMEDY)
    return packed.getvalue(), percent


def _extent(xml: bytes) -> int:
    """At least the number of cells between A1 and the last row and column that hold a value."""
    xml = re.sub(rb'<c r="[A-Z]+\d+"(?: s="\d+")?/>|<row [^<>]*/>', b"", xml)  # only formatted
    height = width = 0
    letters = set()
    for match in _PLACE.finditer(xml):
        letters.add(match[1])
        height = max(height, int(match[2][:18] or 0))
    for column in letters:
        places = enumerate(reversed(column.upper().replace(b"$", b"")[:12]))
        width = max(width, sum((letter - 64) * 26**power for power, letter in places))
    # A row or a cell that does not start with its place follows the one before it.
    unplaced = re.compile(_TAG % b"c" + rb'(?! r="[A-Z])')
    height += len(re.findall(_TAG % b"row" + rb'(?! r="\d)', xml))
    if unplaced.search(xml):
        width += max(len(unplaced.findall(row)) for row in re.split(rb"</(?:\w+:)?row>", xml))
    return height * width
