"""Checking a study's data against its schema, with an error that names each faulty key."""

import re
from dataclasses import replace
from typing import Any

from pydantic import ValidationError

from fatiguekit import check
from fatiguekit.errors import InputError
from fatiguekit.messages import Key, Notice, Place, Wording
from fatiguekit.studies.keys import find_key, keys_of, read_key, with_full_keys
from fatiguekit.studies.schema import Study

_FAULTS_READ, _FAULTS_TOLD = 50_000, 5
_LIMITS = {
    "greater_than": "above {gt:g}",
    "greater_than_equal": "at least {ge:g}",
    "less_than": "below {lt:g}",
    "less_than_equal": "at most {le:g}",
    "too_short": "a list of at least {min_length:,} items",
    "too_long": "a list of at most {max_length:,} items",
    "string_too_short": "text that is not empty",
    "string_too_long": "text of at most {max_length:,} characters",
    "finite_number": "a finite number",
}
_TYPES = {
    "float_type": "a number",
    "int_type": "a whole number",
    "string_type": "text",
    "bool_type": "true or false",
    "list_type": "a list",
    "model_type": "a table",
    "dict_type": "a table",
}
"""What a value must be, by the type of fault that pydantic reports."""


def validated(study_class: type[Study], data: dict[str, Any]) -> Study:
    """The study that `data` describe. An error has the code and the key of the first fault."""
    try:
        return study_class.model_validate(data)
    except ValidationError as error:
        if error.error_count() > _FAULTS_READ:
            raise InputError(
                f"The study has {error.error_count():,} faults. Check that its long lists hold "
                "what their keys ask for, and that numbers have no quotes.",
                code="wrong-type",
            ) from None
        faults: dict[str, Notice] = {}
        # A misspelt key also makes the right one missing, so unknown keys come first.
        for fault in sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden"):
            if (path := _path(data, fault)) not in faults:
                faults[path] = _explained(study_class, path, fault)
            if len(faults) == _FAULTS_TOLD:
                break
    parts = [part for notice in faults.values() for part in (" ", *notice.parts)]
    first, cases = next(iter(faults.values())), data.get("cases")
    rows = range(len(cases) if isinstance(cases, list) else 0)
    first = with_full_keys(
        first, study_class, [read_key(data, f"cases.{row}.name") for row in rows]
    )
    refusal = InputError()
    refusal.restate(replace(first, parts=tuple(parts[1:])))
    raise refusal


def _path(data: Any, fault: Any) -> str:
    """The fault's dotted key, without the labels that pydantic gives to the arms of a union."""
    parts, last = [], len(fault["loc"]) - 1
    for depth, part in enumerate(fault["loc"]):
        is_missing = depth == last and fault["type"] == "missing"
        if isinstance(part, int) and isinstance(data, list):
            data = data[part]
        elif isinstance(data, dict) and (part in data or is_missing):
            data = data.get(part)
        else:
            continue
        parts.append(str(part))
    return ".".join(parts)[:200]


def _explained(study_class: type[Study], path: str, fault: Any) -> Notice:
    """One fault of pydantic's, in the package's own words."""
    kind, context = fault["type"], fault.get("ctx", {})
    key = Key(re.sub(r"\.(\d+)(?=\.|$)", r"[\1]", path), path=path)
    if isinstance(context.get("error"), InputError):
        notice = context["error"].notice
        notice = with_full_keys(notice.within(path), study_class)
        return notice.prefixed(Place(key.name, path=path)) if path else notice
    wording: Wording
    if kind == "extra_forbidden":
        table = find_key(study_class, path.rpartition(".")[0])
        known = keys_of(table.section if table and table.section else study_class)
        suggestion = check.suggestion(fault["loc"][-1], known)
        code, wording = "unknown-key", ("Unknown key ", key, f". {suggestion}")
    elif kind == "missing":
        code, wording = "missing-key", (key, " is missing.")
    else:
        if kind == "literal_error":
            code, rule = "unknown-choice", context["expected"]
        elif 0 < context.get("ge", 0) < 1e-9 and fault["input"] <= 0:
            code, rule = "out-of-range", "above zero"
        elif kind == "too_short" and not fault["input"]:
            return InputError(key, " must not be empty.", code="missing-key").notice
        elif kind in _LIMITS:
            code, rule = "out-of-range", _LIMITS[kind].format(**context)
        else:
            code, rule = "wrong-type", _TYPES.get(kind, "of another type")
        wording = key, f" must be {rule}, but is {fault['input']!r:.60}."
    return InputError(wording, code=code).notice
