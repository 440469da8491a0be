"""Writing CSV that a spreadsheet shows as it is, and writing a file whole or not at all."""

import csv
import io
import os
import secrets
import shutil
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

from fatiguekit.errors import InputError
from fatiguekit.files.faults import refusing_os_errors


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table as CSV, with numbers in full. Text that could be read as a formula is quoted by '."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_safe_cell, header))
    writer.writerows(map(_safe_cell, row) for row in rows)
    return text.getvalue()


def _safe_cell(value: object) -> object:
    """The value, with ' before a text that a spreadsheet would take for a formula."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str) and value.lstrip().startswith(tuple("=+-@＝＋－＠")):
        return f"'{value}"
    return value


def write_whole(path: str | os.PathLike[str], text: str | bytes) -> None:
    """Write bytes, or UTF-8 text, so that `path` holds either all of it or what it held before.

    A file that is replaced keeps its permissions.
    """
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{secrets.token_hex(8)}.part"
    with refusing_os_errors(f"write {path}", "unwritable-file"):
        if target.exists() and not target.is_file():
            problem = f"Cannot write {path}: it is not a file. Give a file's name."
            raise InputError(problem, code="unwritable-file")
        mode = target.stat().st_mode & 0o777 if target.exists() else 0o666
        try:
            with open(draft, "xb", opener=partial(os.open, mode=mode)) as file:
                with suppress(OSError):  # there is no such file yet, or the disk keeps no modes
                    shutil.copymode(target, draft)
                file.write(text.encode() if isinstance(text, str) else text)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
