"""Where a reader's bytes come from: a path, an upload held in memory, or a table."""

import io
import os
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, BinaryIO, ParamSpec, Protocol, TypeAlias, TypeGuard, TypeVar

from fatiguekit import limits
from fatiguekit.errors import InputError, concerning
from fatiguekit.files.faults import unreadable, unsupported
from fatiguekit.files.formats import Table
from fatiguekit.messages import Key

P = ParamSpec("P")
R = TypeVar("R")


@dataclass(frozen=True)
class Upload:
    """A file held in memory. Its name is only ever shown, never opened."""

    name: str
    content: bytes = field(repr=False)


class Frame(Protocol):
    """A pandas Series or DataFrame."""

    def to_numpy(self) -> Any: ...


File: TypeAlias = str | os.PathLike[str] | Upload
Source: TypeAlias = File | Frame | Table
"""A `Table` is what `read_table` gave, for a caller that needs it too. It is not read again."""


def is_frame(source: object) -> TypeGuard[Frame]:
    """Whether it is a pandas Series or DataFrame. This does not import pandas."""
    pandas = sys.modules.get("pandas")  # another thread may be halfway through importing it
    return any(isinstance(source, getattr(pandas, name, ())) for name in ("Series", "DataFrame"))


def name_of(source: Source) -> str:
    """The file's name without its folder, for messages."""
    if isinstance(source, Upload):
        return source.name
    if isinstance(source, Table):
        return source.file
    if is_frame(source):
        return type(source).__name__
    if not isinstance(source, str | os.PathLike):
        problem = f"must be the path of a file, or a pandas Series or DataFrame, not {source!r:.60}"
        raise InputError(Key("path"), f" {problem}.", code="wrong-type")
    return os.path.basename(source) or str(source)


def file_reader(read: Callable[P, R]) -> Callable[P, R]:
    """Mark a function as the reader of its first argument, so that its notices have that `file`.

    Each of its messages must name the file. Calls that do not know the file go inside `naming`.
    """

    @wraps(read)
    def reader(*args: P.args, **kwargs: P.kwargs) -> R:
        path: Any = args[0] if args else kwargs.get("path", "")
        with concerning(file=name_of(path)):
            return read(*args, **kwargs)

    return reader


@contextmanager
def opened(source: Source) -> Iterator[BinaryIO]:
    """The file, open for reading. A failure to open or to read it is an InputError."""
    name = name_of(source)
    if isinstance(source, Upload):
        remedy = "Read the file from its path in Python instead."
        limits.refuse_above(limits.UPLOAD_BYTES, len(source.content), f"Bytes in {name}", remedy)
        yield io.BytesIO(source.content)
        return
    if not isinstance(source, str | os.PathLike):
        raise unsupported(f"This needs a file, not a {name}. Read that whole, with read_history.")
    path = os.fspath(source)
    try:
        if "\0" in path or not stat.S_ISREG(os.stat(os.path.expanduser(path)).st_mode):
            raise unreadable(f"Cannot read {path}: it is not a file. Give a file's name.")
        with open(os.path.expanduser(path), "rb") as file:
            yield file
    except OSError as error:
        code = "missing-file" if isinstance(error, FileNotFoundError) else "unreadable-file"
        raise InputError(f"Cannot read {path}: {error.strerror}.", code=code, file=name) from None
