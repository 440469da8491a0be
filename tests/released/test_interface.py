"""A program written against a release keeps working. Never edit a JSON file here: add new ones."""

import importlib
import json
from pathlib import Path

import interface
import pytest

import fatiguekit as fk
from fatiguekit.studies.kinds import KINDS

RELEASES = {
    path.stem: json.loads(path.read_text(encoding="utf-8"))
    for path in Path(__file__).parent.glob("*.json")
}
UNPACKED_CHARTS = ("round-robin", "kolenda")
"""Released notebooks unpack the charts of these kinds by position."""


def each(part):
    cases = [(r, name, old) for r, whole in RELEASES.items() for name, old in whole[part].items()]
    return pytest.mark.parametrize(
        ("name", "old"), [case[1:] for case in cases], ids=[f"{r}-{n}" for r, n, _ in cases]
    )


def breaks(old, new, where=""):
    """The ways in which a program written against `old` could fail on `new`."""
    for name, member in old.get("members", {}).items():
        if name in new["members"]:
            yield from breaks(member, new["members"][name], f"{where}.{name}")
        else:
            yield f"{where}.{name} is gone"
    if set(old.get("holds", ())) - set(new.get("holds", ())) or (
        old.get("exactly") != new.get("exactly")
    ):
        yield f"{where} has changed"
    if "parameters" in old:
        yield from (f"{where}: {fault}" for fault in call_breaks(old, new))


def call_breaks(old, new):
    before, after = ([p.split(" ", 2) for p in d.get("parameters", ())] for d in (old, new))
    now = {name: (place, *rest) for place, (name, *rest) in enumerate(after)}
    for place, (name, kind, *default) in enumerate(before):
        new_place, new_kind, *new_default = now.pop(name, (None, None))
        moved = kind != "KEYWORD_ONLY" and (new_place, new_kind) != (place, kind)
        if new_kind is None or moved or (default and default != new_default):
            yield f"{name} has changed"
    for name, (_, kind, *default) in now.items():
        if not default and not kind.startswith("VAR_"):
            yield f"{name} is new and required"


@pytest.mark.slow
@each("names")
def test_a_public_name_keeps_its_arguments_and_the_fields_that_it_returns(name, old):
    module, attribute = name.split(":")
    new = interface.describe(getattr(importlib.import_module(module), attribute))
    assert list(breaks(old, new)) == []


@pytest.mark.parametrize(
    ("changed", "fault"),
    [
        (lambda a, b=1, *, c=2, d=3: 0, None),
        (lambda a, b=1, c=2: 0, None),
        (lambda b, a=1, *, c=2: 0, "a has changed"),
        (lambda a, b=5, *, c=2: 0, "b has changed"),
        (lambda a, *, b=1, c=2: 0, "b has changed"),
        (lambda a, b=1: 0, "c has changed"),
        (lambda a, b=1, *, c=2, d: 0, "d is new and required"),
    ],
)
def test_the_comparison_tells_a_break_from_an_addition(changed, fault):
    old = interface.describe(lambda a, b=1, *, c=2: 0)
    assert next(call_breaks(old, interface.describe(changed)), None) == fault


@each("keys")
def test_a_kind_of_study_keeps_its_keys_and_defaults_and_accepts_as_much(name, old):
    new = interface.study_keys(type(fk.example(KINDS[name].example)))
    assert set(old) - set(new) == set()
    for key, now in new.items():
        table = key.rpartition(".")[0]
        if key not in old:
            in_an_old_table = not table or any(k.startswith(f"{table}.") for k in old)
            assert not (now.get("required") and in_an_old_table), key
            continue
        was = old[key]
        if was.get("required") is False:
            assert not now["required"], key
            if isinstance(was["default"], dict):
                assert was["default"].items() <= now["default"].items(), key
            else:
                assert now["default"] == was["default"], key
        assert set(was.get("holds", ())) <= set(now.get("holds", ())), key
        for bound, value in now.items():
            side, _, form = bound.partition(" ")
            if form in was.get("holds", ()):
                sign = 1 if side == "most" else -1
                assert bound in was and sign * value >= sign * was[bound], (key, bound)


@pytest.mark.slow
@each("examples")
def test_an_example_keeps_its_json_keys_and_its_charts(name, old):
    new = interface.of_example(name)
    assert set(old["json"]) - set(new["json"]) == set()
    kept = [chart for chart in new["charts"] if chart in old["charts"] or name in UNPACKED_CHARTS]
    assert kept == old["charts"]


@each("commands")
def test_a_command_keeps_its_flags(name, old):
    new = interface.commands()[name]
    assert {flag: new.get(flag) for flag in old} == old
    assert not any(new[flag]["required"] for flag in set(new) - set(old))


@pytest.mark.parametrize("release", RELEASES)
def test_the_pages_keep_their_routes(release):
    assert set(RELEASES[release]["routes"]) <= set(interface.routes())
