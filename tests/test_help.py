"""Each public callable's help has its meaning, its arguments' units and an example that runs."""

import doctest
import importlib
import inspect
import re
import sys
import typing
from pathlib import Path

import pytest
from interface import NOT_PUBLIC, listed_names
from pydantic import BaseModel

REFERENCE = Path(__file__).parent.parent / "docs" / "reference.md"
HOOKS = {
    "fatiguekit.plots.chart": {"columns", "element", "colour_limits", "drawn_layers"},
    "fatiguekit.studies.result": {"outcome_of"},
    "fatiguekit.errors": {"restate"},
    "fatiguekit.risk": {"draw", "lives", "log_life", "require_drivers", "warn_of_range"},
}
"""Methods that only the package's own code calls."""
NUMERIC = re.compile(r"\b(float|Array|ArrayLike|Values|Pair|Parameter)\b|^int( \| None)?$")
UNIT = re.compile(
    r"\b[Uu]nits?\b|\bper \w|\bin (s|Hz|m/s|mm|MPa|cycles|hours|years|degrees|samples|pixels)\b"
)
NOISE = re.compile(r"numpy\.|ForwardRef| at 0x")
LONGEST_PART = 100
"""The characters of one annotation, or of one default."""


def is_ours(thing):
    return getattr(thing, "__module__", "").startswith("fatiguekit")


def classes_in(annotation):
    if inspect.isclass(annotation) and is_ours(annotation):
        yield annotation
    for inner in typing.get_args(annotation):
        yield from classes_in(inner)


def methods(kind):
    for name in dir(kind):
        method = getattr(kind, name, None)
        if name[0] == "_" or name in NOT_PUBLIC or not inspect.isroutine(method):
            continue
        method = getattr(method, "__func__", method)
        if inspect.isfunction(method) and is_ours(method):
            hooks = (names for start, names in HOOKS.items() if method.__module__.startswith(start))
            if name not in next(hooks, ()):
                yield method


def public_callables():
    """The listed names, and the methods of those classes and of whatever any of them returns."""
    waiting = [
        getattr(importlib.import_module(module), name)
        for module, names in listed_names(REFERENCE.read_text(encoding="utf-8")).items()
        for name in names
    ]
    found = set()
    while waiting:
        thing = waiting.pop()
        if not (inspect.isclass(thing) or inspect.isfunction(thing)) or thing in found:
            continue
        found.add(thing)
        kinds = [thing]
        if inspect.isfunction(thing):
            result = inspect.get_annotations(thing).get("return")
            scope = vars(sys.modules[thing.__module__])
            kinds = classes_in(eval(result, scope) if isinstance(result, str) else result)
        waiting += [m for kind in kinds if not issubclass(kind, BaseModel) for m in methods(kind)]
    return sorted(found, key=full_name)


def full_name(thing):
    return f"{thing.__module__.removeprefix('fatiguekit.')}.{thing.__qualname__}"


def parameters(thing):
    if inspect.isclass(thing) and issubclass(thing, Exception) and "__init__" not in vars(thing):
        return []
    every = inspect.signature(thing).parameters.values()
    return [p for p in every if p.name not in ("self", "cls") and p.name[0] != "_"]


def described(thing):
    """What the lines of `name, name: meaning, unit.` under `Args:` say, by name."""
    block = re.search(r"^Args:\n((?: +.*\n?)+)", inspect.cleandoc(thing.__doc__ or ""), re.M)
    entries = re.findall(r"^    (\w[\w, ]*): (.*(?:\n {8}.*)*)", block[1] if block else "", re.M)
    return {name: " ".join(text.split()) for names, text in entries for name in names.split(", ")}


def example(thing):
    """Its own, or that of its class if that calls it."""
    module, text = sys.modules[thing.__module__], thing.__doc__ or ""
    if ">>>" not in text and "." in thing.__qualname__:
        shared = getattr(module, thing.__qualname__.split(".")[0]).__doc__ or ""
        text = shared if re.search(rf">>> .*\.{thing.__name__}\(", shared) else ""
    return doctest.DocTestParser().get_doctest(text, dict(vars(module)), full_name(thing), None, 0)


each_callable = pytest.mark.parametrize("thing", public_callables(), ids=full_name)


def test_the_walk_reaches_functions_classes_methods_and_the_methods_of_results():
    names = {thing.__qualname__ for thing in public_callables()}
    assert {"rainflow", "SNCurve", "SNCurve.through", "SNFit.life", "Designs.update"} <= names


@each_callable
def test_the_help_opens_with_its_meaning(thing):
    opening = inspect.cleandoc(thing.__doc__ or "").split("\n\n")[0]
    assert len(opening.split()) >= 2
    assert not opening.startswith((f"{thing.__name__}(", "Args:", ">>>"))


@each_callable
def test_each_argument_is_described_and_each_number_has_a_unit(thing):
    said, given = described(thing), parameters(thing)
    assert set(said) == {p.name for p in given}
    numbers = [p.name for p in given if NUMERIC.search(annotation(p))]
    assert [name for name in numbers if not UNIT.search(said[name])] == []


def annotation(parameter):
    kind = parameter.annotation
    return kind if isinstance(kind, str) else inspect.formatannotation(kind)


@pytest.mark.slow
@each_callable
def test_the_example_runs(thing, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    test = example(thing)
    assert test.examples
    assert not any(each.options.get(doctest.SKIP) for each in test.examples)
    assert doctest.DocTestRunner(verbose=False).run(test).failed == 0


@each_callable
def test_the_signature_is_readable(thing):
    """IPython prints a parameter a line, and numpy's aliases fill several if they are expanded."""
    shown = [text for p in parameters(thing) for text in (annotation(p), repr(p.default))]
    if inspect.isfunction(thing):
        shown.append(inspect.formatannotation(inspect.signature(thing).return_annotation))
    assert [s for s in shown if len(s) > LONGEST_PART or NOISE.search(s)] == []
