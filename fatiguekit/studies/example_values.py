"""The values of a study that are still an example's, as a table for its reader."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from fatiguekit.display import ResultTable, number
from fatiguekit.studies.schema import LABELS, Study

Path = tuple[str | int, ...]
TITLE = "Values that are still those of an example"
_MOST_LISTED = 6
_UNITS = {"_m_s": " (m/s)", "_hz": " (Hz)", "_mm": " (mm)", "_s": " (s)"}
_WORDS = {
    "cv": "CV",
    "sd": "standard deviation",
    "critical": "critical damage",
    "growth": "crack growth",
    "curve": "S-N curve",
    "weibull": "Weibull ranges",
    "own": "own case",
    "a50": "size found half the time",
    "a90": "size found nine times in ten",
}


def borrowed(study: Study) -> dict[Path, Any]:
    """The values at or under the keys of `from_example`. A list of numbers is one value."""
    wanted = set(study.from_example or ())
    if not wanted:
        return {}
    return {
        path: value
        for path, value in _values(study.model_dump(exclude_none=True, exclude=set(LABELS)))
        if any(".".join(map(str, path[: end + 1])) in wanted for end in range(len(path)))
    }


def notice(values: dict[Path, Any]) -> str:
    if len(values) == 1:
        return "1 value is still that of an example. It is listed below."
    said = f"{len(values):,} values are still those of an example. They are listed below."
    return said if values else ""


def table(values: dict[Path, Any], stress_unit: str = "") -> ResultTable:
    """A column of one of the study's tables takes one row here."""
    columns: dict[tuple[str, ...], list[Path]] = {}
    for path in values:
        columns.setdefault(tuple(part for part in path if isinstance(part, str)), []).append(path)
    rows = []
    for names, paths in columns.items():
        label, found = ", ".join(map(_in_words, names)), [values[path] for path in paths]
        places = [next(p for p in path if isinstance(p, int)) for path in paths if path != names]
        label = label[:1].upper() + label[1:] + (f", {_rows(places)}" if places else "")
        rows.append((label, _shortened(found if found[1:] else found[0])))
    heading = f"Value (stresses in {stress_unit})" if stress_unit else "Value"
    return ResultTable(TITLE, ("Input", heading), rows)


def _values(data: Any, path: Path = ()) -> Iterator[tuple[Path, Any]]:
    if isinstance(data, dict) or (isinstance(data, list) and data and isinstance(data[0], dict)):
        for key, inner in data.items() if isinstance(data, dict) else enumerate(data):
            yield from _values(inner, (*path, key))
    else:
        yield path, data


def _in_words(key: str) -> str:
    suffix = next((each for each in _UNITS if key.endswith(each)), "")
    words = key.removesuffix(suffix).replace("_cv", "_CV").replace("_", " ")
    return _WORDS.get(key, words + _UNITS.get(suffix, ""))


def _rows(places: Sequence[int]) -> str:
    """Counted from one: "rows 1 to 3, 7"."""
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
