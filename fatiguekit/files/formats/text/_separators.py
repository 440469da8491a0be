"""Splitting lines of text into cells: which mark parts them, and which lines are comments."""

import csv
import re
from collections.abc import Iterator

from fatiguekit import units
from fatiguekit.files.faults import ambiguous, unreadable, warn_about
from fatiguekit.files.formats.cells import holds_value, is_number, is_value, tidy
from fatiguekit.files.formats.layout import FileRow, Layout
from fatiguekit.headings import bare_unit, split_heading
from fatiguekit.messages import Option, Setting

NONE = "\x1f"
"""The separator of a file with one column."""
NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
# "#3" numbers a specimen, and "#N/A" or "###" is a cell that a spreadsheet could not show.
_COMMENT = re.compile(r"\s*(#(?!\d|N/?[AV]\b|[A-Z/0]+[!?]|#+[,;\t])#*|%+(?=[ \w])|//|!|```\w*)")
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_END = "\x1e"


def split_rows(lines: list[str], separator: str, first: int, file: str) -> Iterator[FileRow]:
    """The rows that are not blank, numbered from `first` by their line in the file."""
    marks = [_COMMENT.match(line) if line else None for line in lines]
    if separator == " ":
        for number, (line, mark) in enumerate(zip(lines, marks, strict=True), first):
            if cells := _split(line[mark.end() :] if mark else line, " "):
                yield FileRow(number, cells, bool(mark))
        return
    fed = ["\n" if mark else line + "\n" for line, mark in zip(lines, marks, strict=True)]
    reader = csv.reader([*fed, _END], delimiter=separator, skipinitialspace=True)
    index = 0
    try:
        for cells in reader:
            if index == len(lines):
                return
            if not lines[index]:
                index += 1
                continue
            swallowed = lines[index + 1 : reader.line_num]
            if reader.line_num > len(lines) or (swallowed and _are_data(swallowed, separator)):
                raise csv.Error
            cells = list(map(tidy, cells))
            if mark := marks[index]:
                yield FileRow(first + index, _split(lines[index][mark.end() :], separator), True)
            elif any(cells) or (len(cells) == 1 and '"' in lines[index]):
                yield FileRow(first + index, cells)
            index = reader.line_num
    except csv.Error:
        raise unreadable(
            f"{file}, row {first + index}: a quotation mark is not closed, or a cell is far too "
            "long. Correct the row."
        ) from None


def _are_data(lines: list[str], separator: str) -> bool:
    """Whether lines inside quotation marks are rows, as between two ditto marks."""
    return any(map(is_value, "\n".join(lines).rpartition('"')[0].split(separator)[:-1]))


def _split(line: str, separator: str) -> list[str]:
    """One line's cells, without regard to the lines around it."""
    if separator == " ":
        return [tidy(quoted or word) for quoted, word in _WORD.findall(line)]
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        cells = [line]
    return list(map(tidy, cells))


def find_separator(lines: list[str]) -> str:
    """The mark that leaves a value in the most lines. Commas may yet prove to be decimal."""
    lines = [line for line in lines if re.search(r"\d", line) and not _COMMENT.match(line)]
    step = max(1, len(lines) // 30)
    start = [line[:2000] for line in lines[:10]]
    lines = [line[:2000] for line in lines[::step]]
    best, most = NONE, sum(any(map(holds_value, _split(line, NONE))) for line in lines) - 0.5
    for separator in NAMES:
        rows = [cells for line in lines if any(map(holds_value, cells := _split(line, separator)))]
        parted = sum(len(cells) > 1 for cells in rows)
        if separator == " ":
            if 2 * parted > len(rows) and _only_spaces_fit(lines, best, len(rows) - most):
                best = " "
        elif parted and len(rows) > most:
            best, most = separator, len(rows)
    return " " if best == NONE and any(map(_is_several_numbers, start)) else best


def _is_several_numbers(line: str) -> bool:
    cells = _split(line, " ")
    return len(cells) > 1 and all(map(is_number, cells)) and not holds_value(line.strip())


def _only_spaces_fit(lines: list[str], rival: str, lead: float) -> bool:
    """Whether spaces part the cells. They do only where the `rival` leaves cells unread."""
    late = lines[len(lines) // 2 :]
    unread = [c for line in late for c in _split(line, rival) if c and not holds_value(c)]
    if rival == NONE:
        return bool(unread)
    numbers = all(is_number(word) for line in late for word in _split(line, " "))
    return (numbers and bool(unread)) or lead > len(lines) / 2


def commas_are_decimal(layout: Layout, lines: list[str], decimal: str | None, file: str) -> bool:
    """Whether rows such as 12,5 hold one number each and not two."""
    texts = [lines[row.number - 1].strip() for row in layout.data]
    paired = [text for text in texts if "," in text]
    if not paired or 10 * sum(map(is_number, paired)) < 9 * len(paired):
        return False
    names = [cell for row in layout.above[-1:] for cell in row.cells]
    with_unit = len(names) == 2 and len(names[1]) > 1 and split_heading(names[1])[1] == names[1]
    if len(names) > 1 and not (with_unit and not split_heading(names[0])[1]):
        return False
    if decimal:
        return decimal == ","
    if any(text.count(",") > 1 or "." in text for text in paired) and not names:
        if len({text.count(",") for text in texts}) == 1:
            return False
    else:
        counted = [row.at(0) for row in layout.data[:3]] in (["0", "1", "2"], ["1", "2", "3"])
        if len(names) == 1 and not layout.above[-1].comment and not counted:
            return True
    row = next(row for row in layout.data if len(row.cells) > 1)
    raise ambiguous(
        f"{file}, row {row.number}: {paired[0]:.60} may be one number or several. Set ",
        (Setting("decimal", ","), " for one column with decimal commas, or "),
        (Option("decimal", "."), " for several columns."),
    )


def regroup_names(layout: Layout, lines: list[str], file: str) -> Layout:
    """Fit the words above columns that are parted by spaces to those columns.

    "Time (s)  Axial stress" is two names. A row that cannot be fitted is taken as a title.
    """
    widths = max(row.width for row in layout.data), layout.valued[-1] + 1
    fitted = []
    for row in layout.above[-4:]:
        line = lines[row.number - 1][:100_000]
        line = _COMMENT.sub("", line, count=1) if row.comment else line
        joined: list[str] = []
        for word in row.cells:
            if joined and (word.startswith(("(", "[")) or units.is_unit(word)):
                joined[-1] += f" {word}"
            else:
                joined.append(word)
        apart = re.split(r"\s{2,}|\t", line.strip())
        all_units = all(bare_unit(word) != word or units.is_unit(word) for word in row.cells)
        bracketed = not all_units and any(word.startswith(("(", "[")) for word in row.cells)
        ways = (joined, apart) if bracketed else (row.cells, apart, joined)
        if cells := next((way for n in widths for way in ways if len(way) == n), None):
            fitted.append(row._replace(cells=cells))
    if not fitted and layout.above and layout.above[-1].number + 1 == layout.data[0].number:
        warn_about(
            file,
            "these words do not match the columns "
            "below, so no names or units were read. If they are names, part them by two spaces.",
            code="unclear-header",
            row=layout.above[-1].number,
        )
    return Layout(fitted, layout.data, layout.valued)
