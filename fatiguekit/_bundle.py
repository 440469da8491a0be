"""The pages and the notebooks that come with the package."""

import os
from pathlib import Path

from fatiguekit.errors import InputError
from fatiguekit.files.export import write_whole


def bundled(folder: str) -> Path:
    """`apps` or `notebooks`: inside an installed package, or beside the package in a clone."""
    package = Path(__file__).parent
    installed = package / "_bundled" / folder
    return installed if installed.is_dir() else package.parent / folder


def copy_notebooks(folder: Path) -> list[Path]:
    """Copy the notebooks into `folder`. Returns those that differ there, and were left alone."""
    source, kept = bundled("notebooks"), []
    try:
        for original in sorted(source.rglob("*.ipynb")):
            if ".ipynb_checkpoints" in original.parts:
                continue
            copy = folder / original.relative_to(source)
            if not os.path.lexists(copy):
                copy.parent.mkdir(parents=True, exist_ok=True)
                write_whole(copy, original.read_bytes().decode())
            elif copy.read_bytes() != original.read_bytes():
                kept.append(copy)
    except OSError as error:
        raise InputError(f"Cannot copy the notebooks to {folder}: {error.strerror}.") from None
    return kept
