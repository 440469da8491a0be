import base64
import re
import sys
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell as code
from nbformat.v4 import new_markdown_cell as prose
from notices import refused

from fatiguekit.bundle import bundled, copy_notebooks, without_folds
from fatiguekit.notebook.handouts import write_handouts

LESSON = bundled("notebooks") / "lessons" / "02-mean-stress.ipynb"


def body(path):
    text = path.read_text(encoding="utf-8")
    return re.sub(r"<script.*?</script>", "", text, flags=re.DOTALL).split("<body")[1]


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    return list(write_handouts(tmp_path_factory.mktemp("handouts") / "new", [LESSON]))


def test_a_lesson_shows_its_method_and_results_and_nothing_that_needs_a_kernel(pages):
    text = body(pages[0])
    assert "MeanStressCorrection" in text and "Equivalent amplitude 168 MPa, life 948,645" in text
    assert text.count("<figure>") == 3 and "Mean (MPa) = 200; Amplitude (MPa) = 120" in text
    assert text.count("Worked solution") == LESSON.read_text("utf-8").count("Worked solution") > 0
    assert [word for word in ("mean_charts", "Run All", "Not answered", "$") if word in text] == []


def test_every_link_leads_to_a_page_that_was_written(pages):
    lesson, index = pages
    assert (lesson.name, index.name) == ("02-mean-stress.html", "index.html")
    for page, other in ((lesson, index), (index, lesson)):
        links = re.findall(r'href="([^"]*)"', body(page))
        assert [(page.parent / link).resolve() for link in links] == [other.resolve()]
    assert "Lukens 1983" in body(index)


def test_equations_code_and_printed_text_come_through_unharmed(tmp_path):
    cells = [
        nbformat.v4.new_markdown_cell("# Title\n\n$a_1 < b_1 *c* \\,d$ and `$x$`"),
        nbformat.v4.new_code_cell("print('<' + 'i>')"),
    ]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "small.ipynb")
    text = body(next(write_handouts(tmp_path, [tmp_path / "small.ipynb"])))
    assert '<span class="math">a_1 &lt; b_1 *c* \\,d</span> and <code>$x$</code>' in text
    assert "&lt;i&gt;" in text and "<i>" not in text


def test_a_file_in_place_of_the_folder_is_refused_and_kept(tmp_path):
    (tmp_path / "taken").write_text("mine")
    with refused("unwritable-file", says="taken"):
        list(write_handouts(tmp_path / "taken"))
    assert (tmp_path / "taken").read_text() == "mine"


def save(path, *cells):
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(nbformat.v4.new_notebook(cells=list(cells)), path)


def printed(folder, *cells, **options):
    save(folder / "mine" / "a.ipynb", *cells)
    return body(next(write_handouts(folder / "out", source=folder / "mine", **options)))


def test_a_lecturers_edits_and_additions_are_printed_and_their_files_kept(tmp_path):
    copy_notebooks(tmp_path)
    for path in tmp_path.glob("lessons/*.ipynb"):
        if path.name != LESSON.name:
            path.unlink()
    edited = nbformat.read(tmp_path / "lessons" / LESSON.name, 4)
    link = prose("See [mine](../week%202/my%20notes.ipynb#Top).")
    save(tmp_path / "lessons" / LESSON.name, *edited.cells, link)
    save(tmp_path / "week 2" / "my notes.ipynb", code("1 + 1"), prose("# Notes & more"))
    save(tmp_path / ".ipynb_checkpoints" / "old.ipynb", code("1 / 0"))
    save(tmp_path / "Untitled.ipynb", code(""))
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.ipynb")}

    lesson, notes, index = write_handouts(tmp_path, source=tmp_path, solutions=False)
    assert notes == tmp_path / "week 2" / "my notes.html"
    assert '<a href="../week%202/my%20notes.html">mine</a>' in body(lesson)
    assert '<a href="week%202/my%20notes.html">Notes &amp; more</a>' in body(index)
    assert "Exercise 1" in body(lesson) and "Predict, then drag" in body(lesson)
    assert "<details" not in body(lesson) and "exercise_1" not in body(lesson)
    assert {path: path.read_bytes() for path in before} == before


def test_the_last_expression_shows_as_in_jupyter(tmp_path):
    text = printed(
        tmp_path,
        code("import fatiguekit as fk\ncurve = fk.SNCurve.eurocode(71)\n6 * 7"),
        code("7 * 111;  # quiet"),
        code("curve.chart()"),
        code("import pandas as pd\npd.DataFrame({'Lo' + 'ad': [1]})"),
        code("from IPython.display import Markdown, display\ndisplay(Markdown('**bold**'))"),
        code("%matplotlib inline\nimport matplotlib.pyplot as plt\nplt.plot([1, 2])\nplt.show()"),
    )
    assert re.findall('"printed">(.*?)</pre>', text, re.DOTALL) == ["42\n"]
    assert "<th>Load</th>" in text and "<strong>bold</strong>" in text
    assert (text.count("<figure>"), text.count("data:image/png")) == (1, 1)


def test_cells_find_their_folder_and_magics_and_leave_the_process_as_it_was(tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "load.txt").write_text("21")
    (tmp_path / "mine" / "my_tools.py").write_text("factor = 2")
    before = Path.cwd(), list(sys.path), sys.modules["__main__"]
    text = printed(
        tmp_path,
        code("import pathlib, my_tools\n%time x = int(pathlib.Path('load.txt').read_text())"),
        code("%%time\ny = my_tools.factor * x"),
        code("y"),
    )
    assert text.count("Wall time") == 2 and '"printed">42' in text
    assert (Path.cwd(), sys.path, sys.modules["__main__"]) == before
    assert "my_tools" not in sys.modules


def test_a_warning_of_the_package_is_printed_under_its_cell(tmp_path):
    cell = code("import fatiguekit as fk\nfit = fk.fit_distribution([400, 650, 900])")
    assert printed(tmp_path, cell).count("3 failures are few") == 1


def test_images_go_into_the_page(tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "a rig.png").write_bytes(b"rig")
    rig, pasted = (base64.b64encode(data).decode() for data in (b"rig", b"pasted"))
    cell = prose("![](a%20rig.png) <img width=9 src='a rig.png'> ![](attachment:b.jpg)")
    cell.attachments = {"b.jpg": {"image/jpeg": pasted}}
    addresses = re.findall('src="data:(.*?)"', printed(tmp_path, cell))
    assert addresses == [f"image/png;base64,{rig}"] * 2 + [f"image/jpeg;base64,{pasted}"]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (code("1 / 0"), "ZeroDivisionError"),
        (code("def f(:"), "SyntaxError"),
        (code("raise SystemExit"), "SystemExit"),
        (code("%nonsense"), "%nonsense` not found"),
        (prose("![](lost.png)"), "Cannot read the image lost.png"),
    ],
)
def test_a_failing_cell_is_named(tmp_path, cell, cause):
    with refused("failed-cell", says=rf"a\.ipynb, cell 3, which starts .*{cause}"):
        printed(tmp_path, prose("# A"), nbformat.v4.new_raw_cell("raw"), cell)


def test_tags_and_opened_checks(tmp_path):
    cells = [
        code("1 / 0", metadata={"tags": ["raises-exception"]}),
        code("missing", metadata={"tags": ["skip-execution"]}),
        code("secret = 1234\nsecret", metadata={"tags": ["solution"]}),
        code("import fatiguekit.notebook as nb\nexercise = nb.Exercise(5678, 'Think.')"),
        code("secret + 1"),
    ]
    whole, bare = (printed(tmp_path, *cells, solutions=each) for each in (True, False))
    assert "1234" in whole and "5678" in whole and "1234" not in bare and "5678" not in bare
    assert "ZeroDivisionError" in bare and "1235" in bare


@pytest.mark.parametrize(
    ("markdown", "left"),
    [
        ("a\n\n<details>x</details>\n\nb\n<DETAILS open>y</DETAILS>", "a\n\nb"),
        ("<details>x<details>y</details>z</details>b", "b"),
        ("a<details>never closed", "a"),
        ("<details>\n```\n</details>\n```\nx</details>b", "b"),
        ("Write `<details>` to fold.\n", "Write `<details>` to fold.\n"),
    ],
)
def test_folded_blocks_are_dropped_whole(markdown, left):
    assert without_folds(markdown) == left


def test_a_page_of_the_lecturers_own_is_not_replaced(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "index.html").write_text("mine")
    with refused("unwritable-file", says=r"index\.html is not a handout"):
        printed(tmp_path, prose("# A"))
    assert [path.read_text() for path in (tmp_path / "out").iterdir()] == ["mine"]


def test_an_empty_folder_and_a_broken_notebook_are_named(tmp_path):
    with refused("missing-file"):
        list(write_handouts(tmp_path, source=tmp_path))
    (tmp_path / "bad.ipynb").write_text("[]")
    with refused("unsupported-format", says=r"bad\.ipynb"):
        list(write_handouts(tmp_path, source=tmp_path))


def test_a_lecturers_markdown_and_an_exercise_under_another_name(tmp_path):
    cells = [
        nbformat.v4.new_markdown_cell(
            r"Costs \$5, $a<b$, ~~old~~ \begin{align}x_1 &= y_1\end{align}"
        ),
        nbformat.v4.new_code_cell(
            "from fatiguekit.notebook import Exercise as E\nq = E(987654, 'Hm')"
        ),
    ]
    (tmp_path / "mine").mkdir()
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "mine" / "a.ipynb")
    page, _ = write_handouts(tmp_path / "out", source=tmp_path / "mine", solutions=False)
    text = body(page)
    assert (
        'Costs $5, <span class="math">a&lt;b</span>, <s>old</s> <span class="math display">' in text
    )
    assert "987654" not in text
