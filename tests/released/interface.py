"""Describe the public interface as plain data, so that a release can be held to it later.

At a release: `python tests/released/interface.py > tests/released/COMMIT.json`.
"""

import dataclasses
import importlib
import inspect
import json
import re
import sys
import typing
from functools import cached_property
from pathlib import Path

import typer
from pydantic import BaseModel

import fatiguekit as fk
from fatiguekit import cli
from fatiguekit.bundle import bundled
from fatiguekit.notebook import result_charts
from fatiguekit.studies import example_names

NOT_PUBLIC = {"detail", "outcome", "compute"}
"""What a result's plots are drawn from, and how a study is run inside."""


def listed_names(reference):
    """The names in the manual's reference, by module."""
    own, modules = reference.split("## Modules")
    cells = {"fatiguekit": " ".join(re.findall(r"^\| (`.*?) \|", own, re.M))}
    cells |= dict(re.findall(r"^\| `(fatiguekit\.[\w.]+)` \| (.*?) \|", modules, re.M))
    return {module: set(re.findall(r"`(\w+)`", names)) for module, names in cells.items()}


def describe(thing, within=()):
    if inspect.isclass(thing):
        return _of_class(thing, within)
    if inspect.isfunction(thing) or inspect.ismethod(thing):
        return {"parameters": _parameters(thing), "members": _held(thing, "return", within)}
    return {"members": _of_class(type(thing), within)["members"] if _is_ours(type(thing)) else {}}


def _is_ours(thing):
    return getattr(thing, "__module__", "").startswith("fatiguekit")


def _parameters(function):
    return [
        " ".join([p.name, p.kind.name, *([] if p.default is p.empty else [_text(p.default)])])
        for p in inspect.signature(function).parameters.values()
        if p.name != "self"
    ]


def _text(default):
    return "=" + re.sub(r" at 0x\w+", "", repr(default))


def _classes_in(annotation):
    if inspect.isclass(annotation) and _is_ours(annotation):
        yield annotation
    for inner in typing.get_args(annotation):
        yield from _classes_in(inner)


def _held(owner, name, within):
    """The members of our classes in the annotation `name` of `owner`."""
    if inspect.isclass(owner):
        annotations = {}
        for base in reversed(owner.__mro__):
            annotations |= inspect.get_annotations(base, eval_str=True)
    else:
        annotations = inspect.get_annotations(owner, eval_str=owner.__name__ != "__init__")
    members = {}
    for kind in _classes_in(annotations.get(name)):
        if kind not in within and len(within) < 2:
            members |= _of_class(kind, within)["members"]
    return members


def _of_class(kind, within):
    if issubclass(kind, BaseModel):  # a study's keys are described apart
        return {"members": {}}
    within, members = (*within, kind), {}
    names = [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    for name in (*names, *getattr(kind, "_fields", ())):
        members[name] = {"members": _held(kind, name, within)}
    for base in filter(_is_ours, kind.__mro__):
        for name, value in vars(base).items():
            if isinstance(value, property | cached_property):
                getter = value.fget if isinstance(value, property) else value.func
                members.setdefault(name, {"members": _held(getter, "return", within)})
            elif inspect.isfunction(value) or isinstance(value, classmethod | staticmethod):
                members.setdefault(name, describe(getattr(kind, name), within))
    found = {"members": {k: v for k, v in members.items() if k[0] != "_" and k not in NOT_PUBLIC}}
    if hasattr(kind, "_fields"):  # a tuple is unpacked, so it cannot even grow
        found["members"]["(tuple)"] = {"exactly": list(kind._fields)}
    if issubclass(kind, BaseException):
        found["holds"] = [base.__name__ for base in kind.__mro__]
    elif len(within) == 1:
        found["parameters"] = _parameters(kind)
    return found


def study_keys(model):
    """Each dotted key of a kind of study, with its default and the values that it accepts."""
    schema, found = model.model_json_schema(), {}

    def visit(key, node):
        if "$ref" in node:
            return visit(key, schema["$defs"][node["$ref"].rpartition("/")[2]])
        for arm in node.get("anyOf", node.get("oneOf", ())):
            visit(key, arm)
        for name, inner in node.get("properties", {}).items():
            entry = found.setdefault(f"{key}.{name}".lstrip("."), {})
            entry["required"] = name in node.get("required", ())
            entry["default"] = inner.get("default")
            visit(f"{key}.{name}".lstrip("."), inner)
        for inner in (node.get("items"), node.get("additionalProperties")):
            if isinstance(inner, dict):
                visit(f"{key}[]", inner)
        if key and node.get("type") not in (None, "null", "object"):
            entry = found.setdefault(key, {})
            entry.setdefault("holds", []).extend(node.get("enum", [node["type"]]))
            for side, words in (
                ("least", "minimum minItems"),
                ("most", "maximum maxItems maxLength"),
            ):
                for word in words.split():
                    bound = node.get(word, node.get(f"exclusive{word.capitalize()}"))
                    if bound is not None:
                        entry[f"{side} {node['type']}"] = bound

    visit("", schema)
    return found


def json_keys(value, key=""):
    if isinstance(value, dict):
        return {found for k, v in value.items() for found in json_keys(v, f"{key}.{k}")} | {key}
    if isinstance(value, list):
        return {found for item in value for found in json_keys(item, f"{key}[]")} | {key}
    return {key}


def of_example(name):
    result = fk.run_study(fk.example(name))
    return {
        "json": sorted(json_keys(json.loads(result.to_json()))),
        "charts": list(result_charts(result)),
    }


def commands():
    group = typer.main.get_command(cli.app)
    return {
        name: {
            " ".join(p.opts): {"required": p.required, "default": str(p.default)}
            for p in command.params
        }
        for name, command in {"": group, **group.commands}.items()
    }


def routes():
    return sorted(path.stem for path in bundled("apps").glob("[a-z]*.py"))


def interface(names):
    studies = [fk.example(name) for name in example_names()]
    return {
        "names": {
            f"{module}:{name}": describe(getattr(importlib.import_module(module), name))
            for module, listed in names.items()
            for name in sorted(listed)
        },
        "keys": {study.kind: study_keys(type(study)) for study in studies},
        "examples": {name: of_example(name) for name in example_names()},
        "commands": commands(),
        "routes": routes(),
    }


def as_text(whole):
    """JSON with a line for each name, kind, example and command."""
    parts = (
        f'"{part}": '
        + (
            "{\n" + ",\n".join(json.dumps({k: v})[1:-1] for k, v in items.items()) + "\n}"
            if isinstance(items, dict)
            else json.dumps(items)
        )
        for part, items in whole.items()
    )
    return "{\n" + ",\n".join(parts) + "\n}\n"


if __name__ == "__main__":
    reference = (Path(__file__).parents[2] / "docs" / "reference.md").read_text(encoding="utf-8")
    sys.stdout.write(as_text(interface(listed_names(reference))))
