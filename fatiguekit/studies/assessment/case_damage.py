"""The damage of one pass of a load case: of its one load, or the mean over a pattern's files.

Files are read one at a time, in constant memory and on any executor.
"""

from collections import deque
from collections.abc import Hashable, Iterable, Iterator, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fatiguekit.check import Array
from fatiguekit.damage.record import BLOCKS, interval
from fatiguekit.errors import collect_warnings, concerning
from fatiguekit.files.source import Upload
from fatiguekit.loads.long_term import WeibullRanges
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.mean_stress import Correction
from fatiguekit.messages import Notice
from fatiguekit.studies.assessment.cases import LoadTable
from fatiguekit.studies.assessment.damage import Damage, OnePass, one_pass
from fatiguekit.studies.context import Context
from fatiguekit.studies.sections.load import HistorySection, Load, RecordLoad, WeibullSection

_FILES_A_TASK, _TASKS_AHEAD, _WARNINGS_OF_A_CODE = 10, 16, 3
_SENT_BYTES = 5_000_000
"""A file up to this size is sent to its worker. A larger one must be on a disk that they share."""


class CasePass(NamedTuple):
    """What one pass of a case's load does on each curve.

    Attributes:
        read_as: what was understood of its first file.
        record: the fingerprint of its one record, if it is one.
        load: the load itself, if it is kept for the plots.
    """

    by_curve: list[OnePass]
    warnings: list[Notice]
    read_as: dict[str, str]
    assumptions: list[str]
    record: Hashable = None
    load: Load | WeibullRanges | None = None


@dataclass(frozen=True)
class DamageJob:
    """A case's load table, with all that its damage depends on. `factor` scales every stress."""

    table: LoadTable
    unit: str
    factor: float
    curves: list[SNCurve]
    correction: Correction

    def run(self, files: Sequence[str], context: Context, *, plotted: bool) -> CasePass:
        """The mean pass of the `files`, which so split the case's time by their durations."""
        if not files and (pattern := getattr(self.table, "file", None)):
            raise context.no_match(pattern)
        if len(files) > 1:
            return self._over_files(files, context, quick=len(files) >= BLOCKS)
        return self._on_one(context, *files, plotted=plotted)

    def _on_one(
        self, context: Context, file: str = "", *, plotted: bool = False, quick: bool = False
    ) -> CasePass:
        """The pass of one file or of a typed load. Only one that is `plotted` stays in memory."""
        is_matched = file != (getattr(self.table, "file", None) or "")
        place = concerning(file=context.label(file), prefix=f"{file}: " * is_matched)
        load: Load | WeibullRanges
        with collect_warnings() as warnings, place:
            if isinstance(self.table, WeibullSection):
                load = self.table.ranges(self.unit, self.factor)
            else:
                table = self.table.model_copy(update={"file": file} if is_matched else {})
                reading = context if plotted else replace(context, memory={})
                load = table.read(reading, self.unit).scaled(self.factor)
            by_curve = [
                one_pass(load, curve, self.correction, context, plotted=plotted, quick=quick)
                for curve in self.curves
            ]
        notes = ({}, []) if isinstance(load, WeibullRanges) else (load.read_as, load.assumptions())
        record = load.record.fingerprint() if isinstance(load, RecordLoad) else None
        return CasePass(by_curve, warnings, *notes, record, load if plotted else None)

    def _over_files(self, files: Sequence[str], context: Context, *, quick: bool) -> CasePass:
        """The mean pass of several files.

        Many different records give their own interval, by how they differ. They are counted
        `quick`ly, and only the worst is checked. Any other files are each as a case would be.
        Many copies of a few records get the wider of those two intervals.
        """
        sums: list[list[tuple[Damage, float]]] = [[] for _ in self.curves]
        amounts = np.zeros((len(files), len(self.curves)))
        records: set[Hashable] = set()
        warnings: list[Notice] = []
        read_as: dict[str, str] = {}
        for index, found in enumerate(self._each(files, quick, context)):
            context.progress(index / len(files), f"Counting {len(files):,} files")
            read_as = read_as or {"Files": f"{len(files):,}, the first {files[0]}", **found.read_as}
            for parts, each, curve in zip(sums, found.by_curve, self.curves, strict=True):
                parts.append((each.damage, 1 / len(files)))
                if len(parts) > _FILES_A_TASK or index == len(files) - 1:
                    parts[:] = [(Damage.total(parts, curve, self.correction), 1)]
            amounts[index] = [each.damage.amount / len(files) for each in found.by_curve]
            records.add(found.record)
            _keep_a_few(warnings, found.warnings)
        totals = [parts[0][0] for parts in sums]
        if quick and isinstance(self.table, HistorySection):
            source, errors = hash(frozenset(records)), map(_error_between_records, amounts.T)
            totals = [replace(t, errors={source: e}) for t, e in zip(totals, errors, strict=True)]
            if len(records) < BLOCKS:  # the files are copies of a few records
                few = self._over_files(files, context, quick=False)
                pairs = zip(totals, (each.damage for each in few.by_curve), strict=True)
                wider = (max(pair, key=lambda d: (d.interval or (0, 0))[1]) for pair in pairs)
                return few._replace(by_curve=list(map(OnePass, wider)))
            for worst in dict.fromkeys(amounts.argmax(axis=0)):
                checked = self._on_one(context, files[worst]).warnings
                _keep_a_few(warnings, (each for each in checked if each.code != "short-record"))
        return CasePass(list(map(OnePass, totals)), warnings, read_as, found.assumptions)

    def _each(self, files: Sequence[str], quick: bool, context: Context) -> Iterator[CasePass]:
        """The pass of each file, in order, so that the sums are the same on any executor."""
        if context.executor is None:
            for name in files:
                yield self._on_one(context, name, quick=quick)
            return
        waiting: deque[Future[list[CasePass]]] = deque()
        try:
            for start in range(0, len(files), _FILES_A_TASK):
                sent = [_to_send(name, context) for name in files[start : start + _FILES_A_TASK]]
                waiting.append(context.executor.submit(self.on_a_worker, sent, quick))
                if len(waiting) > _TASKS_AHEAD:
                    yield from waiting.popleft().result()
            while waiting:
                yield from waiting.popleft().result()
        finally:
            for task in waiting:
                task.cancel()

    def on_a_worker(
        self, files: Sequence[tuple[str, Path | Upload]], quick: bool
    ) -> list[CasePass]:
        """The pass of each file, which comes as its content or as the study's folder."""
        return [
            self._on_one(
                Context(uploads={name: source}) if isinstance(source, Upload) else Context(source),
                name,
                quick=quick,
            )
            for name, source in files
        ]


def _keep_a_few(kept: list[Notice], more: Iterable[Notice]) -> None:
    """Add warnings to `kept`, up to a few of each code."""
    for notice in more:
        if (
            notice not in kept
            and sum(each.code == notice.code for each in kept) < _WARNINGS_OF_A_CODE
        ):
            kept.append(notice)


def _error_between_records(amounts: Array) -> Array:
    """How far the ends of the 90 % interval lie from the sum of many records' `amounts`."""
    if not amounts.any():
        return np.zeros(2)
    blocks = np.bincount(np.arange(amounts.size) * BLOCKS // amounts.size, amounts)
    return np.asarray(np.subtract(interval(blocks / blocks.sum(), 0.9), 1) * amounts.sum())


def _to_send(name: str, context: Context) -> tuple[str, Path | Upload]:
    """A file's name, with its content if that is small, or else with the study's folder."""
    source = context.file(name)
    if isinstance(source, Upload):
        return name, source
    assert context.folder is not None
    if (path := Path(source)).stat().st_size > _SENT_BYTES:
        return name, context.folder.absolute()
    return name, Upload(path.name, path.read_bytes())
