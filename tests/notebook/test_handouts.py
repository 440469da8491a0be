import re

import nbformat
import pytest

import fatiguekit as fk
from fatiguekit._bundle import bundled
from fatiguekit.notebook.handouts import write_handouts

LESSON = bundled("notebooks") / "lessons" / "02-mean-stress.ipynb"


def body(path):
    text = path.read_text(encoding="utf-8")
    return re.sub(r"<script.*?</script>", "", text, flags=re.DOTALL).partition("<body>")[2]


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    return list(write_handouts(tmp_path_factory.mktemp("handouts") / "new", [LESSON]))


def test_a_lesson_shows_its_method_and_results_and_nothing_that_needs_a_kernel(pages):
    text = body(pages[0])
    assert "MeanStressCorrection" in text and "Equivalent amplitude 168 MPa, life 948,645" in text
    assert text.count("<figure>") == 3 and "Mean (MPa) = 200; Amplitude (MPa) = 120" in text
    assert text.count("Worked solution") == 3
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
    with pytest.raises(fk.InputError, match="Cannot write the handouts"):
        list(write_handouts(tmp_path / "taken"))
    assert (tmp_path / "taken").read_text() == "mine"
