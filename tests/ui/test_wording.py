"""Results, charts and pages use the terms and symbols of docs/terms.md."""

import ast
import re
import runpy

import pytest

import fatiguekit as fk
from fatiguekit.studies.catalogue import example_names
from fatiguekit.studies.kinds import KINDS

PRIVATE_WORDS = {
    r"\bdoubts?\b": "uncertainty",
    r"\bhopeful|promises? too much|\bflatters?\b": "unconservative",
    r"\bharm(s|ful|less)?\b": "damage",
    r"chance of (failure|fracture)": "probability of failure",
    r"over the one used": "life relative to the chosen method",
    r"spare the safe|safe triangle": "safe region",
    r"least life|the shortcut": "minimum life",
    "first to fail fails|one failure fails": "series system",
    r"S-N exponent [mb]\b": "S-N exponent β",
    r"shape β": "Weibull shape k",
    r"Paris exponent b\b": "Paris exponent m",
}


def private_words(texts):
    return [
        f"{text!r}: write {term!r}"
        for text in texts
        for pattern, term in PRIVATE_WORDS.items()
        if re.search(pattern, text, re.IGNORECASE)
    ]


def strings_of(path):
    """Every string in a module but its docstrings."""
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    constants = (n for n in nodes if isinstance(n, ast.Constant) and n not in docstrings)
    return [node.value for node in constants if isinstance(node.value, str)]


def test_a_private_word_is_found_and_a_standard_one_is_not():
    assert len(private_words(["All doubt in one figure.", "Chance of failure, Weibull"])) == 2
    assert private_words(["A harmonic load", "S-N exponent β", "The S-N exponent must rise"]) == []


@pytest.mark.slow
@pytest.mark.parametrize("name", example_names())
def test_an_examples_result(name):
    result = fk.run_study(fk.example(name))
    texts = [result.study.title, result.study.note, *result.assumptions, *result.warnings]
    texts += [text for fact in result.facts for text in fact]
    for table in result.tables:
        cells = (cell for row in table.rows for cell in row if isinstance(cell, str))
        texts += [table.title, *table.header, *cells]
    assert result.facts
    assert private_words(texts) == []


@pytest.mark.parametrize("name", [k.module for name, k in KINDS.items() if name != "explorer"])
def test_a_pages_labels(root, name):
    page = runpy.run_path(str(root / "apps" / f"{name}.py"))["page"]
    labels = [control.label for control in page.controls]
    assert any(labels)
    assert private_words(labels) == []


@pytest.mark.parametrize(
    "folder", ["apps", "fatiguekit/studies", "fatiguekit/plots", "fatiguekit/ui"]
)
def test_the_text_that_no_example_shows(root, folder):
    """Captions, the controls' explanations, and the warnings of unusual cases."""
    texts = [text for path in (root / folder).rglob("*.py") for text in strings_of(path)]
    assert len(texts) > 20
    assert private_words(texts) == []
