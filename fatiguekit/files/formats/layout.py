"""Where the data begin in rows of cells, and which rows above them give names and units."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fatiguekit import units
from fatiguekit.files.faults import refuse_size, unreadable, warn_about
from fatiguekit.files.formats._table import Column
from fatiguekit.files.formats.cells import (
    Notation,
    around_number,
    holds_value,
    is_hole,
    is_number,
    is_value,
)
from fatiguekit.headings import bare_unit, split_heading

SUMMARY = re.compile(
    r"(totals?|sum|mean|average|avg|median|std?\.? ?dev|std|standard deviation|count)[.:]?", re.I
)


class FileRow(NamedTuple):
    """One row of cells as texts, with its `number` in the file."""

    number: int
    cells: list[str]
    comment: bool = False

    def at(self, place: int) -> str:
        """The cell at this place, or an empty one beyond the row's end."""
        return self.cells[place] if place < len(self.cells) else ""

    @property
    def width(self) -> int:
        """The number of cells up to the last that holds something."""
        return max((place + 1 for place, cell in enumerate(self.cells) if cell), default=0)


@dataclass(frozen=True)
class Layout:
    """Where a table begins: the rows `above` its data, and the rows from the first of `data` on."""

    above: list[FileRow]
    data: list[FileRow]
    valued: list[int]
    """The places of the columns that hold numbers or time stamps."""


def find_layout(rows: list[FileRow], file: str) -> Layout:
    """Part the first rows of a file, blank ones left out, into a heading and data.

    A doubtful row counts as data, where it leads to a message, and is never dropped unseen.
    """
    refuse_size(file, 1, max((len(row.cells) for row in rows), default=0))
    live = [row for row in rows if not row.comment]
    filled = [row for row in live if any(map(holds_value, filter(None, row.cells)))]
    if not filled:
        raise unreadable(f"{file} holds no rows of numbers. Check that it was saved in full.")
    late = filled[len(filled) // 2 :][-min(50, 2 + 2000 // len(filled[-1].cells)) :]
    votes: Counter[int] = Counter()
    for row in late:
        for place, cell in enumerate(row.cells):
            if not is_hole(cell):
                votes[place] += 2 if holds_value(cell) else -1
    valued = sorted(place for place, vote in votes.items() if vote > 0)
    valued = valued or [place for place, cell in enumerate(late[-1].cells) if holds_value(cell)]
    places = set(valued)

    def is_clean(row: FileRow) -> bool:
        cells = [c for p, c in enumerate(row.cells) if p in places and not is_hole(c)]
        return bool(cells) and all(map(holds_value, cells))

    start = _header_after_details(live, valued)
    start = next((i for i in range(start, len(live)) if is_clean(live[i])), live.index(filled[0]))
    top = start
    while top and _may_be_data(live[top - 1], places):
        top -= 1
    named = top
    while named and not any(live[named - 1].at(place) for place in valued):
        named -= 1  # under a header, "A1,,failed" is a specimen whose number is missing
    if named and _is_header(live[named - 1], valued):
        top = next(i for i in range(named, top + 1) if i == top or live[i].at(0) not in ("", "-"))
    else:
        # With no names above them, doubtful rows are details set apart, or themselves the names.
        apart = [i for i in range(top + 1, start + 1) if _is_set_apart(live, i)]
        top = max([top, *(i - _heads_matrix(live[i - 1]) for i in apart)])
        if _are_levels(live[top], live[top + 1 : top + 2]):
            top += 1
    first = live[top].number
    above = [row for row in rows if row.number < first]
    # One stray cell makes no column, and a column that ends early still is one.
    usual = [p for p in valued if 2 * sum(bool(row.at(p)) for row in late) > len(late)]
    early = [place for place, cell in enumerate(live[top].cells) if is_number(cell)]
    return Layout(above, live[top:], sorted({*usual, *early}) or valued)


def _may_be_data(row: FileRow, places: set[int]) -> bool:
    """Whether a row just above the clean ones may be data with a fault in it."""
    cells = [cell for place, cell in enumerate(row.cells) if place in places]
    if any(map(is_value, cells)):
        return True
    holes = all(map(is_hole, cells))
    if holes:
        dashes = set(row.cells) - {""} == {"-"}  # a row of units, each of which is none
        return not dashes and (any(cells) or not any(row.cells))
    return all(is_hole(cell) or holds_value(cell) for cell in cells)


def _is_set_apart(rows: list[FileRow], index: int) -> bool:
    """Whether the row before this one is a line of details, set off by a gap or a colon."""
    before = rows[index - 1]
    worded = bool(before.at(0)) and not is_hole(before.at(0))
    apart = rows[index].number > before.number + 1 or before.at(0).endswith((":", "="))
    return worded and not holds_value(before.at(0)) and apart


def _heads_matrix(row: FileRow) -> bool:
    """Whether a row is the top of a range-mean matrix, which its reader looks for in the data."""
    cornered = re.search(r"\b(range|amplitude)", row.at(0), re.I)
    return bool(cornered) and row.width > 2 and all(map(is_number, row.cells[1 : row.width]))


def _are_levels(row: FileRow, below: list[FileRow]) -> bool:
    """Whether a row such as "21 ksi, 26 ksi" names columns of bare numbers."""
    parts = [around_number(cell) for cell in row.cells if cell]
    levels = bool(parts) and all(part and units.is_unit(part[2]) for part in parts)
    return levels and bool(below) and all(is_number(c) for c in below[0].cells if c)


def _is_header(row: FileRow, valued: list[int]) -> bool:
    """Whether a row has words over the columns of values. An index may go without."""
    cells = [row.at(place) for place in valued if place or row.at(0) or len(valued) == 1]
    words = sum(bool(re.search(r"[^-=_+*\s]", c)) and not is_value(c) for c in cells)
    return 2 * words > len(cells) and not any(map(is_value, cells))


def _header_after_details(rows: list[FileRow], valued: list[int]) -> int:
    """The index of a row of names that follows details such as "Rate, 100"; 0 if none does."""
    found = 0
    for index, row in enumerate(rows[:-1][:200]):
        if index and row.width > 1 and _is_header(row, valued):
            apart = _is_set_apart(rows, index) or rows[index - 1].width < row.width - 1
            repeated = any(row.cells == earlier.cells for earlier in rows[:index])
            if apart and not repeated and not any(map(holds_value, row.cells)):
                found = index
        elif (row.width > 2 or holds_value(row.at(0))) and any(map(holds_value, row.cells)):
            break
    return found


def _is_units(row: FileRow) -> bool:
    """Whether a row holds the columns' units."""
    cells = [cell for cell in row.cells if cell]
    known = [bare_unit(cell) != cell or units.is_unit(cell) for cell in cells]
    named = any(split_heading(cell[:200])[0] != cell for cell in cells if not units.is_unit(cell))
    return any(known) and (all(known) or (not named and 2 * sum(known) >= len(known)))


def _may_be_names(upper: FileRow, lower: FileRow) -> bool:
    """Whether the row above the one taken for names is as likely to hold them."""
    if upper.comment or upper.number + 1 < lower.number or upper.width != lower.width:
        return False
    above, below = (split_heading(row.at(0)[:200])[1] for row in (upper, lower))
    return upper.width > 1 or (units.is_unit(above) and not below)


def find_headings(layout: Layout, file: str) -> tuple[list[str], list[int]]:
    """Each column's heading with its unit, if there is a header, and the rows that they are in."""
    near = [row for row in layout.above if re.search(r"[^-=_+*#`\s]", "".join(row.cells))][-4:]
    full = [row for row in near if _is_header(row, layout.valued)]
    full = [row for row in full if not row.comment] or full
    last = [row for row in near if not row.comment][-1:]
    for row in last:
        if not full and row.width > 1 and not any(map(is_value, row.cells)):
            full = last
    if not full:
        return [], []
    names = full[-1]
    if len(full) > 1 and _is_units(names) and full[-2].width >= names.width - 1:
        names = full[-2]
    elif len(full) > 2 and _is_units(full[-2]) and full[-3].width == names.width:
        names = full[-3]  # below the units, a logger may say how each channel was sampled
    elif len(full) > 1 and _may_be_names(full[-2], names):
        warn_about(
            file,
            f"the names are taken from row {names.number}, and row {full[-2].number} is "
            "not used. If that is wrong, give the file one row of names.",
            code="unclear-header",
        )
    if len(names.cells) <= layout.valued[-1]:
        if names.comment:
            return [], []
        raise unreadable(
            f"{file}, row {names.number}: there are {len(names.cells)} names, but the rows below "
            f"have {layout.valued[-1] + 1} columns. Name every column, or start the row with # if "
            "it is a title. With decimal commas, part the columns by semicolons."
        )
    below = [row for row in near if row.number > names.number and _is_units(row)]
    headings = []
    for place, name in enumerate(names.cells):
        unit = bare_unit(below[0].at(place)) if below else ""
        stated = split_heading(name[:200])[1]
        if units.is_unit(unit) and units.is_unit(stated) and stated.casefold() != unit.casefold():
            warn_about(
                file,
                f"{name!r} has {unit!r} below it, which is taken as its unit.",
                code="unclear-unit",
            )
        headings.append(f"{name} ({unit})" if unit and unit != stated else name)
    used = [names.number, *(row.number for row in below[:1])]
    titles = [row for row in near if row.number == names.number - 1 and not row.comment]
    repeated = len(set(filter(None, headings))) < sum(map(bool, headings))
    if titles and repeated and 1 < sum(map(bool, titles[0].cells)) < names.width:
        return _under_titles(titles[0], headings), [titles[0].number, *used]
    return headings, used


def _under_titles(titles: FileRow, headings: list[str]) -> list[str]:
    """The headings, each after the merged title above it, to tell apart those that repeat."""
    title, prefixed = "", []
    for place, heading in enumerate(headings):
        title = titles.at(place) or title
        unit = units.is_unit(heading) and len(heading) > 1
        joined = f"{title} ({heading})" if unit else f"{title} {heading}"
        prefixed.append(joined if title and heading else heading)
    return prefixed


def build_columns(
    file: str,
    headings: Sequence[str],
    cells: Sequence[NDArray[Any]],
    rows: Sequence[int] | NDArray[np.int64],
    notation: Notation,
) -> tuple[Column, ...]:
    """Make columns whose names differ. Those with neither a heading nor content are left out."""
    padded = [" ".join(heading.split())[:200] for heading in headings] + [""] * len(cells)
    kept = [(h, c) for h, c in zip(padded, cells, strict=False) if h or not is_empty(c)]
    kept = kept or [("", cells[0])]
    split = [split_heading(heading) for heading, _ in kept]
    uses = Counter(name for name, _ in split)
    columns = []
    for place, ((heading, content), (name, unit)) in enumerate(zip(kept, split, strict=True), 1):
        if not name or uses[name] > 1:
            name = f"{name}, column {place}".removeprefix(", ")
        unit = unit or _unit_in_cells(content)
        columns.append(Column(name, unit, heading, file, content, rows, notation))
    first = columns[0]
    for index in range(max(1, len(first) - 5), len(first)):
        if SUMMARY.fullmatch(str(first.cells[index])):
            raise first.error(index, f"{first.cells[index]!r} sums up the data. Delete the row.")
    return tuple(columns)


def is_empty(cells: NDArray[Any]) -> bool:
    """Whether every cell is an empty text or NaN."""
    if cells.dtype == object:
        return not any(cell != "" and cell == cell for cell in cells)
    return bool(np.isnan(cells[:1]).all() and np.isnan(cells).all())


def _unit_in_cells(cells: NDArray[Any]) -> str:
    """The unit, if the same one is typed after every number."""
    found = set()
    for cell in cells:
        if not isinstance(cell, str):
            return ""
        if not is_hole(cell):
            found.add((around_number(cell) or ("", "", ""))[2])
            if len(found) > 1 or "" in found:
                return ""
    return next(filter(units.is_unit, found), "")
