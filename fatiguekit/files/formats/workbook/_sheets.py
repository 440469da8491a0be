"""The cells of a workbook's sheets, through calamine.

This file also runs as a program, to read a workbook in a process of its own. So it imports nothing
from the package.
"""

import datetime
import io
import json
import sys
from contextlib import suppress
from typing import Any, TypedDict


class SheetCells(TypedDict):
    """The titles of all worksheets, the numbered rows of those read, and a count of their cells."""

    titles: list[str]
    sheets: dict[str, list[tuple[int, list[str | float]]]]
    cells: int


def read_sheets(content: bytes, sheet: str | int | None, most_cells: int) -> SheetCells:
    """The chosen sheet, or else each visible one. It stops once they are past `most_cells`."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    titles = [each.name for each in sheets]
    if sheet is None:
        names = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
    elif isinstance(sheet, str):
        alike = [name for name in titles if name.strip().casefold() == sheet.strip().casefold()]
        names = [sheet] if sheet in alike else alike[:1]
    else:
        names = titles[sheet : sheet + 1]
    found = SheetCells(titles=titles, sheets={}, cells=0)
    for name in names:
        grid = book.get_sheet_by_name(name)
        found["cells"] += grid.height * grid.width
        if found["cells"] > most_cells:
            break
        first = grid.start[0] + 1 if grid.start else 1
        found["sheets"][name] = [
            (number, list(map(_cell, cells)))
            for number, cells in enumerate(grid.to_python(), first)
            if cells.count("") < len(cells)
        ]
    return found


def _cell(value: Any) -> str | float:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return str(value)


def main() -> None:
    """Read a workbook from standard input within a memory limit, and write its cells as JSON."""
    sheet, most_cells, most_bytes = json.loads(sys.argv[1])
    with suppress(ImportError, ValueError, OSError):  # Windows and macOS set no such limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))
    try:
        answer: SheetCells | str = read_sheets(sys.stdin.buffer.read(), sheet, most_cells)
    except MemoryError:
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        answer = str(error)
    sys.stdout.write(json.dumps(answer))


if __name__ == "__main__":
    main()
