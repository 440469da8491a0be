"""The columns that a reader did not use, and the choice of one group of rows.

Every unused column is named in `read_as`. One that may bear on the result also gives a warning.
"""

import re
from collections.abc import Collection, Mapping

import numpy as np

from fatiguekit import units
from fatiguekit.files.faults import warn_about, warn_of_no_effect
from fatiguekit.files.formats import Column, Table, ask, listed
from fatiguekit.files.formats.cells import tidy
from fatiguekit.messages import Key, Wording, listing

_MATERIAL = ("material", "alloy", "grade", "werkstoff", "matériau", "steel")
_SERIES = ("series", "group", "dataset", "data set", "serie", "gruppe")
_CONDITIONS = (
    *("batch", "heat", "lot", "charge", "supplier", "temperature", "temp", "environment", "medium"),
    *("orientation", "direction", "surface", "finish", "treatment", "coating", "condition"),
    *("kt", "notch", "geometry", "detail", "joint", "thickness", "process", "design", "variant"),
    *_MATERIAL,
    *_SERIES,
)
_PLACES = ("channel", "gauge", "gage", "location", "node", "element", "sensor", "station")
_COUNTS = ("count", "counts", "quantity", "qty", "weight", "number", "no of", "anzahl")
_STOPPED = ("suspension", "suspensions", "suspended", "censored", "runout", "runouts", "run out")
_ONE_EACH = "Each row counts as one specimen."
_GIVE_COUNTS = f"{_ONE_EACH} For counts, give ", Key("count_column"), "."
CHOOSE_A_GROUP = "give ", listing(["group_column", "group"]), " to take one."
_POOLED = "The rows are pooled: ", CHOOSE_A_GROUP
_MARKS = re.compile(r"\w*(run_?out|status|censor|fail|suspen)\w*", re.I)

Consequences = Mapping[tuple[str, ...], Wording]
"""Words in a heading, and what follows from leaving its column out."""
OF_TESTS: Consequences = {
    _CONDITIONS: _POOLED,
    _COUNTS: _ONE_EACH,
    (*_STOPPED, "run outs", "survivors"): "If it holds run-outs, they are left out.",
    ("valid", "invalid", "exclude", "excluded", "outlier"): "Every row is fitted.",
}
OF_BLOCKS: Consequences = {
    _PLACES: "The rows of all are added up, as if they were at one place.",
    ("half", "full"): "Each count is taken as whole cycles.",
}
OF_PATHS: Consequences = {
    (*_CONDITIONS, "stress", "load", "force", "ratio"): "The paths are taken as of one condition."
}
ALL = "all"


def report_unused(
    table: Table,
    used: Collection[Column | None],
    consequences: Mapping[tuple[str, ...], Wording] = {},
) -> dict[str, str]:
    """Name the unused columns for `read_as`, and warn of those that have `consequences`."""
    others = [column for column in table.columns if column not in used]
    stems = {_name_without_number(column) for column in used if column and column.heading}
    rows_are_specimens = _COUNTS in consequences
    for column in others:
        if _name_without_number(column) in stems:  # "Batch 2" beside "Batch 1" is another set
            continue
        by_cells = _consequence_by_cells(column) if rows_are_specimens else ""
        if consequence := by_cells or _consequence_by_heading(column, consequences):
            column.warn("was not used. ", consequence, code="unused-column")
    if rows_are_specimens and (marks := _MARKS.search(" ".join(table.unread))):
        message = "If it marks run-outs, they count as failures: save it as a vector of 0 and 1."
        warn_about(table.file, f"{marks[0]!r} cannot be read. {message}", code="unused-column")
    return {"Columns not used": listed([column.name for column in others])} if others else {}


def _consequence_by_heading(column: Column, consequences: Consequences) -> Wording:
    """What follows from leaving out a column whose heading has one of the words, if anything."""
    for words, consequence in consequences.items():
        matters = _may_count_specimens if words == _COUNTS else _varies
        if column.says(*words) and not column.says("intensity") and matters(column):
            return consequence
    return ""


def _consequence_by_cells(column: Column) -> Wording:
    """What follows from leaving out a column whose short heading says little, if anything."""
    texts = column.texts()
    if column.is_called("mat", "type", "kind", "class", "category") and not column.is_numeric:
        return _POOLED if 1 < len(set(texts)) < len(texts) and set(texts) != {"F", "S"} else ""
    if column.unit or not all(text.isdecimal() and len(text) < 4 for text in texts):
        return ""
    values = {int(text) for text in texts}
    if column.is_called("units", "specimens", "parts") or column.says("cumulative"):
        return _GIVE_COUNTS if values != {1} else ""
    numbered = column.is_called("n", "no", "nr", "num", "number") or column.heading == "#"
    return _GIVE_COUNTS if numbered and len(values) > 1 and not column.may_number_the_rows else ""


def _name_without_number(column: Column) -> str:
    return re.sub(r"\d+|\b[A-Z]$", "", column.name)


def _may_count_specimens(column: Column) -> bool:
    is_serial = column.says("number") and not column.says("of")
    if is_serial and (column.may_number_the_rows or len(column) == 1):
        return False
    other = column.says("cycles", "cycle", "specimen", "serial", "part", "test") or column.unit
    return column.is_numeric and set(_labels(column)) != {"1"} and not other


def _varies(column: Column) -> bool:
    """Whether the rows differ in it. A measured temperature or thickness must differ by much."""
    kinds = set(_labels(column))
    if column.is_numeric and column.says("temperature", "temp", "thickness"):
        sizes = [v for text in kinds if (v := column.notation.number(text)) is not None]
        return bool(sizes) and np.ptp(sizes) > 0.25 * np.abs(sizes).max()
    return len(kinds) > 1


def label_key(text: str) -> str:
    """A name without its letter case, width, spaces and full stop, for comparing spellings."""
    return "".join(units.plain(text).casefold().split()).rstrip(".")


def _labels(column: Column) -> list[str]:
    """The cells' texts. An empty one is under a merged cell, and takes the text above."""
    labels, above = [], ""
    spellings: dict[str, str] = {}
    for text in column.texts():
        above = " ".join(text.split())[:100] or above
        labels.append(spellings.setdefault(label_key(above), above))
    return labels


def select_group(
    table: Table, key: str | int | None, group: str | None
) -> tuple[Table, list[Column], dict[str, str]]:
    """The rows of one material or series, the columns that tell them apart, and a note."""
    columns = _grouping_columns(table) if key is None else [table.column(key, "group_column")]
    labels = [" / ".join(parts) for parts in zip(*map(_labels, columns), strict=True)]
    kinds, names = list(dict.fromkeys(labels)), " and ".join(c.name for c in columns)
    if len(kinds) < 2 and (group is None or not columns):
        if group is not None:
            warn_of_no_effect("group", table.file, "which has one group")
        return table, [], {}
    if group is None:
        problem = f"{table.file} holds {len(kinds)} groups, by {names}. {ALL!r} pools them."
        raise ask(table.file, problem, [*kinds, ALL], "group")
    wanted = label_key(tidy(str(group)))
    keep = np.array([label_key(label) == wanted for label in labels])
    if not keep.any() and wanted != ALL:
        raise ask(table.file, f"{table.file} has no group {group!r:.60}.", [*kinds, ALL], "group")
    note = f"all {len(kinds)} of {names}, pooled"
    if keep.any():
        note = f"{labels[int(np.argmax(keep))]}, by {names}; {np.sum(~keep):,} other rows not used"
        places = [table.columns.index(column) for column in columns]
        table = table.rows_where(keep)
        columns = [table.columns[place] for place in places]
    return table, columns, {"Group": note}


def _grouping_columns(table: Table) -> list[Column]:
    """The columns that name a material or a series, and have more than one."""
    found = []
    for column in table.columns:
        kinds = len(set(_labels(column))) if column.says(*_MATERIAL, *_SERIES) else 0
        if column.unit or kinds < 2:
            continue
        if column.is_numeric:  # a code such as 7075, and not that material's lives
            if column.is_called(*_MATERIAL, *_SERIES) and 2 * kinds <= len(column):
                found.append(column)
        elif kinds < len(column) + column.says(*_MATERIAL):
            found.append(column)
    return found
