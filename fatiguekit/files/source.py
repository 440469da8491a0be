"""Where a reader's bytes come from: a path, or an upload held in memory."""

import io
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import BinaryIO, TypeAlias

from fatiguekit import limits
from fatiguekit.errors import InputError


@dataclass(frozen=True)
class Upload:
    """A file held in memory. Its name is only ever shown, never opened."""

    name: str
    content: bytes = field(repr=False)


Source: TypeAlias = str | os.PathLike[str] | Upload


def name_of(source: Source) -> str:
    """The file's name without its folder, for messages."""
    if isinstance(source, Upload):
        return source.name
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"path must be the path of a file, not {source!r:.60}.")
    return os.path.basename(source) or str(source)


@contextmanager
def opened(source: Source) -> Iterator[BinaryIO]:
    """The file, open for reading. A failure to open or to read it is an InputError."""
    name = name_of(source)
    if isinstance(source, Upload):
        remedy = "Read the file from its path in Python instead."
        limits.refuse_above(limits.UPLOAD_BYTES, len(source.content), f"Bytes in {name}", remedy)
        yield io.BytesIO(source.content)
        return
    path = os.fspath(source)
    try:
        if "\0" in path or not stat.S_ISREG(os.stat(os.path.expanduser(path)).st_mode):
            raise InputError(f"Cannot read {path}: it is not a file. Give a file's name.")
        with open(os.path.expanduser(path), "rb") as file:
            yield file
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
