"""Calling the library of a format: importing it late, and turning its failures into messages."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any, BinaryIO

from fatiguekit.cancelling import Cancelled
from fatiguekit.errors import FatigueWarning, InputError
from fatiguekit.files.faults import unreadable


def import_library(module: str, package: str, file: str, kind: str) -> Any:
    """Import the `module` of `package`, or refuse a file of this `kind` for want of it."""
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f"{file} is {kind}, which needs the package {package}. Install it (pip install "
            f'{package}), or those of all formats: pip install ".[formats]" in the project\'s '
            "folder.",
            code="missing-library",
        ) from None


@contextmanager
def reading(file: str, kind: str) -> Iterator[None]:
    """Report a library's failure as a damaged file. They raise exceptions of every class."""
    try:
        yield
    except (InputError, FatigueWarning, Cancelled):
        raise
    except Exception as error:
        raise unreadable(
            f"{file} cannot be read as {kind} ({error!s:.150}). It may be damaged or cut short: "
            "export it again, or as CSV."
        ) from None


@contextmanager
def path_of(stream: BinaryIO) -> Iterator[str]:
    """Give a path for a library that takes no stream. On Linux an upload stays in memory."""
    if isinstance(name := getattr(stream, "name", None), str):
        yield name
        return
    stream.seek(0)
    if hasattr(os, "memfd_create") and os.path.isdir("/proc/self/fd"):
        with open(os.memfd_create("upload"), "wb") as copy:
            shutil.copyfileobj(stream, copy)
            copy.flush()
            yield f"/proc/self/fd/{copy.fileno()}"
        return
    with tempfile.TemporaryDirectory() as folder:
        with open(path := os.path.join(folder, "upload"), "wb") as copy:
            shutil.copyfileobj(stream, copy)
        yield path
