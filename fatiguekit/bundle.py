"""The pages and notebooks that come with the package, and the course without its answers.

A worked solution or an answer is a folded block of Markdown.
"""

import json
import os
import re
from pathlib import Path

from fatiguekit.files.export import write_whole
from fatiguekit.files.faults import refusing_os_errors

_CODE_OR_FOLD = re.compile(
    r"```.*?```|`[^`\n]*`|(?P<opens><details\b[^>]*>)|(?P<closes></details\s*>)",
    re.DOTALL | re.IGNORECASE,
)


def bundled(folder: str) -> Path:
    """The folder "apps" or "notebooks": in an installed package, or beside it in a clone."""
    package = Path(__file__).parent
    installed = package / "_bundled" / folder
    return installed if installed.is_dir() else package.parent / folder


def notebooks_in(folder: Path) -> list[Path]:
    """The notebooks at any depth, but none that is hidden, such as Jupyter's checkpoints."""
    found = sorted(folder.rglob("*.ipynb"))
    return [p for p in found if not any(n.startswith(".") for n in p.relative_to(folder).parts)]


def copy_notebooks(folder: Path, *, solutions: bool = True) -> list[Path]:
    """Copy the notebooks into `folder`. Returns those that differ there, and were left alone.

    An unchanged copy gains or loses its `solutions` as asked.
    """
    source, kept = bundled("notebooks"), []
    with refusing_os_errors(f"copy the notebooks to {folder}", "unwritable-file"):
        for original in notebooks_in(source):
            copy = folder / original.relative_to(source)
            whole = original.read_bytes()
            bare = _without_solutions(whole)
            wanted, other = (whole, bare) if solutions else (bare, whole)
            if not os.path.lexists(copy):
                copy.parent.mkdir(parents=True, exist_ok=True)
                write_whole(copy, wanted)
            elif (present := copy.read_bytes()) != wanted:
                if present == other and copy.resolve() != original.resolve():
                    write_whole(copy, wanted)
                else:
                    kept.append(copy)
    return kept


def without_folds(markdown: str) -> str:
    """Drop each `<details>` block. One that is never closed runs to the end, as in Jupyter."""
    kept, start, depth = [], 0, 0
    for found in _CODE_OR_FOLD.finditer(markdown):
        if found["opens"]:
            if not depth:
                kept.append(markdown[start : found.start()])
            depth += 1
        elif found["closes"] and depth:
            depth, start = depth - 1, found.end()
    if not kept:
        return markdown
    if not depth:
        kept.append(markdown[start:])
    return "\n\n".join(part.strip("\n") for part in kept if part.strip())


def _without_solutions(notebook: bytes) -> bytes:
    """A notebook's file without its folded blocks, and without the cells that held nothing else."""
    content = json.loads(notebook)
    for cell in content["cells"]:
        if cell["cell_type"] == "markdown":
            cell["source"] = without_folds("".join(cell["source"])).splitlines(keepends=True)
    content["cells"] = [cell for cell in content["cells"] if cell["source"]]
    if content == json.loads(notebook):
        return notebook
    return (json.dumps(content, indent=1, sort_keys=True, ensure_ascii=False) + "\n").encode()
