"""The conventions of docs/architecture.md that can be read from the source, file by file."""

import ast
import re
from collections import defaultdict
from pathlib import Path

import pytest

from fatiguekit.studies.keys import keys_of
from fatiguekit.studies.kinds import KINDS, study_class

PACKAGE = Path(__file__).parent.parent / "fatiguekit"
TREES = {
    path.relative_to(PACKAGE).as_posix(): ast.parse(path.read_text(encoding="utf-8"))
    for path in sorted(PACKAGE.rglob("*.py"))
}
NO_SUBJECT = re.compile(r"(Of|It|Its|They|Their|Those|These|That|This|For|With|From|In|At|So)\b")


def nodes(*types):
    return ((name, n) for name, tree in TREES.items() for n in ast.walk(tree) if type(n) in types)


def called(node):
    return getattr(node.func, "id", "") if isinstance(node, ast.Call) else ""


def test_no_folder_imports_anothers_private_modules_and_no_module_anothers_private_names():
    faults = []
    for name, node in nodes(ast.ImportFrom):
        for alias in node.names if node.module.startswith("fatiguekit") else ():
            parts = [*node.module.split(".")[1:], alias.name]
            for depth, part in enumerate(parts):
                is_own = Path(*parts[:depth]) == Path(name).parent
                if re.match("_[^_]", part) and not is_own:
                    faults.append(f"{name}: {'.'.join(parts)}")
    assert faults == []


def test_every_warning_and_error_has_a_code():
    faults = []
    for name, node in nodes(ast.Call):
        if called(node) in ("warn", "InputError", "NotUploaded") and node.args:
            code = next((each.value for each in node.keywords if each.arg == "code"), None)
            if code is None or not re.fullmatch("[a-z]+(-[a-z]+)*", getattr(code, "value", "ok")):
                faults.append(f"{name}:{node.lineno}")
    for name, node in nodes(ast.Raise):
        if name.startswith("studies/") and called(node.exc) == "ValueError":
            faults.append(f"{name}:{node.lineno}")
    assert faults == []


def test_no_two_classes_share_a_name():
    places = defaultdict(list)
    for name, node in nodes(ast.ClassDef):
        if not node.name.startswith("_"):
            places[node.name].append(name)
    assert {name: where for name, where in places.items() if where[1:]} == {}


def test_a_docstring_begins_with_what_the_thing_is_or_does():
    texts = ((name, n) for name, n in nodes(ast.Expr) if isinstance(n.value, ast.Constant))
    assert [f"{name}:{n.lineno}" for name, n in texts if NO_SUBJECT.match(str(n.value.value))] == []


def undeclared(section):
    for name, info in keys_of(section).items():
        if not info.declared.help and name != "kind":
            yield f"{section.__module__}: {section.__name__}.{name}"
        if info.section is not None:
            yield from undeclared(info.section)


@pytest.mark.parametrize("kind", KINDS)
def test_every_key_is_declared_with_its_label_and_help(kind):
    assert sorted(set(undeclared(study_class(kind)))) == []
