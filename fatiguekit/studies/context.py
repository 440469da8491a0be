"""What a running study may ask of the world: its files, and a place to report progress."""

import glob
import hashlib
import os
import threading
from collections.abc import Callable, Hashable, Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field, fields, is_dataclass
from fnmatch import fnmatchcase
from itertools import islice
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from pydantic import BaseModel

from fatiguekit import limits
from fatiguekit.cancelling import Cancelled as Cancelled
from fatiguekit.cancelling import cancellable
from fatiguekit.errors import InputError, collect_warnings, report
from fatiguekit.files.source import File, Upload
from fatiguekit.messages import Notice
from fatiguekit.studies.result import InputFile

T = TypeVar("T")
Uploads = Mapping[str, Upload]


class CachedStep(NamedTuple):
    """What one step of a study gave when it last ran, and what that depended on."""

    depends_on: Hashable
    value: Any
    warnings: list[Notice]
    inputs: dict[str, InputFile]


Memory = dict[str, CachedStep]


class NotUploaded(InputError):
    """A page lacks a file. `notice.file` is its name, or the pattern, as the study has it."""


@dataclass
class Context:
    """A running study's files, progress and cached steps.

    With no `folder`, a study can reach nothing but `uploads`. That is how a server runs it.
    """

    folder: Path | None = None
    uploads: Mapping[str, Upload] = field(default_factory=dict)
    on_progress: Callable[[float, str], None] | None = None
    executor: Executor | None = None
    cancel: threading.Event = field(default_factory=threading.Event)
    memory: Memory = field(default_factory=dict)
    inputs: dict[str, InputFile] = field(default_factory=dict)

    def file(self, name: str) -> File:
        """The file that a study names, for a reader. Its checksum goes into the result."""
        if not name:
            raise _missing(name, "This step needs a file, and none is given yet.")
        if self.folder is None or name in self.uploads:
            upload = self.uploads.get(name) or self.uploads.get(upload_path(name))
            if upload is None:
                raise _missing(
                    name, f"The study needs the file {name!r}. Upload it to go on.", NotUploaded
                )
            digest = hashlib.sha256(upload.content).hexdigest()
            self.inputs[name] = InputFile(name, len(upload.content), digest)
            return upload
        path = self.folder / name
        if not os.path.isfile(path):
            raise _missing(name, f"The study names the file {name!r}, but there is no file {path}.")
        try:
            with path.open("rb") as file:
                digest = hashlib.file_digest(file, "sha256").hexdigest()
            self.inputs[name] = InputFile(name, path.stat().st_size, digest)
        except OSError as error:
            raise _missing(name, f"Cannot read {path}: {error.strerror}.") from None
        return path

    def matching(self, pattern: str) -> list[str]:
        """The files that a name or a pattern stands for. On a server it can match uploads only."""
        if not glob.has_magic(pattern) or (self.folder and os.path.isfile(self.folder / pattern)):
            return [pattern]
        if self.folder is None:
            found = uploads_for(pattern, self.uploads)
        else:
            every = glob.iglob(pattern, root_dir=self.folder, recursive=True)
            some = islice(every, limits.CASE_FILES + 1)
            found = [name for name in some if os.path.isfile(self.folder / name)]
        limits.refuse_above(limits.CASE_FILES, len(found), f"Files like {pattern}", "Narrow it.")
        return sorted(found)

    def no_match(self, pattern: str) -> InputError:
        """The error for a pattern that matches no file."""
        problem = f"No file matches the pattern {pattern!r}."
        if self.folder is not None:
            return _missing(pattern, f"{problem} It was sought in {self.folder.absolute()}.")
        if glob.has_magic(str(PureWindowsPath(pattern).parent)):
            problem += (
                " An upload has no folder to match, so the files need names that differ, and must "
                "be selected together."
            )
        return _missing(pattern, f"{problem} Upload them to go on.", NotUploaded)

    def label(self, name: str) -> str:
        """A file's name for messages, or such as 'Object "history"' if it stands for an object."""
        return self.uploads[name].name if self.folder and name in self.uploads else name

    def progress(self, done: float, what: str) -> None:
        """Report the share of the work that is done. Work that was cancelled ends here."""
        if self.cancel.is_set():
            raise Cancelled
        if self.on_progress is not None:
            self.on_progress(done, what)

    def step(self, name: str, depends_on: object, work: Callable[[], T]) -> T:
        """Do `work`, unless the last run did this step with equal `depends_on` and uploads.

        A page keeps `memory` from run to run, so a slider repeats only the steps it affects. The
        step's warnings and files are reported again either way.
        """
        key = _cache_key(depends_on), tuple(self.uploads.values())
        kept = self.memory.get(name)
        if kept is None or kept.depends_on != key:
            earlier, self.inputs = self.inputs, {}
            with cancellable(self.cancel), collect_warnings() as warnings:
                value = work()
            kept = self.memory[name] = CachedStep(key, value, warnings, self.inputs)
            self.inputs = earlier
        self.inputs |= kept.inputs
        for warning in kept.warnings:
            report(warning)
        return cast(T, kept.value)


def _missing(file: str, message: str, error: type[InputError] = InputError) -> InputError:
    return error(message, code="missing-file", key="file", file=file)


def _cache_key(value: Any) -> Hashable:
    """A key that holds every digit, which the repr of a curve or of an array does not."""
    if is_dataclass(value):
        return type(value).__name__, _cache_key(
            [getattr(value, each.name) for each in fields(value)]
        )
    if isinstance(value, BaseModel):
        return type(value).__name__, value.model_dump_json()
    if isinstance(value, list | tuple):
        return tuple(map(_cache_key, value))
    return (value.shape, value.tobytes()) if isinstance(value, np.ndarray) else repr(value)


def upload_path(name: str) -> str:
    """The one spelling of a path under which a page keeps an upload."""
    return PureWindowsPath(name).as_posix()


def uploads_for(name: str, uploads: Uploads) -> list[str]:
    """The uploads that a name or a pattern stands for. Its folder is taken as it is written."""
    if (path := upload_path(name)) in uploads:
        return [path]
    folder, _, pattern = path.rpartition("/")
    parts = ((key, *key.rpartition("/")) for key in uploads)
    return [key for key, at, _, last in parts if at == folder and fnmatchcase(last, pattern)]


def files_named(data: Any, path: tuple[Any, ...] = ()) -> Iterator[tuple[tuple[Any, ...], str]]:
    """Each `file` in a study's data, with the keys that lead to it."""
    if isinstance(data, dict):
        if isinstance(name := data.get("file"), str):
            yield (*path, "file"), name
        for key, inner in data.items():
            yield from files_named(inner, (*path, key))
    elif isinstance(data, list) and data and isinstance(data[0], dict):
        for index, inner in enumerate(data):
            yield from files_named(inner, (*path, index))
