"""Tables in xlsx, xls, xlsb and ods workbooks.

calamine reserves memory for whatever a workbook claims to hold, and a failure to get it ends the
process. So an xlsx workbook is measured first, and the others are read in a process of their own.
"""

import io
import json
import lzma
import subprocess
import sys
import zipfile
import zlib
from typing import BinaryIO

import numpy as np

from fatiguekit import check, limits
from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.files.faults import naming, unreadable, unsupported, warn_about
from fatiguekit.files.formats import Options, Table, ask, listed
from fatiguekit.files.formats.cells import is_number, notation_of, tidy
from fatiguekit.files.formats.layout import FileRow, build_columns, find_headings, find_layout
from fatiguekit.files.formats.margins import FOOTER_ROWS, Margins
from fatiguekit.files.formats.workbook import _sheets, _xlsx
from fatiguekit.files.formats.workbook._xlsx import REMEDY, WorkbookSurvey

OPTIONS = ("sheet", "decimal")
_HEAD_ROWS = 1500
_OLE = b"\xd0\xcf\x11\xe0"
_WORKBOOKS = {"xl/workbook.xml": "xlsx", "xl/workbook.bin": "xlsb", "content.xml": "ods"}
_ARCHIVES = {"word/": "a Word document", "ppt/": "a PowerPoint file", "Index/": "a Numbers file"}
_ZIP_FAULTS = zipfile.BadZipFile, zlib.error, lzma.LZMAError, ValueError, RuntimeError, EOFError
Rows = list[tuple[int, list[str | float]]]


def recognises(head: bytes) -> bool:
    return head.startswith((b"PK\x03\x04", b"PK\x05\x06", _OLE))


def read(stream: BinaryIO, file: str, options: Options) -> Table:
    sheet = options.sheet
    if sheet is not None and not isinstance(sheet, str):
        with naming(file):
            sheet = check.one_whole("sheet", sheet, least=0)
    kind, survey, found = _read_workbook(stream.read(), file, sheet)
    what = f"Cells from A1 to the last used in {file}"
    limits.refuse_above(limits.WORKBOOK_CELLS, found["cells"], what, REMEDY)
    if sheet is not None and not found["sheets"]:
        raise ask(file, f"{file} has no sheet {sheet!r:.60}.", found["titles"], "sheet")
    sheets = {title: rows for title, rows in found["sheets"].items() if _has_numbers(rows)}
    if len(sheets) > 1:
        raise ask(file, f"{file} has {len(sheets)} sheets with numbers.", list(sheets), "sheet")
    title, rows = next(iter(sheets.items()), ("", []))
    read_as = {"Format": f"{kind} workbook", "Sheet": title}
    if others := [other for other in found["titles"] if other != title]:
        read_as["Sheets not used"] = listed(others)
    if survey.has_hidden_rows:
        read_as["Hidden rows"] = "any that a filter hides are read too"
    if survey.strays:
        message = f"cells far from all others were not read: {listed(survey.strays)}."
        warn_about(file, f"{message} Delete them, or move them into the table.", code="stray-cells")
    table = _table(rows, file, f"{kind} workbook", options.decimal, read_as)
    for column in table.columns:
        if column.unit == "%" and survey.has_percent:
            if kind == "xlsx" or all(abs(c) <= 1 for c in column.cells if isinstance(c, float)):
                warn(
                    DataWarning,
                    f"{file} {'has' if kind == 'xlsx' else 'may have'} cells formatted as "
                    "percentages. One that shows 0.2% is read as 0.002, so check the size of the "
                    "column whose unit is %.",
                    code="unclear-unit",
                )
            break
    return table


def _has_numbers(rows: Rows) -> bool:
    return any(is_number(str(c).strip()) for _, row in rows[:_HEAD_ROWS] for c in row if c != "")


def _table(rows: Rows, file: str, kind: str, decimal: str | None, read_as: dict[str, str]) -> Table:
    """The table in a sheet's rows, less its titles and footer."""
    rows = [(n, [c and tidy(c) if isinstance(c, str) else c for c in row]) for n, row in rows]
    rows = [(n, cells) for n, cells in rows if cells.count("") < len(cells)]

    def as_texts(some: Rows) -> list[FileRow]:
        return [
            FileRow(n, list(map(str, c)), str(c[0]).startswith("# ") and not any(c[1:]))
            for n, c in some
        ]

    layout = find_layout(as_texts(rows[:_HEAD_ROWS]), file)
    headings, header_rows = find_headings(layout, file)
    rows = [(n, cells) for n, cells in rows if n >= layout.data[0].number]
    margins = Margins(layout, file)
    margins.without_repeats(as_texts([r for r in rows if isinstance(r[1][layout.valued[0]], str)]))
    margins.without_footer(as_texts(rows[-FOOTER_ROWS - 1 :]))
    note, skipped = margins.summary(header_rows)
    rows = [(n, cells) for n, cells in rows if n not in skipped]
    typed = ((n, cells[place]) for n, cells in rows for place in layout.valued)
    notation = notation_of(((n, c) for n, c in typed if isinstance(c, str)), decimal, file)
    cells = list(np.array([cells for _, cells in rows], dtype=object).T)
    columns = build_columns(file, headings, cells, [n for n, _ in rows], notation)
    return Table(file, kind, columns, read_as | note, skipped=skipped)


def _read_workbook(
    content: bytes, file: str, sheet: str | int | None
) -> tuple[str, WorkbookSurvey, _sheets.SheetCells]:
    """The kind of workbook, what a survey of it found, and the cells of its sheets."""
    survey = WorkbookSurvey(has_percent=True)  # only xlsx is surveyed, so the others may have them
    if content.startswith(_OLE):
        return "xls", survey, _read_in_subprocess(content, len(content), file, sheet)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            kind = _kind_of(archive.namelist(), file)
            size = sum(part.file_size for part in archive.infolist())
            limits.refuse_above(limits.WORKBOOK_BYTES, size, f"Unpacked bytes in {file}", REMEDY)
            if kind == "xlsx":
                survey = _xlsx.survey(archive, file)
    except InputError:
        raise
    except (*_ZIP_FAULTS, OSError) as error:
        raise _damaged(file, error) from None
    if kind != "xlsx":
        return kind, survey, _read_in_subprocess(content, size, file, sheet)
    try:
        return kind, survey, _sheets.read_sheets(survey.content, sheet, limits.WORKBOOK_CELLS)
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        raise _damaged(file, error) from None


def _kind_of(parts: list[str], file: str) -> str:
    """The kind of workbook that a zip archive is, by the names of its parts."""
    for part, kind in _WORKBOOKS.items():
        if part in parts:
            return kind
    if parts and all(part.endswith(".npy") for part in parts):
        raise unsupported(f"{file} is a numpy npz archive. Save one array, by numpy.save.")
    for folder, kind in _ARCHIVES.items():
        if any(part.startswith(folder) for part in parts):
            raise unsupported(f"{file} is {kind}. Save the table as xlsx or CSV.")
    raise unsupported(
        f"{file} is a zip archive, not a workbook. Unpack it, and give the file inside."
    )


def _read_in_subprocess(
    content: bytes, size: int, file: str, sheet: str | int | None
) -> _sheets.SheetCells:
    """Read in a process whose memory is in proportion to the workbook's unpacked `size`."""
    memory = min(limits.WORKBOOK_MEMORY, 300_000_000 + 60 * size)
    task = json.dumps([sheet, limits.WORKBOOK_CELLS, memory])
    command = [sys.executable, "-P", _sheets.__file__, task]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=600, check=True)
    except subprocess.SubprocessError:
        raise InputError(
            f"{file} cannot be read within the limit of {memory // 10**6:,} MB of memory. Delete "
            f"any stray cell far from the table. Or: {REMEDY}",
            code="over-limit",
        ) from None
    answer: _sheets.SheetCells | str = json.loads(done.stdout)
    if isinstance(answer, str):
        if "password" in answer.casefold():
            raise unreadable(f"{file} has a password. Save it without one.")
        if "cell limit" in answer.casefold():
            raise InputError(
                f"{file} spans too many cells. Delete any stray cell far from the table.",
                code="over-limit",
            )
        raise _damaged(file, answer)
    return answer


def _damaged(file: str, error: object) -> InputError:
    return unreadable(
        f"{file} is a damaged workbook, or another kind of document ({error!s:.100}). Save it "
        "again, or as CSV."
    )
