"""The rows of a report that are not data: its titles, a header that comes again, and a footer."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from fatiguekit.files.faults import unsupported
from fatiguekit.files.formats.cells import Notation, holds_value, is_hole, is_value
from fatiguekit.files.formats.layout import SUMMARY, FileRow, Layout

FOOTER_ROWS = 50
_PAGE = re.compile(r"\W*page( (of|von|/) \d+)?\W*")
_NUMERAL = re.compile(r"[-+.\d].*\d")


@dataclass(frozen=True)
class Margins:
    """Takes such rows out of a table, and remembers them.

    `spaced` is true where spaces part the cells.
    """

    layout: Layout
    file: str
    spaced: bool = False
    repeats: list[int] = field(default_factory=list)
    footer: list[FileRow] = field(default_factory=list)

    @cached_property
    def _header(self) -> set[str]:
        """The texts of the rows above the data."""
        return {_row_text(row) for row in self.layout.above if not self._is_filled(row)}

    def _is_repeat(self, row: FileRow) -> bool:
        """Whether a row repeats one of the header, or only numbers a page."""
        if is_value(row.at(self.layout.valued[-1])) and self._is_filled(row):
            return False
        return _row_text(row) in self._header or bool(_PAGE.fullmatch(_row_text(row)))

    def without_repeats(self, rows: list[FileRow]) -> list[FileRow]:
        """The rows, less those in which the header comes again."""
        if not self._header:
            return rows
        place = self.layout.valued[0]
        worded = (row for row in rows if not _NUMERAL.fullmatch(row.at(place)))
        found = {row.number for row in worded if self._is_repeat(row)}
        if not found:
            return rows
        self.repeats.extend(sorted(found))
        self._refuse_second_table(rows, found)
        return [row for row in rows if row.number not in found]

    def _refuse_second_table(self, rows: list[FileRow], repeats: set[int]) -> None:
        """Refuse a first column that rose, and starts anew under the header: it is no next page."""
        place, first = self.layout.valued[0], min(repeats)
        numbers = [
            (row.number, Notation().number(row.at(place).replace(",", ".")))
            for row in rows
            if row.number not in repeats
        ]
        before = [value for number, value in numbers if number < first and value is not None]
        after = next((value for number, value in numbers if number > first), None)
        rose = len(before) > 1 and len(self.layout.valued) > 1 and before == sorted(set(before))
        if rose and after == before[0]:
            name = next(row.at(place) for row in rows if row.number == first)
            raise unsupported(
                f"{self.file}, row {first}, column {name!r:.40}: the header comes again, and the "
                "table starts anew. Save each table in a file of its own."
            )

    def without_footer(self, rows: list[FileRow]) -> list[FileRow]:
        """The rows, less the words below the data. A row that may be faulty data stays."""
        start = len(rows)
        while start > max(1, len(rows) - FOOTER_ROWS) and self._is_words(rows[start - 1]):
            start -= 1
        for index in range(start, len(rows)):
            apart = rows[index].number > rows[index - 1].number + 1
            if apart or self._is_sentence(rows[index]):
                self.footer.extend(rows[index:])
                return rows[:index]
        return rows

    def _is_filled(self, row: FileRow) -> bool:
        """Whether a row has a value in every column of values."""
        return all(holds_value(row.at(place)) for place in self.layout.valued)

    def _is_words(self, row: FileRow) -> bool:
        """Whether a row holds words, and no values where the data have theirs."""
        first = row.at(0)
        if holds_value(first) or (SUMMARY.fullmatch(first) and len(row.cells) < 3):
            return False
        if self.spaced:
            return (
                not is_hole(first)
                and not self._is_filled(row)
                and (0 in self.layout.valued or not any(map(is_value, row.cells)))
            )
        cells = [row.at(place) for place in self.layout.valued]
        return not any(map(holds_value, cells)) and not all(map(is_hole, row.cells))

    def _is_sentence(self, row: FileRow) -> bool:
        """Whether a row straight below the data cannot be one of them with its numbers lost."""
        valued = self.layout.valued
        alone = self.spaced or row.width == 1
        worded = not any(map(is_value, row.cells[: valued[-1] + 1]))
        return valued[0] == 0 and len(valued) > 1 and alone and worded

    def summary(self, header_rows: Iterable[int]) -> tuple[dict[str, str], dict[int, str]]:
        """A line for `read_as` on the rows that were left out, and the words of each."""
        used = set(header_rows)
        above = [row for row in self.layout.above if row.number not in used]
        parts = []
        if above:
            parts.append(f"{spans([row.number for row in above])}, above the table")
        if self.repeats:
            parts.append(f"{spans(self.repeats)}, where the header comes again")
        if self.footer:
            words = " ".join(filter(None, self.footer[0].cells))
            rows = spans([row.number for row in self.footer])
            parts.append(f"{rows}, below the table ({words!r:.60})")
        texts = {row.number: " ".join(filter(None, row.cells)) for row in (*above, *self.footer)}
        note = {"Rows not used": "; ".join(parts)} if parts else {}
        return note, texts | dict.fromkeys(self.repeats, "")


def _row_text(row: FileRow) -> str:
    """A row's text, less the number of its page."""
    text = " ".join(filter(None, row.cells)).casefold()
    return re.sub(r"\b(page|seite)[ :=]*\d+", "page", text)


def spans(numbers: Sequence[int]) -> str:
    """The rising row numbers as a short text.

    >>> spans([1, 2, 3, 7])
    '1 to 3, 7'
    """
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number == runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    shown = [f"{first} to {last}" if last > first else str(first) for first, last in runs[:8]]
    return ", ".join(shown) + (f" and others, {len(numbers):,} in all" if runs[8:] else "")
