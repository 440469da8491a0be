"""Every notebook runs in an empty folder, and then its file in `checks` runs as a last cell."""

import json
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

HERE = Path(__file__).parent
NOTEBOOKS = sorted((HERE.parent.parent / "notebooks").glob("*/[a-z0-9]*.ipynb"))
NOTEBOOKS = [path for path in NOTEBOOKS if not path.parent.name.startswith(".")]
pytestmark = pytest.mark.slow


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_it_runs_and_its_key_numbers_hold(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    checks = (HERE / "checks" / f"{path.stem}.py").read_text(encoding="utf-8")
    assert "assert" in checks
    notebook.cells.append(nbformat.v4.new_code_cell(checks))
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    widgets = json.dumps(notebook.metadata.get("widgets", {}))
    assert "fk-notice fk-error" not in widgets and len(json.dumps(notebook)) < 3_000_000
