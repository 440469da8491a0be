"""A real server on loopback, and a real Chromium to visit it."""

import os
import shutil
import subprocess
import sys

import pytest
from visiting import QUIET, Visit, free_port, wait_for_port


def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.browser)
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def browser():
    names = (
        os.environ.get("FATIGUEKIT_CHROMIUM", ""),
        "chromium",
        "chromium-browser",
        "google-chrome",
    )
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        give_up = pytest.fail if os.environ.get("FATIGUEKIT_REQUIRE_BROWSER") else pytest.skip
        give_up("no Chromium on PATH; install it, or name it in FATIGUEKIT_CHROMIUM")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    """The address of `fatiguekit serve`, and the file that it logs to."""
    port, folder = free_port(), tmp_path_factory.mktemp("server")
    command = [sys.executable, "-m", "fatiguekit", "serve", f"--port={port}", "--no-browser"]
    with (folder / "log").open("w") as log:
        process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)
    try:
        wait_for_port(port, process)
        yield f"http://127.0.0.1:{port}/", folder / "log"
    finally:
        process.terminate()
        process.wait()


@pytest.fixture
def visit(browser, server):
    """`visit("explorer")` opens a page. An error, or a request to another host, fails."""
    (home, log), visits = server, []
    logged = len(log.read_text())

    def open_page(address, **options):
        visits.append(Visit(browser, address if "://" in address else home + address, **options))
        return visits[-1]

    yield open_page
    for each in visits:
        each.page.context.close()
    assert [problem for each in visits for problem in each.problems] == []
    assert "Traceback" not in (written := log.read_text()[logged:]), written
