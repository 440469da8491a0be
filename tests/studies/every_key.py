"""Every key counts: a changed key changes the result, is refused, or is warned of by its name."""

import copy
import fnmatch
import json

from interface import study_keys

import fatiguekit as fk
from fatiguekit.files.source import Upload
from fatiguekit.studies.context import Context
from fatiguekit.studies.report import charts
from fatiguekit.studies.running import run_in
from fatiguekit.studies.text import study_data

LABELS = {
    "format": "It has one value.",
    "kind": "It has one value.",
    "title": "It heads the report.",
    "note": "It says where the inputs come from.",
    "part": "It heads the report.",
    "author": "It heads the report.",
    "from_example": "The report lists these keys.",
}


def run(data, files=None, memory=None):
    """Run a study's data, with `files` as {name: text}."""
    uploads = {name: Upload(name, text.encode()) for name, text in (files or {}).items()}
    context = Context(uploads=uploads, memory={} if memory is None else memory)
    return run_in(context, fk.make_study(data))


def ignored_keys(data, values, labels, files=None):
    """The keys that this study accepts and ignores unsaid.

    Every key of its kind is changed in turn, be it in the study or not, if its table is. `values`
    gives the new value by key, and otherwise one is made up. `labels` maps the keys that need not
    count to the reason. Both take patterns such as "*.sheet", and "[]" stands for a first row.
    """
    study, memory = fk.make_study(data), {}
    data, before = study_data(study), run(data, files, memory)
    shown, ignored = _shown(before), []
    for key, rule in study_keys(type(study)).items():
        changed = copy.deepcopy(data)
        table, name = _place(changed, key)
        if table is None or _look_up(LABELS | labels, key):
            continue
        value = _look_up(values, key)
        value = _another(table.get(name), rule) if value is None else value
        if value is None or value == table.get(name):
            continue
        table[name] = value
        try:
            after = run(changed, files, dict(memory))
        except fk.InputError:
            continue
        said = any(name in w for w in set(after.warnings) - set(before.warnings))
        if not said and _shown(after) == shown:
            ignored.append(key)
    return ignored


def _look_up(patterns, key):
    matches = (v for k, v in patterns.items() if k == key or fnmatch.fnmatchcase(key, k))
    return next(matches, None)


def _place(data, key):
    *tables, name = key.replace("[]", ".0").split(".")
    for part in tables:
        if part == "0":
            data = next(iter(data.values() if isinstance(data, dict) else data or ()), None)
        else:
            data = data.get(part) if isinstance(data, dict) else None
    return (data, name) if isinstance(data, dict) and name != "0" else (None, name)


def _another(old, rule):
    """Another value of the same sort, or None for a table and for a list that is not there."""
    holds = rule.get("holds", [])
    words = [w for w in holds if w not in ("number", "integer", "boolean", "string", "array")]
    if isinstance(old, list):
        return [old[0] * 1.01, *old[1:]] if old and isinstance(old[0], float) else None
    if "boolean" in holds:
        return not old
    if isinstance(old, float) or (old is None and "number" in holds):
        return old * 0.9 if old else 0.4
    if words:
        return next((word for word in reversed(words) if word != old), None)
    if "integer" in holds and not isinstance(old, str):
        return (old or 0) + 1
    return "other" if "string" in holds else None


def _shown(result):
    """The numbers and the curves. Words and tables that only repeat a key do not count."""
    whole = json.loads(result.to_json())
    curves = [
        repr([list(map(repr, column)) for column in layer.columns().values()])
        for chart in charts(result).values()
        for layer in chart.layers.values()
    ]
    return {key: whole[key] for key in result.summary}, curves
