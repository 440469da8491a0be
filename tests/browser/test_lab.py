"""The course as a student meets it: in real JupyterLab, and as a handout with no server."""

import os
import secrets
import subprocess
import sys

import nbformat
import pytest
from visiting import Visit, free_port, wait_for_port

from fatiguekit.bundle import bundled
from fatiguekit.notebook.handouts import write_handouts

COMPOSED = """import holoviews as hv
chart = nb.result_charts(fk.run_study(fk.example("sn-fit")))["curve"]
chart.plot().opts(hv.opts.Scatter(color="black")) * hv.HLine(200)"""
HAS_A_SPAN = "[...Bokeh.index.all_views()].some((view) => view.model.location === 200)"


class LabVisit(Visit):
    def go(self, url, ready=None):
        self.page.set_default_timeout(180_000)
        super().go(url, ready)

    def run_all(self):
        self.until(lambda: self.page.get_by_text("| Idle").is_visible(), seconds=180)
        self.page.get_by_role("menuitem", name="Run", exact=True).click()
        self.page.locator(".lm-Menu-itemLabel").get_by_text("Run All Cells", exact=True).click()

    def scroll_to(self, target, step):
        """Turn the wheel until `target` is in view. JupyterLab may not draw a cell before that."""

        def in_view():
            box = target.bounding_box() if target.count() else None
            if box and 150 < box["y"] < 600:
                return True
            self.page.mouse.move(345, 500)
            self.page.mouse.wheel(0, min(max(box["y"] - 300, -300), 300) if box else step)
            self.page.wait_for_timeout(200)

        self.until(in_view, seconds=180)


@pytest.fixture
def open_lab(browser, tmp_path):
    """Opens a path of `fatiguekit lab`, with none of this user's Jupyter settings."""
    port, token = free_port(), secrets.token_hex()
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    settings = {name: str(tmp_path / name) for name in folders} | {"JUPYTER_TOKEN": token}
    command = [sys.executable, "-m", "fatiguekit", "lab", f"--port={port}", "--no-browser"]
    with (tmp_path / "log").open("w") as log:
        process = subprocess.Popen(
            command, cwd=tmp_path, env=os.environ | settings, stdout=log, stderr=log
        )
    visits = []

    def visit(path, **options):
        visits.append(LabVisit(browser, f"http://127.0.0.1:{port}/{path}?token={token}", **options))
        return visits[-1]

    try:
        wait_for_port(port, process)
        yield visit
        for each in visits:
            each.page.context.close()
    finally:
        process.terminate()
        process.wait()


def test_a_student_goes_from_the_index_to_a_lesson_moves_a_slider_and_answers(open_lab):
    lab = open_lab("", ready=".jp-Notebook h1")
    page = lab.page
    assert page.locator(".jp-Notebook h1").inner_text().startswith("Fatigue under random load")
    page.get_by_role("link", name="2. Mean stress").click()
    page.get_by_role("heading", name="2. Mean stress").wait_for()
    lab.run_all()
    page.locator(".jp-CodeCell", has_text="exercise_3.check").get_by_text("Not answered").wait_for()

    slider = page.locator(".widget-slider", has_text="Mean (MPa)")
    lab.scroll_to(slider, -300)
    before = lab.plot("Equivalent amplitude")
    assert max(before["layers"]["same"]["y"]) == pytest.approx(168, rel=1e-3)
    rail = slider.locator(".noUi-base").bounding_box()
    slider.locator(".noUi-handle").hover()
    page.mouse.down()
    page.mouse.move(rail["x"] + rail["width"] / 3, rail["y"], steps=3)
    page.mouse.up()
    page.get_by_text("Equivalent amplitude: 140 MPa").wait_for()
    lab.until(lambda: abs(lab.layer("Equivalent amplitude", "same")["y"].max() - 140) < 0.1)
    assert lab.plot("Equivalent amplitude")["id"] == before["id"]

    answer = page.locator(".jp-CodeCell .cm-content", has_text="exercise_1.check")
    lab.scroll_to(answer, 300)
    answer.click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text("exercise_1.check(420)")
    page.keyboard.press("Shift+Enter")
    page.get_by_text("you have 420. You used the range.").wait_for()

    answer.click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text(COMPOSED)
    page.keyboard.press("Control+Enter")
    page.wait_for_function(HAS_A_SPAN, timeout=60_000)
    assert lab.problems == []


BLANK = [
    "import holoviews as hv, fatiguekit as fk\n"
    "cycles = fk.rainflow([0, 4, 1, 3, -2])\ncycles.plot() * hv.HLine(200)",
    "import fatiguekit.notebook as nb\n"
    "nb.interact(lambda m: fk.SNCurve(1000, m / (m != 5)).chart(), m=(1, 5))",
    "nb.explorer()",
]


def test_a_blank_notebook_plots_shows_errors_holds_the_explorer_and_stays_small(open_lab, tmp_path):
    path = tmp_path / "fatiguekit-notebooks" / "blank.ipynb"
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    cells = list(map(nbformat.v4.new_code_cell, BLANK))
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), path)
    lab = open_lab("doc/tree/blank.ipynb", size=(1400, 2600), ready=".jp-CodeCell")
    page = lab.page
    lab.run_all()
    page.wait_for_function(f"window.Bokeh && {HAS_A_SPAN}")
    slider = page.locator(".widget-slider .noUi-handle")
    slider.press("ArrowRight")
    lab.until(lambda: lab.layer("S-N curve", "curve")["y"][0] == pytest.approx(1000**0.75))
    slider.press("ArrowRight")
    assert "ZeroDivisionError" in lab.until(lab.errors)[0]
    address, before = page.url, lab.until(lab.facts)
    lab.drag("Central safety factor", 0.7)
    lab.until(lambda: lab.facts() != before)
    page.get_by_role("button", name="Save and create checkpoint").click()
    lab.until(lambda: path.stat().st_size > 500_000)
    assert path.stat().st_size < 1_200_000 and page.url == address
    again = page.context.new_page()  # with no cell run, the saved scripts draw the saved plot
    again.goto(address)
    again.wait_for_function(f"window.Bokeh && {HAS_A_SPAN}", timeout=180_000)
    assert lab.problems == []


def test_a_handout_draws_its_plots_and_equations_with_no_network(browser, tmp_path):
    lesson, _ = write_handouts(tmp_path, [bundled("notebooks") / "lessons/02-mean-stress.ipynb"])
    visit = Visit(browser, lesson.as_uri())
    page = visit.page
    assert visit.layer("Equivalent amplitude", "same")["y"].max() == pytest.approx(168, rel=1e-3)
    assert page.locator(".math > svg").count() == page.locator(".math").count() > 10
    assert page.locator("[data-mjx-error]").count() == 0
    visit.click("All lessons")
    page.get_by_role("link", name="2. Mean stress").click()
    page.get_by_role("heading", name="2. Mean stress").wait_for()
    page.context.close()
    assert visit.problems == []
