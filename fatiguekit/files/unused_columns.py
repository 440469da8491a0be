"""The columns that a reader did not use: all are named, and some bear on the result."""

import re
from collections.abc import Collection, Mapping

import numpy as np

from fatiguekit import units
from fatiguekit.errors import DataWarning, warn
from fatiguekit.files.formats import Column, Table, _cells, ask, listed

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
_COUNTS = ("count", "counts", "quantity", "qty", "weight", "number of", "no of", "anzahl")
_STOPPED = ("suspension", "suspensions", "suspended", "censored", "runout", "runouts", "run out")
_ONE_EACH = "Each row counts as one specimen."
_POOLED = "The rows are pooled: give group_column and group to take one kind."
_MARKS = re.compile(r"\w*(run_?out|status|censor|fail|suspen)\w*", re.I)
OF_TESTS = {
    _CONDITIONS: _POOLED,
    (*_COUNTS, "number"): _ONE_EACH,
    (*_STOPPED, "run outs", "survivors"): "If it holds run-outs, they are left out.",
    ("valid", "invalid", "exclude", "excluded", "outlier"): "Every row is fitted.",
}
"""Words in a heading, and what follows from leaving its column out."""
OF_BLOCKS = {
    _PLACES: "The rows of all are added up, as if they were at one place.",
    ("half", "full"): "Each count is taken as whole cycles.",
}
OF_PATHS: dict[tuple[str, ...], str] = {
    (*_CONDITIONS, "stress", "load", "force", "ratio"): "The paths are taken as of one condition."
}
ALL = "all"


def account(
    table: Table, used: Collection[Column | None], bearing: Mapping[tuple[str, ...], str] = {}
) -> dict[str, str]:
    """A line for `read_as`. A column warns if its heading is `bearing` and its rows differ."""
    others = [column for column in table.columns if column not in used]
    stems = {_stem(column) for column in used if column and column.heading}
    for column in others:
        if _stem(column) in stems:  # "Batch 2" beside "Batch 1" is another set, not a condition
            continue
        if _ONE_EACH in bearing.values() and (follows := _by_its_cells(column)):
            warn(
                DataWarning,
                f"{table.file}: {column.title} was not used. {follows}",
                file=table.file,
            )
            continue
        for words, follows in bearing.items():
            if column.says(*words) and not column.says("intensity") and _matters(column, follows):
                warn(
                    DataWarning,
                    f"{table.file}: {column.title} was not used. {follows}",
                    file=table.file,
                )
                break
    unread = table.read_as.get("Not read", "")
    if _ONE_EACH in bearing.values() and (marks := _MARKS.search(unread)):
        warn(
            DataWarning,
            f"{table.file}: {marks[0]!r} cannot be read. If it marks run-outs, they count as "
            "failures: save it as a vector of 0 and 1.",
            file=table.file,
        )
    return {"Columns not used": listed([column.name for column in others])} if others else {}


def _by_its_cells(column: Column) -> str:
    """What follows from leaving out a column whose short heading says little, if anything."""
    texts = column.texts()
    if column.is_called("mat", "type", "kind", "class", "category") and not column.is_numeric:
        return _POOLED * (1 < len(set(texts)) < len(texts) and set(texts) != {"F", "S"})
    if column.unit or not all(text.isdecimal() and len(text) < 4 for text in texts):
        return ""
    values = [int(text) for text in texts]
    if column.is_called("units", "specimens", "parts") or column.says("cumulative"):
        return f"{_ONE_EACH} For counts, give count_column." * (set(values) != {1})
    numbered = column.is_called("n", "no", "nr", "num", "number") or column.heading == "#"
    doubtful = numbered and not column.numbers_the_rows and len(set(values)) > 1
    return f"{_ONE_EACH} For counts, give count_column." * doubtful


def _stem(column: Column) -> str:
    return re.sub(r"\d+|\b[A-Z]$", "", column.name)


def _matters(column: Column, follows: str) -> bool:
    kinds = set(_labels(column))
    if follows == _ONE_EACH:
        is_serial = column.says("number") and not column.says("of")
        if is_serial and (column.numbers_the_rows or len(column) == 1):
            return False
        other = column.says("cycles", "cycle", "specimen", "serial", "part", "test") or column.unit
        return column.is_numeric and kinds != {"1"} and not other
    if column.is_numeric and column.says("temperature", "temp", "thickness"):  # as measured
        sizes = [v for text in kinds if (v := column.notation.number(text)) is not None]
        return bool(sizes) and np.ptp(sizes) > 0.25 * np.abs(sizes).max()
    return len(kinds) > 1


def label_key(text: str) -> str:
    """What two spellings of one name share: letter case, width, spaces and a full stop aside."""
    return "".join(units.plain(text).casefold().split()).rstrip(".")


def _labels(column: Column) -> list[str]:
    """The cells' texts. An empty one is under a merged cell, and takes the text above."""
    labels, above = [], ""
    spelt: dict[str, str] = {}
    for text in column.texts():
        above = " ".join(text.split())[:100] or above
        labels.append(spelt.setdefault(label_key(above), above))
    return labels


def one_group(
    table: Table, key: str | int | None, group: str | None
) -> tuple[Table, list[Column], dict[str, str]]:
    """The rows of one material or series, the columns that tell them apart, and a note."""
    columns = _grouping(table) if key is None else [table.column(key, "group_column")]
    labels = [" / ".join(parts) for parts in zip(*map(_labels, columns), strict=True)]
    kinds, names = list(dict.fromkeys(labels)), " and ".join(c.name for c in columns)
    if len(kinds) < 2 and (group is None or not columns):
        if group is not None:
            warn(
                DataWarning,
                f"group has no effect on {table.file}, which has one group.",
                file=table.file,
            )
        return table, [], {}
    if group is None:
        problem = f"{table.file} holds {len(kinds)} groups, by {names}. {ALL!r} pools them."
        raise ask(table.file, problem, [*kinds, ALL], "group")
    wanted = label_key(_cells.tidy(str(group)))
    keep = np.array([label_key(label) == wanted for label in labels])
    if not keep.any() and wanted != ALL:
        raise ask(table.file, f"{table.file} has no group {group!r:.60}.", [*kinds, ALL], "group")
    told = f"all {len(kinds)} of {names}, pooled"
    if keep.any():
        told = f"{labels[int(np.argmax(keep))]}, by {names}; {np.sum(~keep):,} other rows not used"
        places = [table.columns.index(column) for column in columns]
        table = table.rows_where(keep)
        columns = [table.columns[place] for place in places]
    return table, columns, {"Group": told}


def _grouping(table: Table) -> list[Column]:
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
