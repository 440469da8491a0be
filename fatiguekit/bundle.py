"""The pages and the notebooks that come with the package."""

import os
from pathlib import Path

from fatiguekit.errors import InputError
from fatiguekit.files.export import write_whole
from fatiguekit.solutions import without_solutions


def bundled(folder: str) -> Path:
    """`apps` or `notebooks`: inside an installed package, or beside the package in a clone."""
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
    try:
        for original in notebooks_in(source):
            copy = folder / original.relative_to(source)
            whole = original.read_bytes()
            bare = without_solutions(whole)
            wanted, other = (whole, bare) if solutions else (bare, whole)
            if not os.path.lexists(copy):
                copy.parent.mkdir(parents=True, exist_ok=True)
                write_whole(copy, wanted)
            elif (present := copy.read_bytes()) != wanted:
                if present == other and copy.resolve() != original.resolve():
                    write_whole(copy, wanted)
                else:
                    kept.append(copy)
    except OSError as error:
        raise InputError(f"Cannot copy the notebooks to {folder}: {error.strerror}.") from None
    return kept
