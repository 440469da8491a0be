"""A load case that names many files by a pattern, in constant memory and on any executor."""

import glob
import os
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

import numpy as np

from fatiguekit import limits
from fatiguekit.damage.exposure import Correction
from fatiguekit.damage.record import BLOCKS, interval
from fatiguekit.errors import (
    InputError,
    collect_warnings,
)
from fatiguekit.files.source import Upload
from fatiguekit.material.curve import SNCurve
from fatiguekit.messages import Notice
from fatiguekit.studies.assessment.cases import LoadTable
from fatiguekit.studies.assessment.damage import Damage, damage_of
from fatiguekit.studies.context import Context, NotUploaded, uploads_for
from fatiguekit.studies.sections.load import HistorySection

_FILES_A_TASK, _TASKS_AHEAD = 10, 16
_SENT_BYTES = 5_000_000
"""A file up to this size is sent to its worker. A larger one must be on a disk that they share."""


class Pass(NamedTuple):
    """What a case's load does on each curve, and its lowest and highest stress."""

    damages: list[Damage]
    extremes: tuple[float, float]
    warnings: list[Notice]
    read_as: dict[str, str]
    """Of its first file."""
    files: int = 1


@dataclass(frozen=True)
class Job:
    table: LoadTable
    unit: str
    factor: float
    curves: list[SNCurve]
    correction: Correction

    def on(self, context: Context, file: str | None = None, *, quick: bool = False) -> Pass:
        table = self.table if file is None else self.table.model_copy(update={"file": file})
        with collect_warnings() as warnings, _naming(file):
            load = table.read(replace(context, memory={}), self.unit).scaled(self.factor)
            damages = [
                damage_of(load, c, self.correction, context, quick=quick) for c in self.curves
            ]
        return Pass(
            [replace(each, counted=None) for each in damages], load.extremes, warnings, load.read_as
        )

    def on_files(self, files: Sequence[tuple[str, Path | Upload]], quick: bool) -> list[Pass]:
        """This runs on a worker."""
        found = []
        for name, source in files:
            if isinstance(source, Upload):
                context = Context(uploads={name: source})
            else:
                context, name = Context(folder=source.parent), source.name
            found.append(self.on(context, name, quick=quick))
        return found


@contextmanager
def _naming(file: str | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if file and PureWindowsPath(file).name not in str(error):
            error.restate(error.notice.prefixed(f"{file}: "))
        raise


def matching(pattern: str, context: Context) -> list[str]:
    """The files that a name stands for. On a server it can match uploads only."""
    if context.folder is None:
        if not glob.has_magic(pattern):
            return [pattern]
        found = uploads_for(pattern, context.uploads)
    elif not glob.has_magic(pattern) or os.path.isfile(context.folder / pattern):
        return [pattern]
    else:
        every = glob.iglob(pattern, root_dir=context.folder, recursive=True)
        found = [
            name
            for name in islice(every, limits.CASE_FILES + 1)
            if os.path.isfile(context.folder / name)
        ]
    limits.refuse_above(
        limits.CASE_FILES, len(found), f"Files like {pattern}", "Narrow the pattern."
    )
    if found:
        return sorted(found)
    said = f"No file matches the pattern {pattern!r}."
    if context.folder is not None:
        raise InputError(f"{said} It was sought in {context.folder.absolute()}.")
    if glob.has_magic(str(PureWindowsPath(pattern).parent)):
        said += (
            " An upload has no folder to match, so the files need names that differ, and must be"
            " selected together."
        )
    raise NotUploaded(
        f"{said} Upload them to go on.", code="missing-file", key="file", file=pattern
    )


def over_files(job: Job, names: list[str], context: Context) -> Pass:
    """The mean pass of all the files, which so split the case's time by their durations.

    Many records give their own interval, by how they differ. Only the worst is then checked.
    """
    quick = len(names) >= BLOCKS
    waiting: list[list[tuple[Damage, float]]] = [[] for _ in job.curves]
    blocks, extremes, worst = np.zeros((len(job.curves), BLOCKS)), [np.inf, -np.inf], (-1.0, "")
    warnings: dict[str, Notice] = {}
    read_as: dict[str, str] = {}
    for index, found in enumerate(_each(job, names, quick, context)):
        context.progress(index / len(names), f"Counting {len(names):,} files")
        read_as = read_as or {"Files": f"{len(names):,}, the first {names[0]}", **found.read_as}
        for parts, each, curve in zip(waiting, found.damages, job.curves, strict=True):
            parts.append((each, 1 / len(names)))
            if len(parts) > _FILES_A_TASK or index == len(names) - 1:
                parts[:] = [(Damage.total(parts, curve, job.correction), 1)]
        blocks[:, index * BLOCKS // len(names)] += [each.amount for each in found.damages]
        extremes = [min(extremes[0], found.extremes[0]), max(extremes[1], found.extremes[1])]
        worst = max(worst, (found.damages[0].amount, names[index]))
        for warning in found.warnings:
            if len(warnings) < 3 and not _is_of_a_short_record(warning):
                warnings.setdefault(str(warning), warning)
    total = [parts[0][0] for parts in waiting]
    if quick and isinstance(job.table, HistorySection):
        checked = job.on(context, worst[1]).warnings
        warnings |= {str(w): w for w in checked if not _is_of_a_short_record(w)}
        for i, each in enumerate(total):
            low, high = interval(blocks[i] / blocks[i].sum(), 0.9) if each.amount else (0, 0)
            total[i] = replace(each, interval=(low * each.amount, high * each.amount))
    return Pass(total, (extremes[0], extremes[1]), list(warnings.values()), read_as, len(names))


def _is_of_a_short_record(warning: Notice) -> bool:
    """One of many records may well be short. Their interval says whether all of them are."""
    return str(warning).startswith("Half the damage")


def _each(job: Job, names: list[str], quick: bool, context: Context) -> Iterator[Pass]:
    """In the order of the names, so that the sums are the same on any number of workers."""
    if context.executor is None:
        for name in names:
            yield job.on(context, name, quick=quick)
        return
    waiting: deque[Future[list[Pass]]] = deque()
    try:
        for start in range(0, len(names), _FILES_A_TASK):
            files = [
                (name, _to_send(name, context)) for name in names[start : start + _FILES_A_TASK]
            ]
            waiting.append(context.executor.submit(job.on_files, files, quick))
            if len(waiting) > _TASKS_AHEAD:
                yield from waiting.popleft().result()
        while waiting:
            yield from waiting.popleft().result()
    finally:
        for task in waiting:
            task.cancel()


def _to_send(name: str, context: Context) -> Path | Upload:
    source = context.file(name)
    if isinstance(source, Upload):
        return source
    path = Path(source).absolute()
    return Upload(path.name, path.read_bytes()) if path.stat().st_size <= _SENT_BYTES else path
