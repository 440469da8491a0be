"""The values of a study that are still an example's, as a table for its reader."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import Any

from fatiguekit.display import ResultTable, headed, number
from fatiguekit.studies.keys import find_key, read_key, unit_of
from fatiguekit.studies.schema import HEADING_KEYS, Study

Path = tuple[str | int, ...]
TITLE = "Values that are still those of an example"
_MOST_LISTED = 6


def example_values(study: Study) -> dict[Path, Any]:
    """The values at or under the keys of `from_example`. A list of numbers is one value."""
    wanted = set(study.from_example or ())
    if not wanted:
        return {}
    return {
        path: value
        for path, value in _values(study.model_dump(exclude_none=True, exclude=set(HEADING_KEYS)))
        if any(".".join(map(str, path[: end + 1])) in wanted for end in range(len(path)))
    }


def notice(values: dict[Path, Any]) -> str:
    """A sentence that says how many there are; empty if there are none."""
    if len(values) == 1:
        return "1 value is still that of an example. It is listed below."
    sentence = f"{len(values):,} values are still those of an example. They are listed below."
    return sentence if values else ""


def table(study: Study, values: dict[Path, Any]) -> ResultTable:
    """The table of the values. A column of one of the study's tables takes one row here."""
    columns: dict[tuple[str, ...], list[Path]] = {}
    for path in values:
        columns.setdefault(tuple(part for part in path if isinstance(part, str)), []).append(path)
    rows = []
    for names, paths in columns.items():
        label, found = _label(study, paths[0]), [values[path] for path in paths]
        places = [next(p for p in path if isinstance(p, int)) for path in paths if path != names]
        label += f", {_rows(places)}" if places else ""
        rows.append((label, _shortened(found if found[1:] else found[0])))
    return ResultTable(TITLE, ("Input", "Value"), rows)


def _values(data: Any, path: Path = ()) -> Iterator[tuple[Path, Any]]:
    if isinstance(data, dict) or (isinstance(data, list) and data and isinstance(data[0], dict)):
        for key, inner in data.items() if isinstance(data, dict) else enumerate(data):
            yield from _values(inner, (*path, key))
    else:
        yield path, data


def _label(study: Study, path: Path) -> str:
    """The declared labels of a key and of the table that holds it, with the key's unit."""
    ends = [end + 1 for end, part in enumerate(path) if isinstance(part, str)][-2:]
    infos = (find_key(type(study), ".".join(map(str, path[:end]))) for end in ends)
    declared = [info.declared for info in infos if info]
    unit = unit_of(declared[-1], partial(read_key, study.model_dump()))
    return headed(": ".join(dict.fromkeys(each.label for each in declared)), unit)


def _rows(places: Sequence[int]) -> str:
    """The rows at these places, in words and counted from one: "rows 1 to 3, 7"."""
    rows = sorted({place + 1 for place in places})
    runs = [[row for _, row in run] for _, run in groupby(enumerate(rows), lambda e: e[1] - e[0])]
    spans = [f"{run[0]} to {run[-1]}" if run[1:] else str(run[0]) for run in runs]
    if len(spans) > _MOST_LISTED:
        return f"{len(rows):,} rows from {rows[0]} to {rows[-1]}"
    return f"row{'s' * (len(rows) > 1)} {', '.join(spans)}"


def _shortened(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, list | tuple):
        return number(value, 12)
    shown = [
        f"({_shortened(each)})" if isinstance(each, list | tuple) else _shortened(each)
        for each in value[:_MOST_LISTED]
    ]
    return "; ".join(shown) + f"; … ({len(value):,} in all)" * (len(value) > _MOST_LISTED) or "none"
