"""A table of named columns, which knows the row of the file that each cell came from."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatiguekit import check, units
from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array
from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.files.faults import naming, warn_about
from fatiguekit.files.formats.cells import (
    Notation,
    around_number,
    holds_value,
    is_hole,
    is_number,
    is_stamp,
    tidy,
)
from fatiguekit.headings import split_heading
from fatiguekit.messages import Key, Question, Wording

_LABELS = re.compile(
    r"(specimen|sample|test|row|record|scan|point|line)?( ?(no|nr|num|number|id|index))?|idx|i"
)


class ChooseColumn(InputError):
    """Several columns could be meant. Pass one of `columns` as the keyword named `argument`.

    Args:
        message: what to choose, in words.
        columns, argument: the names to choose from, and the reader's keyword for the choice.

    >>> import fatiguekit as fk
    >>> import pandas as pd
    >>> try:
    ...     fk.read_history(pd.DataFrame({"Left": [5, -3, 9], "Right": [2, 7, 1]}))
    ... except ChooseColumn as error:
    ...     print(error.argument, error.columns)
    column ['Left', 'Right']
    """

    def __init__(
        self, message: Wording, columns: Iterable[str] = (), argument: str = "column"
    ) -> None:
        super().__init__(message, code="ambiguous-file", key=argument)
        self.columns = list(columns)
        self.argument = argument


@dataclass(frozen=True)
class Options:
    """The reader's arguments that say how to open a file. Each format uses some of them."""

    sheet: str | int | None = None
    decimal: str | None = None
    encoding: str | None = None


def ask(file: str, problem: Wording, names: Sequence[str], argument: str) -> ChooseColumn:
    """An error that asks for one of `names` as the reader's `argument`. `problem` names `file`."""
    error = ChooseColumn((problem, " ", Question(argument, tuple(names))), names, argument)
    error.restate(replace(error.notice, file=file))
    return error


def listed(names: Sequence[str]) -> str:
    """The names as one text, cut short if they are very many."""
    return ", ".join(names[:200]) + (f" and {len(names) - 200:,} more" if names[200:] else "")


def _words(text: str) -> str:
    """The text as lower-case words between single spaces: "maxStress_1" gives "max stress 1"."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", units.plain(text))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", spaced.casefold()))


@dataclass(frozen=True, eq=False)
class Column:
    """One column. `heading` is as the file has it, unit included, and empty if there is none."""

    name: str
    unit: str
    heading: str
    file: str
    cells: NDArray[Any] = field(repr=False)
    """An array of floats, or of objects of which each is a float or a text."""
    rows: Sequence[int] | NDArray[np.int64] = field(repr=False)
    notation: Notation = field(default_factory=Notation, repr=False)

    def __len__(self) -> int:
        return self.cells.size

    def says(self, *keywords: str) -> bool:
        """Whether the heading holds one of these words or phrases, in any letter case."""
        return bool(self.heading) and any(f" {_words(k)} " in self._spellings for k in keywords)

    @cached_property
    def _spellings(self) -> str:
        """The heading's words, both with and without a break at each capital letter."""
        return f" {_words(self.heading)} | {_words(self.heading.lower())} "

    def is_called(self, *names: str) -> bool:
        """Whether the whole name is one of these, letter case and punctuation aside."""
        return _words(self.name).replace(" ", "") in names

    @cached_property
    def is_numeric(self) -> bool:
        """Whether it is meant to hold numbers, though some cells may be faulty."""
        if self.cells.dtype != object:
            return not np.isnan(self.cells[:1]).all() or not np.isnan(self.cells).all()
        texts = self._sampled_texts
        count = sum(holds_value(t) and not is_stamp(t) for t in texts)
        return count > 0 and 2 * count >= len(texts)

    @cached_property
    def is_stamps(self) -> bool:
        """Whether it holds dates or times of day."""
        texts = self._sampled_texts if self.cells.dtype == object else []
        return 2 * sum(map(is_stamp, texts)) > len(texts)

    @property
    def is_label(self) -> bool:
        """Whether its heading says that it only numbers the rows or the specimens."""
        return bool(self.heading) and not self.unit and bool(_LABELS.fullmatch(_words(self.name)))

    @cached_property
    def may_number_the_rows(self) -> bool:
        """Whether its cells are whole numbers that look like those of rows, and not like counts.

        Such numbers rise; or all differ and lie close together, as in a table that was sorted; or
        run 1, 2, 3, 1, 2, 3, as the specimens at each level do. Under "n" they must rise.
        """
        values = [self.notation.number(t) if isinstance(t, str) else t for t in self.cells.tolist()]
        whole = [value for value in values if value is not None and value % 1 == 0]
        if len(whole) < max(2, len(self)):
            return False
        rises = all(a < b for a, b in pairwise(whole))
        is_shuffled = len(set(whole)) == len(whole) and max(whole) - min(whole) < 2 * len(whole)
        restarts = whole.count(2) > 1 and all(b in (1, a + 1) for a, b in pairwise([0, *whole]))
        return rises or ((is_shuffled or restarts) and not self.is_called("n"))

    @property
    def numbers_the_rows(self) -> bool:
        """Whether it may number the rows and, if it is headed "number" as counts may be, rises."""
        if self.may_number_the_rows and self.is_called("number"):
            return bool(np.all(np.diff(self.numbers()) > 0))
        return self.may_number_the_rows

    @cached_property
    def _sampled_texts(self) -> list[str]:
        """The texts of about a hundred cells from all over the column, holes left out."""
        spread = self.cells[:: max(1, len(self) // 100)]
        texts = map(_cell_text, [*self.cells[: 100 * (len(self) > 200)], *spread])
        return [text for text in texts if not is_hole(text)]

    @property
    def filled(self) -> int:
        """The number of cells before the empty ones that pad a short column."""
        size = len(self)
        while size and is_hole(text := _cell_text(self.cells[size - 1])) and text[:1] != "#":
            size -= 1
        return size

    def texts(self) -> list[str]:
        """Each cell as text. A number has all its digits, and NaN is empty."""
        stop_if_cancelled()
        return [_cell_text(cell) for cell in self.cells.tolist()]

    def holes(self) -> NDArray[np.bool_]:
        """Which cells are empty, or hold a mark for a missing value."""
        return np.array(list(map(is_hole, self.texts())), bool)

    def first(self, count: int) -> "Column":
        """The column with only its first `count` cells."""
        return replace(self, cells=self.cells[:count])

    def numbers(self, *, allow_holes: bool = False) -> Array:
        """The cells as finite numbers. A hole is an error, or NaN if holes are allowed."""
        if self.cells.dtype == object:
            values = np.array([self._number(*pair) for pair in enumerate(self.cells.tolist())])
        else:
            values = np.asarray(self.cells, dtype=np.float64)
        if not np.isfinite(values if self.cells.dtype == object else self.extremes).all():
            self.require(~np.isinf(values), "a finite number")
            if not allow_holes and np.isnan(values).any():
                problem = "the number is missing. Fill it in, or delete the row."
                raise self.error(int(np.argmax(np.isnan(values))), problem)
        return values

    @cached_property
    def extremes(self) -> tuple[float, float]:
        """The least and the greatest of a column of floats; NaN if it has holes or texts."""
        if self.cells.dtype == object or not len(self):
            return np.nan, np.nan
        pieces = (self.cells[at : at + 2**15] for at in range(0, len(self), 2**15))  # for the cache
        ends = np.array([(piece.min(), piece.max()) for piece in pieces])
        return ends.min(), ends.max()

    def _number(self, index: int, cell: str | float) -> float:
        """The number in one cell, or NaN for a hole. Any other text is an error."""
        stop_if_cancelled()
        if not isinstance(cell, str):
            return cell
        if (value := self.notation.number(cell)) is not None:
            return value
        if is_hole(cell):
            return np.nan
        before, number, after = around_number(cell) or ("", "", "")
        own_unit = not before and after.casefold() == units.plain(self.unit).casefold()
        if own_unit and (value := self.notation.number(number)) is not None:
            return value
        remedy: Wording = "Correct the cell, or delete the row."
        if is_number(cell):
            taken = f'The decimal mark was taken to be "{self.notation.decimal}"'
            remedy = f"{taken}: use one throughout, or give ", Key("decimal"), "."
        elif before == "(" or after == "-":
            remedy = "Write a negative number with a minus sign before it."
        raise self.error(index, f"{cell!r:.60} is not a number. ", remedy)

    def require(
        self, good: ArrayLike, rule: str, remedy: Wording = "Correct it, or delete the row."
    ) -> None:
        """Refuse the first cell where `good` is false: "... must be {rule}"."""
        if not np.all(good):
            index = int(np.argmin(good))
            shown = _cell_text(self.cells[index]) or "an empty cell"
            raise self.error(index, f"{shown:.60} must be {rule}. ", remedy)

    def where(self, index: int) -> str:
        """The file, row and column of one cell, as a message names them."""
        return f"{self.file}, row {self.rows[index]}, {self.title}"

    @property
    def title(self) -> str:
        """The column as a message names it."""
        return f"column {self.name!r}" if self.heading else self.name

    def error(self, index: int, *problem: Wording) -> InputError:
        """An error about one cell, to be raised, that names its file, row and column."""
        return InputError(f"{self.where(index)}: ", problem, code="bad-cell", file=self.file)

    def warn_at(self, index: int, *wording: Wording, code: str) -> None:
        """Give a warning about one cell, that names its file, row and column."""
        warn(DataWarning, f"{self.where(index)}: ", wording, code=code, file=self.file)

    def warn(self, *wording: Wording, code: str, key: str = "") -> None:
        """Give a warning whose subject is this column, and whose `wording` follows its title."""
        warn_about(self.file, f"{self.title} ", wording, code=code, key=key)


def _cell_text(cell: str | float) -> str:
    if isinstance(cell, str):
        return cell
    return "" if np.isnan(cell) else repr(float(cell)).removesuffix(".0")


@dataclass(frozen=True, eq=False)
class Table:
    """Equally long columns, in a file of the format that `kind` names.

    Attributes:
        read_as: what was understood of the file, in words.
        sample_rate_hz: the rate, if the file itself states one.
        skipped: the words of titles and footers by their row. A repeated header has none.
        unread: the names of the file's items that could not be read as columns.
        places: for a pandas table, the place here of the column that pandas knows by each number.
        is_in_order: false for a pandas table whose rows are not in the order of its index.
    """

    file: str
    kind: str
    columns: tuple[Column, ...]
    read_as: dict[str, str]
    sample_rate_hz: float | None = None
    skipped: dict[int, str] = field(default_factory=dict)
    unread: Sequence[str] = ()
    places: dict[int, int] | None = None
    is_in_order: bool = True

    def __len__(self) -> int:
        return len(self.columns[0])

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def column(self, key: str | int, argument: str = "column") -> Column:
        """The column with this name or heading, in any letter case, or at this index from 0."""
        if isinstance(key, str):
            wanted = tidy(key).casefold()
            found = [c for c in self.columns if c.name == key] or [
                c for c in self.columns if wanted and wanted in _names_of(c)
            ]
        else:
            with naming(self.file):
                index = check.one_whole(argument, key, least=0)
            index = index if self.places is None else self.places.get(index, len(self.columns))
            found = list(self.columns[index : index + 1])
        if len(found) == 1:
            return found[0]
        problem = f"{self.file} has {'more than one' if found else 'no'} column {key!r:.60}."
        raise ask(self.file, problem, [c.name for c in found] or self.names, argument)

    def rows_where(self, keep: NDArray[np.bool_]) -> "Table":
        """The table with only the rows in which `keep` is true."""
        rows = np.asarray(self.columns[0].rows)[keep]
        columns = tuple(replace(c, cells=c.cells[keep], rows=rows) for c in self.columns)
        return replace(self, columns=columns)

    def matching(self, *keywords: str) -> list[Column]:
        """The columns whose headings hold one of these words or phrases."""
        return [column for column in self.columns if column.says(*keywords)]

    def data_columns(self, exclude: Collection[Column | None] = ()) -> list[Column]:
        """The columns of numbers, less those that only number the rows if there are others."""
        numeric = [c for c in self.columns if c not in exclude and c.is_numeric]
        return [column for column in numeric if not column.is_label] or numeric

    def find(
        self,
        role: str,
        key: str | int | None = None,
        *,
        keywords: Sequence[str] = (),
        argument: str = "column",
        exclude: Collection[Column | None] = (),
    ) -> Column:
        """The one column of numbers that holds `role`, a noun for messages such as "stress".

        It is the user's `key` if given, else the only one whose heading holds a keyword, else the
        only one that is not excluded. Otherwise ChooseColumn is raised.
        """
        if key is not None:
            return self.column(key, argument)
        numeric = self.data_columns(exclude)
        return self.only([c for c in numeric if c.says(*keywords)] or numeric, role, argument)

    def only(self, candidates: Sequence[Column], role: str, argument: str) -> Column:
        """The single candidate, or an error that lists them."""
        if len(candidates) == 1:
            return candidates[0]
        if candidates:
            problem = f"{self.file} has {len(candidates)} columns that could hold the {role}."
            raise ask(self.file, problem, [column.name for column in candidates], argument)
        remedy = "check the separators" if self.places is None else "name the index, if it is that"
        raise InputError(
            f"{self.file} has no column of numbers for the {role}. Its columns were read as: "
            f"{', '.join(map(repr, self.names)):.600}. Add one, or {remedy}.",
            code="missing-column",
            key=argument,
            file=self.file,
        )


def _names_of(column: Column) -> list[str]:
    """The column's name, and its heading with and without the unit, in lower case."""
    return [t.casefold() for t in (column.name, column.heading, split_heading(column.heading)[0])]
