"""What every lesson promises. Its own numbers are held by its file in `checks`."""

import dis
import re
from functools import cache
from itertools import pairwise
from string import ascii_letters
from types import CodeType, FunctionType

import numpy as np
import pytest

from fatiguekit.bundle import bundled
from fatiguekit.notebook import LOGNORMAL, WEIBULL, Chart, Choice, Exercise, Field, FunctionExercise
from fatiguekit.notebook._cells import read_cells, run_cell
from fatiguekit.notebook.display import ChartOutput
from fatiguekit.plots.render import look

NOTEBOOKS = bundled("notebooks")
LESSONS = sorted(NOTEBOOKS.glob("lessons/[0-9]*.ipynb"))
KINDS = (Exercise, FunctionExercise, Choice)
QUANTITIES = """amplitude b01 beta count counts critical curve cycles damage days depth exponent
    factor fit hours interval life lives load mean median members numbers probability rate ratio
    record result risk scale scatter seconds shape share size stress stresses time total"""
"""What a reader may well call a result on the way to an answer."""
each_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
pytestmark = pytest.mark.slow


@cache
def run(path):
    """The lesson's names after one run, and each code cell with its outputs."""
    names = {}
    sources = [cell.source for cell in read_cells(path) if cell.is_code]
    return names, [(source, run_cell(source, names)) for source in sources]


def drawings(path):
    return [
        each for _, outputs in run(path)[1] for each in outputs if isinstance(each, ChartOutput)
    ]


def prose(path):
    return "\n".join(cell.source for cell in read_cells(path) if not cell.is_code)


def solutions(path):
    return re.findall(r"Worked solution.*?```python\n(.*?)```", prose(path), re.DOTALL)


def mistakes(exercise):
    """Each hint with the wrong answer that should get it."""
    if isinstance(exercise, Choice):
        return {why: name for name, why in exercise.reasons.items() if name != exercise.answer}
    return exercise.mistakes


def content(outputs):
    return [
        [(c.title, [layer.columns() for layer in c.layers.values()]) for c in each.charts]
        if isinstance(each, ChartOutput)
        else each.text
        for each in outputs
    ]


def names_used(function, names, seen):
    """Add to `seen` the lesson's names that `function` looks up, also through other functions."""

    def visit(code):
        for step in dis.get_instructions(code):
            if isinstance(step.argval, CodeType):
                visit(step.argval)
            elif step.opname == "LOAD_GLOBAL" and step.argval in names.keys() - seen:
                seen.add(step.argval)
                names_used(names[step.argval], names, seen)

    if isinstance(function, FunctionType) and function.__globals__ is names:
        visit(function.__code__)
    return seen


def names_bound(source):
    """What a cell assigns or defines outside its functions."""
    steps = dis.get_instructions(compile(source, "cell", "exec"))
    return {step.argval for step in steps if step.opname == "STORE_NAME"}


def likely_names(path):
    """The usual quantities, single letters, the questions' words, and the solutions' names."""
    questions = re.findall(r"^\*\*Exercise \d+\.\*\*.*", prose(path), re.MULTILINE)
    words = re.findall(r"[a-z]+", re.sub(r"`.*?`|\$.*?\$", " ", " ".join(questions)).lower())
    stubs = [source for source, _ in run(path)[1] if ".check(" in source]
    bound = set().union(*map(names_bound, solutions(path) + stubs))
    phrases = map("_".join, pairwise(words))
    return {*QUANTITIES.split(), *ascii_letters, *words, *phrases, *bound}


def test_the_index_leads_to_all_twelve_lessons_and_every_link_to_a_notebook():
    def links(path):
        found = re.findall(r"\]\(([^)]+)\)", prose(path))
        return {(path.parent / link).resolve() for link in found}

    index = NOTEBOOKS / "index.ipynb"
    assert len(LESSONS) == 12 and {path.resolve() for path in LESSONS} <= links(index)
    assert [link for path in (index, *LESSONS) for link in links(path) if not link.is_file()] == []


@each_lesson
def test_the_worked_solutions_pass_and_the_foreseen_mistakes_get_their_hints(path):
    names, _ = run(path)
    exercises = [value for value in names.values() if isinstance(value, KINDS)]
    assert len(exercises) == len(solutions(path)) >= 2
    for solution in solutions(path):
        (verdict,) = run_cell(solution, names)
        assert "Right: " in verdict.text, solution
    for exercise in exercises:
        assert mistakes(exercise)
        for hint, value in mistakes(exercise).items():
            assert exercise.judge(value)[1].endswith(hint)


@each_lesson
def test_any_cell_gives_the_same_again_after_all_the_later_ones(path):
    names, cells = run(path)
    for solution in solutions(path):
        run_cell(solution, names)
    for source, outputs in reversed(cells):
        np.testing.assert_equal(content(run_cell(source, names)), content(outputs), source)


@each_lesson
def test_each_control_changes_its_plot_in_place_from_end_to_end(path):
    live = [each for each in drawings(path) if each.controls]
    assert live and prose(path).count("Predict, then drag") >= len(live)
    for drawing in live:
        defaults = {name: control.value for name, control in drawing.controls.items()}
        for name, control in drawing.controls.items():
            options = getattr(control, "options", None) or [control.min, control.max]
            values = list(options.values() if isinstance(options, dict) else options)
            ends = []
            for value in (values[0], values[-1]):
                charts = drawing.draw(**{**defaults, name: value})
                charts = [charts] if isinstance(charts, Chart) else charts
                assert list(map(look, charts)) == list(map(look, drawing.charts))
                ends.append(repr(content([ChartOutput(charts, {})])))
            assert ends[0] != ends[1], name


@each_lesson
def test_axes_have_units_and_the_two_distributions_keep_their_colours(path):
    for chart in (chart for drawing in drawings(path) for chart in drawing.charts):
        assert all(re.fullmatch(r".+ \(.+\)", axis.label) for axis in (chart.x, chart.y))
        for key, layer in chart.layers.items():
            if isinstance(layer, Field):  # its colours come from a colour map
                continue
            for style, name in ((WEIBULL, "Weibull"), (LOGNORMAL, "log-normal")):
                assert (layer.style.color == style.color) == (name in key + layer.label), key


@each_lesson
def test_no_likely_answer_or_solution_rebinds_a_name_that_a_slider_or_a_check_uses(path):
    names, _ = run(path)
    called_later = [each.draw for each in drawings(path) if each.controls]
    for exercise in names.values():
        if isinstance(exercise, FunctionExercise):
            called_later += [exercise.reference, *exercise.mistakes.values()]
    used = set().union(*(names_used(function, names, set()) for function in called_later))
    assert "nb" in used
    assert used & likely_names(path) == set()


def test_a_name_is_found_however_deep_the_slider_uses_it():
    names = {}
    exec("count = 1\ninner = lambda: [count for _ in 'a']\ndraw = lambda life: inner()", names)
    assert names_used(names["draw"], names, set()) == {"inner", "count"}
    assert names_bound("count = 3 + 3 / 2\ndef f():\n    local = 1") == {"count", "f"}


@each_lesson
def test_it_asks_for_more_than_numbers_and_ends_with_further_reading(path):
    assert any(isinstance(value, FunctionExercise | Choice) for value in run(path)[0].values())
    reading = prose(path).rpartition("\n## ")[2]
    assert reading.startswith("Further reading") and 2 <= reading.count("\n- ") <= 4


def test_the_course_uses_the_standard_terms():
    terms = """reliability, reliability index, limit state, FORM, hazard, censored, aleatory,
        epistemic, Wöhler, hysteresis, characteristic, detail category, stress concentration,
        damage tolerance, probability paper, rainflow matrix, threshold, unconservative"""
    text = " ".join(map(prose, LESSONS))
    assert [term for term in re.split(r",\s+", terms) if term not in text] == []
    everything = " ".join(c.source for p in NOTEBOOKS.glob("*/*.ipynb") for c in read_cells(p))
    assert re.findall(r"\b(?:doubt|hopeful|harm|harmful)\b", everything, re.IGNORECASE) == []


@pytest.mark.parametrize(
    "path", sorted(NOTEBOOKS.glob("studies/*-[0-9]*.ipynb")), ids=lambda path: path.stem
)
def test_a_publication_is_cited_alike_in_its_notebook_and_in_the_index(path):
    citation = re.search(r"^> (.+)", prose(path), re.MULTILINE)[1]
    assert path.stem[-4:] in citation and f"- {citation}\n" in prose(NOTEBOOKS / "index.ipynb")
