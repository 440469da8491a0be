"""What holds for the project as a whole: its layers, its manual and its public names."""

import ast
import doctest
import graphlib
import importlib
import json
import re
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import get_type_hints

import pytest
from interface import listed_names

from fatiguekit.publications.__main__ import page
from fatiguekit.studies.kinds import KINDS, module_of, study_class

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
SOURCES = sorted((ROOT / "fatiguekit").rglob("*.py"))
LAYERS = [
    *("numerics", "loads", "material", "damage", "reliability", "risk", "files", "plots"),
    *("studies", "publications", "ui", "notebook"),
]


def text(path):
    return path.read_text(encoding="utf-8")


def imported(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def public():
    return listed_names(text(ROOT / "docs" / "reference.md"))


def test_each_folder_imports_only_from_those_above_it():
    level = {name: index for index, name in enumerate(LAYERS)}
    level |= dict.fromkeys(["holoviews", "bokeh"], level["plots"])
    level |= dict.fromkeys(["panel", "ipywidgets"], level["ui"])
    faults = [
        (path.name, name)
        for path in SOURCES
        if (own := level.get(path.relative_to(ROOT).parts[1])) is not None
        for name in imported(text(path))
        if level.get(name.removeprefix("fatiguekit.").split(".")[0], 0) > own
    ]
    assert faults == []


def dotted(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


def test_no_imports_form_a_ring():
    """Those inside functions and those for types count too."""
    modules = {dotted(path): path for path in SOURCES}

    def source(name):
        return name if name in modules else name.rpartition(".")[0]

    graph = {
        module: {source(name) for name in imported(text(path))} & set(modules)
        for module, path in modules.items()
    }
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(SOURCES)


def test_only_the_sections_and_the_machinery_are_shared_between_kinds():
    kinds = {kind.module for kind in KINDS.values()}
    crossings = {
        (path.relative_to(ROOT).as_posix(), name.split(".")[2])
        for path in ROOT.glob("fatiguekit/studies/**/*.py")
        for name in imported(text(path))
        if name.startswith("fatiguekit.studies.")
        and name.split(".")[2] in kinds - {path.relative_to(ROOT).parts[2]}
    }
    assert crossings == {("fatiguekit/studies/assessment/handover.py", "explorer")}


@pytest.mark.parametrize("name", KINDS)
def test_every_kind_has_the_same_shape(name):
    compute, summary, charts = (module_of(name, each) for each in ("compute", "summary", "charts"))
    outcome = get_type_hints(compute.compute)["return"]
    assert get_type_hints(outcome)["study"] is study_class(name)
    assert get_type_hints(summary.summarize)["outcome"] is outcome
    assert get_type_hints(charts.charts)["outcome"] is outcome


@pytest.mark.parametrize("path", sorted(ROOT.glob("apps/*.py")), ids=lambda path: path.stem)
def test_an_app_holds_layout_only(path):
    tree = ast.parse(text(path))
    assert not any(isinstance(node, ast.FunctionDef | ast.ClassDef) for node in ast.walk(tree))
    assert not any(".controls." in name or ".studies" in name for name in imported(text(path)))


@pytest.mark.slow
def test_the_compute_package_loads_no_numba_pandas_or_plotting():
    script = (
        "import sys, fatiguekit as fk, fatiguekit.risk;"
        "[getattr(fk, name) for name in fk.__all__ if name != 'write_report'];"
        "print(*{'numba', 'pandas', 'bokeh', 'holoviews', 'panel', 'matplotlib'} & "
        "set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""


def test_the_conda_environment_is_in_step_with_the_project():
    project = tomllib.loads(text(ROOT / "pyproject.toml"))["project"]
    listed = re.findall(r"^  - (\S+[<>=]\S+)$", text(ROOT / "environment.yml"), re.M)
    assert listed == [f"python{project['requires-python']}", *project["dependencies"]]
    assert project["optional-dependencies"]["formats"]
    assert "      - --editable .[formats]\n" in text(ROOT / "environment.yml")


def test_the_reference_lists_the_public_names_and_no_others():
    listed = public()
    assert len(listed) > 10
    assert listed == {name: set(importlib.import_module(name).__all__) for name in listed}


def test_notebooks_import_public_names_only():
    allowed = {f"{module}.{name}" for module, names in public().items() for name in names} | set(
        public()
    )
    used = {
        name
        for path in ROOT.glob("notebooks/*/*.ipynb")
        for cell in json.loads(text(path))["cells"]
        if cell["cell_type"] == "code"
        for name in imported("".join(cell["source"]))
        if name.startswith("fatiguekit")
    }
    assert used
    assert used - allowed == set()


@pytest.mark.slow
def test_the_validation_page_is_up_to_date():
    assert text(ROOT / "docs" / "validation.md").startswith(f"{page()}\n## Stated and simulated")


@pytest.mark.slow
@pytest.mark.parametrize("path", [p for p in PAGES if "```python" in text(p)], ids=lambda p: p.stem)
@pytest.mark.filterwarnings("ignore::fatiguekit.FatigueWarning")
def test_the_manuals_examples_run(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "manual"}
    for block in re.findall(r"```python\n(.*?)```", text(path), re.S):
        exec(compile(block, str(path), "exec"), names)
    assert len(names) > 3


def test_the_manuals_links_lead_somewhere():
    def leads_somewhere(page, target, anchor):
        path = page.parent / target if target else page
        if not (anchor and path.exists()):
            return path.exists()
        headings = re.findall(r"^#+ (.*)", text(path), re.M)
        return anchor in (re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings)

    links = [
        (p, *link)
        for p in PAGES
        for link in re.findall(r"\]\((?!http)([\w./-]*)#?([\w-]*)\)", text(p))
    ]
    assert len(links) > 50
    assert [link for link in links if not leads_somewhere(*link)] == []


@pytest.mark.slow
@pytest.mark.parametrize("path", [p for p in SOURCES if ">>>" in text(p)], ids=lambda p: p.stem)
def test_the_docstrings_examples_hold(path):
    failed, tried = doctest.testmod(importlib.import_module(dotted(path)))
    assert (failed, tried > 0) == (0, True)
