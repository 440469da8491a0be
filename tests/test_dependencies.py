"""Whatever the package imports is declared, and not merely brought in by something else."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def canonical(requirement):
    return re.sub(r"[-_.]+", "-", re.match(r"[\w.-]+", requirement)[0]).lower()


def imports(path):
    """Each module, and the distribution that holds it where the source names one."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        match node:
            case ast.Import():
                yield from ((alias.name, None) for alias in node.names)
            case ast.ImportFrom(level=0):
                yield node.module, None
            case ast.Call(ast.Name("import_module"), [ast.Constant(module)]):
                yield module, None
            case ast.Call(ast.Name("library"), [ast.Constant(module), ast.Constant(package), *_]):
                yield module, package


@pytest.mark.slow
def test_every_third_party_import_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    groups = project["dependencies"], *project["optional-dependencies"].values()
    declared = {canonical(each) for group in groups for each in group}
    holders, undeclared = packages_distributions(), set()
    for path in [*ROOT.glob("fatiguekit/**/*.py"), *ROOT.glob("apps/*.py")]:
        for module, package in imports(path):
            top = module.partition(".")[0]
            names = [package] if package else holders.get(top, [top])
            is_foreign = top not in {"fatiguekit", *sys.stdlib_module_names}
            if is_foreign and declared.isdisjoint(map(canonical, names)):
                undeclared.add((top, path.name))
    assert undeclared == set()
