"""Spectra from files, converted to a density per Hz at frequencies in Hz."""

from __future__ import annotations

import re
from itertools import takewhile
from typing import Literal

import numpy as np

from fatiguekit import check, units
from fatiguekit.check import Array
from fatiguekit.errors import InputError
from fatiguekit.files import _timing, unused_columns
from fatiguekit.files._signal import SignalDomain, read_signal
from fatiguekit.files.faults import ambiguous, missing_column, naming, unsupported, warn_about
from fatiguekit.files.formats import Column, Options, Table, ask
from fatiguekit.files.source import Source, file_reader, name_of
from fatiguekit.files.table import conversions
from fatiguekit.headings import bare_unit, split_heading
from fatiguekit.loads.spectrum import Spectrum, warn_of_break_points
from fatiguekit.messages import Key, Setting

_FREQUENCY = ("frequency", "frequencies", "freq", "frequenz", "fréquence", "frecuencia", "omega")
_DENSITY = ("psd", "asd", "density", "spectrum", "spectral")
_BAND = r"(?P<band>k?hz|rad/s(?:ec)?|rpm)"
_PER = re.compile(
    rf"(?P<load>.*?)(?:/|per)(?P<root>√|sqrt|rt)?\(?{_BAND}\)?(?P<half>\^?0\.5)?", re.I
)
_TIMES = re.compile(r"(?P<load>.*2\)?)[·*.]?(?:s(?:ec)?(?P<radian>/rad)?|(?P<hertz>hz\^?-1))", re.I)
_SQUARE = re.compile(r"(?P<load>.+?)\^?2")
_STEP = 1e-9
"""The width that a vertical step is given, as a share of its frequency."""


@file_reader
def read_spectrum(
    path: Source,
    column: str | int | None = None,
    *,
    interpolation: Literal["linear", "log-log"] = "linear",
    frequency_column: str | int | None = None,
    frequency_unit: str | None = None,
    density_unit: str | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Spectrum:
    """Read a one-sided spectral density from a column of frequencies and one of densities.

    Frequencies may be in Hz, kHz, rad/s or rpm. The density is per the frequency's own unit
    unless its heading says otherwise. `frequency_unit` and `density_unit`, such as "rad/s" and
    "MPa^2/Hz", replace what the headings say.

    Args:
        path: a file, or a pandas Series or DataFrame. Units are read from its headings.
        column, frequency_column: of density and of frequency; a name or an index from 0.
        interpolation: between the points, "linear" or "log-log".
        frequency_unit, density_unit: the file's units. The result is always per Hz.
        sheet: of a workbook, by name or index from 0.
        decimal, encoding: of a text file, such as "," and "cp1252"; by default detected.

    >>> from fatiguekit.files.source import Upload
    >>> spectrum = read_spectrum(Upload("a.csv", b"f (kHz),PSD (g^2/Hz)\\n0.1,0.04\\n0.2,0.04\\n"))
    >>> round(spectrum.rms, 9), spectrum.unit
    (2.0, 'g')
    """
    with naming(name_of(path)):
        check.choice("interpolation", interpolation, ("linear", "log-log"))
    options = Options(sheet, decimal, encoding)
    domain = SignalDomain("frequency", "density", _named_axes)
    table, column, frequency_column = read_signal(path, options, column, frequency_column, domain)
    if frequency_column is None and (pair := _one_profile(table, column)):
        name, axis, data = pair
    else:
        chosen = None if column is None else table.column(column)
        axis = _frequency_column(table, frequency_column, chosen)
        data = chosen or _density_column(table, axis)
        name = data.name
    if data is axis:
        problem = f"{table.file}: {data.title} cannot be both frequency and density."
        raise InputError(problem, code="conflicting-keys", key="frequency_column")

    unused = unused_columns.report_unused(table, [axis, data])
    size = max(axis.filled, data.filled)
    axis, data = axis.first(size), data.first(size)

    axis_unit = axis.unit if frequency_unit is None else frequency_unit
    data_unit = data.unit if density_unit is None else density_unit
    hertz = _hertz_per_unit(axis, axis_unit)
    unit, band, is_root = _density_unit(data, data_unit, hertz)
    frequency, density = axis.numbers(), data.numbers()
    if size < 2:
        problem = f"{table.file} has one row. A spectrum needs at least two frequencies."
        raise InputError(problem, code="too-few-data")
    axis.require(frequency >= 0, "zero or more, since the spectrum is one-sided")
    data.require(density >= 0, "zero or more, since it is a density and not in decibels")
    if interpolation == "log-log":
        remedy = "For a spectrum with zeros, set ", Setting("interpolation", "linear"), "."
        axis.require(frequency > 0, "above zero on log-log axes", remedy)
        data.require(density > 0, "above zero on log-log axes", remedy)
    axis.require(frequency < 1e15, "below 1e15")
    data.require(density < 1e100, "below 1e100")
    order = -1 if frequency[-1] < frequency[0] else 1
    frequency, steps = _with_steps(frequency, density, order, axis)

    read_as = {
        "Frequency": f"{axis.name}, " + (f"in {axis_unit}" if axis_unit else "taken to be in Hz"),
        "Column": name,
        "Unit": f"{f'({unit})' if '/' in unit else unit}²/Hz" if unit else "not stated",
    }
    if steps:
        read_as["Steps"] = f"{steps:,}, where one frequency has two densities"
    changes = {
        f"frequency from {axis_unit} to Hz": hertz != 1,
        "density squared": is_root,
        f"density to per Hz, times {1 / band:.6g}": band != 1,
    }
    read_as |= conversions(*(change for change, made in changes.items() if made))
    read_as["Points joined by"] = f"straight lines on {interpolation} axes"
    with naming(table.file):
        spectrum = Spectrum(
            frequency[::order] * hertz,
            (density**2 if is_root else density)[::order] / band,
            interpolation=interpolation,
            name=name,
            unit=unit,
            read_as=read_as | unused | table.read_as,
        )
        if not steps:
            warn_of_break_points(spectrum)
    return spectrum


def _is_angular(column: Column) -> bool:
    return column.is_called("w", "ω") or column.says("omega", "angular", "circular")


def _named_axes(table: Table, data: Column | None = None) -> list[Column]:
    """The columns whose unit, or else whose heading, is that of a frequency."""
    numeric = table.data_columns(exclude=[data])
    worded = [c for c in numeric if c.says(*_FREQUENCY) or c.is_called("f") or _is_angular(c)]
    return [c for c in numeric if units.hertz_in(c.unit)] or worded


def _frequency_column(table: Table, key: str | int | None, data: Column | None) -> Column:
    if key is not None:
        return table.column(key, "frequency_column")
    numeric, named = table.data_columns(exclude=[data]), _named_axes(table, data)
    if named:
        return table.only(named, "frequency", "frequency_column")
    if numeric and not any(column.heading for column in numeric):
        return numeric[0]
    others = [c for c in numeric if not c.says(*_DENSITY)]
    if len(others) == 1 and (units.seconds_in(others[0].unit) or others[0].says("time", "period")):
        raise missing_column(f"{table.file} has a time and no frequency. Read it as a history.")
    return table.only(others, "frequency", "frequency_column")


def _density_column(table: Table, axis: Column) -> Column:
    """The density: the one other column of numbers that is not plainly something else."""
    numeric = table.data_columns(exclude=[axis])
    others = [
        c for c in numeric if not units.hertz_in(c.unit) and not c.says("phase", "slope", "period")
    ]
    return table.only(others or numeric, "density", "column")


def _hertz_per_unit(axis: Column, unit: str) -> float:
    if factor := units.hertz_in(unit):
        return factor
    if not unit and not _is_angular(axis) and not axis.says("rad", "khz", "rpm", "log"):
        return 1.0
    problem = f"is in {unit!r}, which is not known" if unit else "may not be in Hz"
    remedy = "Give ", Key("frequency_unit"), ': "Hz", "kHz", "rad/s" or "rpm".'
    raise ambiguous(f"{axis.file}: {axis.title} {problem}. ", remedy)


def _density_unit(data: Column, stated: str, hertz: float) -> tuple[str, float, bool]:
    """The load's unit, the band in Hz that the density is per, and whether it is a square root."""
    text = re.sub(r"[\s_]", "", units.plain(stated)).replace("radpers", "rad/s")
    remedy = "If it is a density, give ", Key("density_unit"), ', such as "MPa^2/Hz".'
    if re.match("db", text, re.I) or (not text and data.says("db", "log")):
        raise unsupported(f"{data.file}: {data.title} is on a log scale. Save the density itself.")
    if data.says("two sided", "double sided", "2 sided"):
        raise unsupported(f"{data.file}: {data.title} is two-sided. Save twice its values.")
    if match := _PER.fullmatch(text):
        band = units.hertz_in(match["band"]) or 1.0
        if match["root"] or match["half"]:
            return bare_unit(match["load"]), band, True
    elif match := _TIMES.fullmatch(text):
        per_radian = match["radian"] or (hertz == units.hertz_in("rad/s") and not match["hertz"])
        band = 1 / (2 * np.pi) if per_radian else 1.0
    elif hertz == 1 or hertz == units.hertz_in("rad/s"):
        band = hertz
    else:
        problem = "may be per Hz or per the frequency's own unit."
        raise ambiguous(f"{data.file}: {data.title} {problem} ", remedy)
    load = bare_unit(match["load"]) if match else text
    square = _SQUARE.fullmatch(load)
    if square and "/" in load and ")" not in load:  # m^2/s^4, or N/mm2 that is not squared
        square = None
    if match and square:
        return bare_unit(square["load"]), band, False
    if match and (parts := re.fullmatch(r"(\w+?)\^?2/(\w+?)\^?([24])", load)):
        return f"{parts[1]}/{parts[2]}" + ("^2" if parts[3] == "4" else ""), band, False
    if load or (not match and data.says("amplitude", "magnitude", "fft")):
        problem = f"{data.heading!r} is read as a spectral density, but its unit is not a square "
        problem += "per frequency. An amplitude or power spectrum gives a wrong life. "
        warn_about(data.file, problem, remedy, code="not-a-density")
    return bare_unit(square["load"] if square else load), band, False


def _with_steps(frequency: Array, density: Array, order: int, axis: Column) -> tuple[Array, int]:
    """The frequencies with each vertical step made a steep one, and the number of steps.

    `order` is 1 if they rise, and −1 if they fall.
    """
    change = order * np.diff(frequency)
    twice = (change == 0) & (frequency[1:] > 0) & (np.ptp(frequency) > 0)
    if twice[-1] and 0 < density[-1] != density[-2]:  # a last step encloses nothing: it is a slip
        twice[-1] = False
    thrice = twice & np.append(False, twice[:-1])
    good = np.append(True, (change > 0) | (twice & ~thrice))
    axis.require(good, "above the frequency before it, or equal to it for one step")
    return frequency * (1 + order * _STEP * np.append(False, twice)), int(twice.sum())


def _one_profile(table: Table, key: str | int | None) -> tuple[str, Column, Column] | None:
    """The name, frequencies and densities of the chosen profile, if each has its own pair."""
    numeric, axes = table.data_columns(), _named_axes(table)
    if len(numeric) < 4 or len(numeric) % 2:
        return None
    pairs = list(zip(numeric[::2], numeric[1::2], strict=True))
    headed = all(axis in axes and data not in axes for axis, data in pairs)
    titled = all(a.heading and not d.heading and _timing.keeps_rising(a) for a, d in pairs)
    if not (headed or titled):
        return None
    names = [_profile_name(axis, data) for axis, data in pairs]
    if len(set(names)) < len(names):
        names = [data.name for _, data in pairs]
    folded = [name.casefold() for name in names]
    if key is None:
        raise ask(
            table.file, f"{table.file} has {len(pairs)} profiles side by side.", names, "column"
        )
    if isinstance(key, str) and key.strip().casefold() in folded:
        place = folded.index(key.strip().casefold())
    else:
        chosen = table.column(key)
        if chosen not in numeric:
            return None
        place = numeric.index(chosen) // 2
    axis, data = pairs[place]
    return names[place], axis, data


def _profile_name(axis: Column, data: Column) -> str:
    """The words that start both headings, or else the one heading that there is."""
    if not data.heading:
        return axis.name
    words = [split_heading(column.heading)[0].split() for column in (axis, data)]
    shared = takewhile(lambda pair: pair[0] == pair[1], zip(*words, strict=False))
    return " ".join(word for word, _ in shared) or data.name
