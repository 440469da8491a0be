"""Load histories from files."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from fatiguekit import check, units
from fatiguekit.check import Array
from fatiguekit.errors import InputError, concerning
from fatiguekit.files import _record_checks, _timing, unused_columns
from fatiguekit.files._signal import SignalDomain, read_signal
from fatiguekit.files._timing import Sampling
from fatiguekit.files.faults import (
    missing_column,
    naming,
    unsupported,
    warn_about,
    warn_of_no_effect,
)
from fatiguekit.files.formats import Column, Options, Table, npy
from fatiguekit.files.source import Source, file_reader, name_of, opened
from fatiguekit.loads.history import History
from fatiguekit.messages import Key, Option, Setting, Wording

__all__ = ["read_history", "read_history_pieces"]

Holes = Literal["error", "split", "bridge"]
_ELASTIC_STRAIN = 0.02
_PIECE = 1_000_000
_IN_TIME = SignalDomain("time", "load", _timing.time_columns)
_HOLE_REMEDY: Wording = (
    ("Mend the data, or set ", Setting("holes", "split"), " to count each side apart, or "),
    (Option("holes", "bridge"), " to join them by a straight line."),
)


@file_reader
def read_history(
    path: Source,
    column: str | int | None = None,
    *,
    time_column: str | int | None = None,
    sample_rate_hz: float | None = None,
    holes: Holes = "error",
    unit: str | None = None,
    modulus: float | None = None,
    modulus_unit: str = "",
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> History:
    """Read one channel of a record, with its rate if the file has a time column.

    `column` is a name or an index from 0, and is needed if there are several channels.
    `sample_rate_hz` and `unit` replace what the file says. A hole, be it a missing number or a
    jump in time, is an error unless `holes` says to split the record there or to bridge it.
    `modulus` turns strain into stress in the modulus's own unit, which `modulus_unit` names.

    Args:
        path: a file, or a pandas Series or DataFrame. Units are read from its headings.
        column, time_column: a name or an index from 0.
        sample_rate_hz: in Hz.
        holes: "error", "split" or "bridge".
        unit: of the channel, such as "MPa".
        modulus, modulus_unit: Young's modulus, and its unit.
        sheet: of a workbook, by name or index from 0.
        decimal, encoding: of a text file, such as "," and "cp1252"; by default detected.

    >>> from fatiguekit.files.source import Upload
    >>> history = read_history(Upload("a.csv", b"Time (ms),Stress (MPa)\\n0,5\\n4,-3\\n8,9\\n"))
    >>> history.values.tolist(), history.sample_rate_hz, history.unit
    ([5.0, -3.0, 9.0], 250.0, 'MPa')
    """
    with naming(name_of(path)):
        check.choice("holes", holes, ("error", "split", "bridge"))
        if sample_rate_hz is not None:
            sample_rate_hz = check.one_positive("sample_rate_hz", sample_rate_hz)
        if modulus is not None:
            modulus = check.one_positive("modulus", modulus)
    options = Options(sheet, decimal, encoding)
    table, column, time_column = read_signal(path, options, column, time_column, _IN_TIME)
    data, time = _channel_and_time(table, column, time_column)
    for other in table.columns:
        if other is not data and _record_checks.names_places(other):
            _record_checks.refuse_several_places(other, time)
    values = data.numbers(allow_holes=True)
    _record_checks.warn_of_strays(values, data)
    read_as = {"Column": data.name}

    sampling = Sampling(table.sample_rate_hz)
    if time is None:
        _warn_of_skipped_rows(data, table)
    else:
        times, seconds, note = _timing.seconds_of(table, time, sample_rate_hz is not None)
        if (untimed := np.isnan(times)).any():
            if holes == "error" or untimed.all():
                raise time.error(int(np.argmax(untimed)), "the time is missing. ", _HOLE_REMEDY)
            values = np.where(untimed, np.nan, values)
        sampling = _timing.sampling_of(times, seconds, time)
        read_as["Time"] = f"{time.name}, {note}"
        if abs(start_s := float(times[0]) * seconds) > 0 and not time.is_stamps:
            read_as["First sample at"] = f"{start_s:.12g} s"
    rate, read_as["Sample rate"] = _rate(sampling, sample_rate_hz, table.file)

    breaks: tuple[int, ...] = ()
    whole = values is data.cells and not np.isnan(data.extremes[0])
    if sampling.gaps.size or (not whole and np.isnan(values).any()):
        if holes == "error":
            raise _first_hole_error(values, sampling, data, time)
        values, breaks, read_as["Holes"] = _without_holes(values, sampling, holes, data)
    if values.size < 2:
        problem = "one sample is no history. Give each sample a row."
        raise InputError(f"{table.file}, {data.title}: {problem}", code="too-few-data")

    if not data.heading and time is None:
        _record_checks.warn_if_only_rising(values, data)
        _record_checks.warn_of_stations(values, table)
    if modulus_unit and modulus is None:
        warn_of_no_effect("modulus_unit", table.file, "for which no modulus is given")

    unit = data.unit if unit is None else unit
    if modulus is not None:
        _warn_of_the_modulus(modulus, modulus_unit, table.file)
        read_as["Converted"] = f"strain in {unit} to stress, modulus {modulus:g} {modulus_unit}"
        values, unit = _strain(values, data, unit) * modulus, modulus_unit
    read_as["Unit"] = unit or ("that of the modulus" if modulus else "not stated")
    read_as |= unused_columns.report_unused(table, [data, time])
    read_as = {label: text.strip() for label, text in (read_as | table.read_as).items()}
    with naming(table.file):
        return History(values, rate, name=data.name, unit=unit, breaks=breaks, read_as=read_as)


@file_reader
def is_npy(path: Source) -> bool:
    """Whether the file's content is an npy array, which `read_history_pieces` can read."""
    with opened(path) as stream:
        return npy.recognises(stream.read(256))


@file_reader
def read_history_pieces(path: Source, column: str | int | None = None) -> Iterator[Array]:
    """One channel of an npy file, a million samples at a time, for `rainflow_pieces`.

    The channel is chosen as by `read_history`. A hole is an error, and so is time that goes back
    or jumps.

    Args:
        path: an npy file. The values keep its unit.
        column: a name or an index from 0.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     np.save(f"{folder}/a.npy", [5.0, -3.0, 9.0])
    ...     [piece.tolist() for piece in read_history_pieces(f"{folder}/a.npy")]
    [[5.0, -3.0, 9.0]]
    """
    file = name_of(path)
    if not is_npy(path):
        raise unsupported(f"{file} is not an npy file. Read it whole, with read_history.")
    with opened(path) as stream:
        table = npy.NpyFile.open(stream, file).table(most_rows=10_000)
    data, time = _channel_and_time(table, column, None)

    def piece(array: npy.NpyFile, start: int) -> Array:
        stop = min(start + _PIECE, array.rows)

        def part(whole: Column, first: int) -> Column:
            cells = array.column(table.columns.index(whole), first, stop)
            return replace(whole, cells=cells, rows=range(first + 1, stop + 1))

        if time is not None:
            clock = part(time, max(0, start - 1000))
            gaps = _timing.sampling_of(clock.numbers(), np.nan, clock).gaps
            if gaps.size:
                problem = "time jumps. Save each side of the gap as a file of its own."
                raise clock.error(int(gaps[0]), problem)
        return part(data, start).numbers()

    def pieces() -> Iterator[Array]:
        with opened(path) as stream:
            with concerning(file=file):
                array = npy.NpyFile.open(stream, file)
            for start in range(0, array.rows, _PIECE):
                with concerning(file=file):
                    values = piece(array, start)
                yield values

    return pieces()


def _channel_and_time(
    table: Table, column: str | int | None, time_column: str | int | None
) -> tuple[Column, Column | None]:
    """The column of the load, and that of its time if there is one."""
    data = None if column is None else table.column(column)
    time: Column | None
    if time_column is not None:
        time = table.column(time_column, "time_column")
    else:
        time = None if table.sample_rate_hz else _timing.find_time(table, data)
    if data is None:
        others = [c for c in _timing.time_columns(table) if time and not c.is_called("s")]
        data = table.find("load", exclude=[time, *others])
    if data is time:
        raise InputError(
            f"{table.file}: {data.title} cannot be both the time and the load.",
            code="conflicting-keys",
            key="time_column",
        )
    if time and time_column is None and not time.heading and _timing.is_sample_index(time):
        return data, None  # it may be seconds, but more often it numbers the samples
    return data, time


def _warn_of_skipped_rows(data: Column, table: Table) -> None:
    """Warn of rows that are skipped or out of order, in a record with no time to show it."""
    if not table.is_in_order:
        message = "its rows are not in the order of its index. Check that they are in that of time."
        warn_about(data.file, message, code="unordered-rows")
    if data.rows[-1] - data.rows[0] + 1 == len(data):
        return
    gaps = np.diff(data.rows) - 1
    pages = np.searchsorted(data.rows, list(table.skipped)) - 1  # where the header comes again
    gaps[pages[(pages >= 0) & (pages < gaps.size)]] = 0
    skipped = int(gaps.sum())
    if skipped and not 1 < len(data) - 1 == skipped:  # double spacing loses nothing
        row = data.rows[int(np.argmax(gaps > 0))] + 1
        lost = "blank or comment rows" if table.places is None else "numbers of the index"
        warn_about(
            data.file,
            f"{lost} among the samples were skipped "
            f"({skipped:,} in all). If they are lost samples, write NaN in them.",
            code="skipped-rows",
            row=row,
        )


def _rate(sampling: Sampling, given: float | None, file: str) -> tuple[float | None, str]:
    """The sample rate to use, and a note on where it comes from."""
    found = float(f"{sampling.rate_hz:.11g}") if sampling.rate_hz else None
    if given and found and abs(given / found - 1) > 1e-3:
        message = f"its rate is {found:.6g} Hz, but the {given:g} Hz of ", Key("sample_rate_hz")
        warn_about(file, message, " is used.", code="overridden-rate")
    if given:
        return given, f"{given:.6g} Hz, as given"
    if found:
        return found, f"{found:.6g} Hz" + (", the mean of uneven steps" if sampling.uneven else "")
    return None, "not stated"


def _first_hole_error(
    values: Array, sampling: Sampling, data: Column, time: Column | None
) -> InputError:
    missing = np.flatnonzero(np.isnan(values))
    if time and sampling.gaps.size and not (missing.size and missing[0] < sampling.gaps[0]):
        problem = f"time jumps over {sampling.lost[0]:,.0f} of the samples."
        return time.error(int(sampling.gaps[0]), f"{problem} ", _HOLE_REMEDY)
    more = f", and {missing.size - 1:,} more after it" if missing.size > 1 else ""
    return data.error(int(missing[0]), f"the number is missing{more}. ", _HOLE_REMEDY)


def _without_holes(
    values: Array, sampling: Sampling, holes: Holes, data: Column
) -> tuple[Array, tuple[int, ...], str]:
    """The record split or bridged at its holes, its breaks, and what was done in words."""
    advance = np.ones(values.size)
    advance[sampling.gaps] += np.minimum(sampling.lost, 1e9)
    known = ~np.isnan(values)
    if not known.any():
        raise missing_column(f"{data.file}, {data.title} holds no numbers. Choose another column.")
    slots, kept = np.cumsum(advance)[known], values[known]
    breaks = tuple((np.flatnonzero(np.diff(slots) > 1) + 1).tolist())
    lost = slots[-1] - slots[0] + 1 - kept.size
    ends = int(np.argmax(known) + np.argmax(known[::-1]))
    note = f"{len(breaks):,} {'split' if holes == 'split' else 'bridged'}; samples missing: "
    note += f"{lost:,.0f}" + (f" inside, and {ends:,} left off the ends" if ends else "")
    if holes == "split":
        return kept, breaks, note
    if lost > max(kept.size, 100):
        raise InputError(
            f"{data.file}: a bridge would make up {lost:,.0f} samples, more than the ",
            (f"{kept.size:,} that were measured. Set ", Setting("holes", "split"), "."),
            code="too-few-data",
        )
    if lost > max(0.02 * kept.size, 10):
        warn_about(
            data.file,
            f"{lost / (lost + kept.size):.0%} of the record is bridged. That time "
            "has no cycles, so the life comes out too long. Consider splitting the record.",
            code="bridged-holes",
            key="holes",
        )
    return np.interp(np.arange(slots[0], slots[-1] + 1), slots, kept), (), note


def _warn_of_the_modulus(modulus: float, unit: str, file: str) -> None:
    """Warn of a modulus below that of the softest structural plastics, or above diamond's."""
    factor = units.stress_factor(unit, "MPa") if unit else None
    if factor and not 500 <= modulus * factor <= 1.2e6:
        problem = f"a modulus of {modulus:g} {unit} is that of no usual structural material."
        remedy = f"Steel's is {210_000 / factor:.3g} {unit}. Check its unit."
        warn_about(file, f"{problem} {remedy}", code="unusual-modulus", key="modulus")


def _strain(values: Array, data: Column, unit: str) -> Array:
    """The values as plain strain, from a unit such as µm/m."""
    if factor := units.strain_factor(unit):
        if (largest := factor * np.abs(values).max()) > _ELASTIC_STRAIN:
            data.warn(
                f"reaches a strain of {largest:.3g} if read in {unit}, which is not elastic in a ",
                ("metal. Check its unit, and give ", Key("unit"), " if it is another."),
                code="inelastic-strain",
            )
        return values * factor
    stated = f"is in {unit!r}" if unit else "states no unit"
    raise InputError(
        (f"A modulus converts strain, but {data.title} of {data.file} {stated}. Leave out "),
        (Key("modulus"), ", or give ", Key("unit"), ', such as "um/m", "%" or "mm/mm".'),
        code="unit-mismatch",
    )
