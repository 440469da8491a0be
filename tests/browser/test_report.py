"""A report, opened from its file and printed on A4."""

import io
import re
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

import fatiguekit as fk
from fatiguekit.studies.catalogue import example_names
from fatiguekit.studies.report import charts
from fatiguekit.studies.text import study_data

A4_TEXT_WIDTH = 680
"""180 mm, in CSS pixels."""
_NUMBER = r"(?m)^ *\d+ ?/ ?\d+$"
_TOO_WIDE = """() => [...document.querySelectorAll("body > *, table, .fk-fact")]
  .filter((each) => each.offsetWidth && (each.scrollWidth > each.clientWidth + 1 ||
    each.getBoundingClientRect().right > document.body.getBoundingClientRect().right + 1))
  .map((each) => each.textContent.slice(0, 60))"""


def with_long_names(folder):
    """A synthetic study whose names have nowhere to break."""
    name, spots = "strain_gauge_" * 14 + ".csv", "hot_spots_" * 18 + ".csv"
    stress = np.convolve(np.random.default_rng(1).normal(0, 12, 20_000), np.hanning(20))
    np.savetxt(folder / name, stress, header="Stress_" + "x" * 90, comments="")
    rows = "".join(f"{'Weld_toe_' * 12}{n},{1 - n / 100}\n" for n in range(60))
    (folder / spots).write_text(f"Name,Factor\n{rows}")
    data = study_data(fk.example("bracket"))
    del data["spectrum"], data["hot_spots"]
    data |= dict.fromkeys(("title", "part", "author"), "Bracket_" * 20)
    data |= {
        "history": {"file": name, "sample_rate_hz": 500.0},
        "hot_spot_table": {"file": spots},
        "from_example": ["material.curve", "critical.cv", "structure.members"],
    }
    return fk.run_study(fk.make_study(data), folder=folder)


@pytest.fixture
def opened(browser, tmp_path):
    """Open a result's report. An error, or a request for any other file, fails."""
    context, path, problems = browser.new_context(), tmp_path / "report.html", []

    def asked(request):
        if request.url != path.as_uri() and not request.url.startswith(("data:", "blob:")):
            problems.append(request.url)

    def open_report(result):
        fk.write_report(result, path)
        page = context.new_page()
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("request", asked)
        page.goto(path.as_uri())
        return page

    yield open_report
    context.close()
    assert problems == []


def pages_of(pdf, order="-layout"):
    """The lines of text on each page, without the page's number."""
    if not shutil.which("pdftotext"):
        pytest.skip("no pdftotext on PATH; install poppler-utils")
    command = ["pdftotext", order, str(pdf), "-"]
    text = subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout
    return [
        [" ".join(line.split()) for line in re.sub(_NUMBER, "", page).splitlines() if line.strip()]
        for page in text.split("\f")[:-1]
    ]


@pytest.mark.parametrize("name", [*example_names(), "long names"])
def test_a_report_prints_whole_on_a4(opened, tmp_path, name):
    result = with_long_names(tmp_path) if " " in name else fk.run_study(fk.example(name))
    page = opened(result)
    page.pdf(path=tmp_path / "report.pdf", prefer_css_page_size=True)
    page.emulate_media(media="print")
    assert page.evaluate(_TOO_WIDE) == []
    widths = [each.bounding_box()["width"] for each in page.locator("figure .bk-Canvas").all()]
    assert widths == pytest.approx([A4_TEXT_WIDTH] * len(charts(result)), abs=1)

    pages = pages_of(tmp_path / "report.pdf")
    assert result.verdict.headline in " ".join(pages[0])
    assert len(pages[-1]) > 1 and "Made by fatiguekit" in " ".join(pages[-1])
    headings = set(page.locator("h2, h3").all_inner_texts())
    assert [lines[-1] for lines in pages if lines[-1] in headings] == []
    drawn = pages_of(tmp_path / "report.pdf", "-raw")
    printed = "".join("".join(line.split()) for lines in drawn for line in lines)
    assert all(each.sha256 in printed for each in result.inputs)
    for chart in charts(result).values():
        names = [text for text in (chart.y.ticks or {}).values() if text[0].isalpha()]
        for label in (chart.x.label, *names):
            assert "".join(label.split()) in printed, chart.title


def test_each_plot_saves_as_svg_and_png(opened):
    result = fk.run_study(fk.example("theories"))
    page, labels = opened(result), {c.title: c.y for c in charts(result).values()}
    assert page.locator("figure").count() == len(labels)
    for figure in page.locator("figure").all():
        saved = {}
        for kind in ("SVG", "PNG"):
            with page.expect_download() as started:
                figure.get_by_role("button", name=kind).click()
            saved[kind] = started.value.path().read_bytes()
        title, texts = figure.locator("h3").inner_text(), ElementTree.XML(saved["SVG"]).itertext()
        assert {title, labels[title].label, *(labels[title].ticks or {}).values()} <= set(texts)
        pixels = np.asarray(Image.open(io.BytesIO(saved["PNG"])).convert("RGB"))
        below_the_legend = pixels[len(pixels) // 3 :]
        assert (np.ptp(below_the_legend, axis=2) > 60).sum() > 500
