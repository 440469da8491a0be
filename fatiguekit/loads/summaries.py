"""Ways to look at a record: its spectrum, and its cycles by range and mean.

Bins serve display only. Damage always comes from the unbinned cycles.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import signal

from fatiguekit import check
from fatiguekit.check import Array
from fatiguekit.errors import InputError, RangeWarning, warn
from fatiguekit.loads.cycles import Cycles
from fatiguekit.loads.history import History
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.messages import Key


def welch_spectrum(history: History, segment_samples: int | None = None) -> Spectrum:
    """The spectrum about the record's mean, by Welch's method with half-overlapping Hann windows.

    By default a window is an eighth of the longest unbroken stretch, and at most 16,384 samples.
    It warns if the record is plainly not stationary and Gaussian, as the spectral methods assume.

    Args:
        history: a History with a sample rate. The density is in its unit squared per Hz.
        segment_samples: the length of a window, in samples.

    >>> import fatiguekit as fk
    >>> record = fk.synthesize(fk.Spectrum([30, 50, 80], [0, 0.16, 0]), 60, seed=1)
    >>> round(welch_spectrum(record).rms, 1)
    2.0
    """
    if not isinstance(history, History):
        rule = " must be a History(values, sample_rate_hz), so that it has a rate."
        raise InputError(Key("history"), rule, code="wrong-type")
    rate, parts = history.known_rate_hz(), history.segments()
    longest = max(part.size for part in parts)
    size = min(max(longest // 8, 16), 2**14) if segment_samples is None else segment_samples
    size = check.one_whole("segment_samples", size, least=4)
    if size > longest:
        lack = f" has {longest} samples in a row, and its spectrum needs {size}."
        raise InputError(Key("history"), lack, code="too-few-data")
    parts, mean = [part for part in parts if part.size >= size], history.values.mean()
    estimates = [signal.welch(part - mean, rate, nperseg=size, detrend=False) for part in parts]
    frequency = estimates[0][0]
    density = np.average([g for _, g in estimates], axis=0, weights=[part.size for part in parts])
    # Welch leaves the two end lines undoubled, and the area between points halves them again.
    density[0] *= 2
    density[-1] *= 2 - size % 2
    if density.any():
        # A record holds two independent values a second for each hertz of its effective bandwidth.
        # The window alone spreads a tone over two lines.
        band_hz = frequency[1] * max(1 / np.sum((density / density.sum()) ** 2) - 2, 0.1)
        _warn_unless_gaussian(history.values - mean, 2 * band_hz * history.duration_s)
    return Spectrum(frequency, density, name=history.name, unit=history.unit)


def _warn_unless_gaussian(centred: Array, independent: float) -> None:
    """Warn if a record, of so many `independent` values, is not stationary and Gaussian.

    Each threshold lies beyond both what matters and what chance gives in a record so short.
    """
    z = centred / centred.std()
    square = z * z
    skewness, kurtosis = square @ z / z.size, square @ square / z.size
    eighths = np.array([part.mean() for part in np.array_split(square, min(8, z.size))])
    chance, code = 1 / np.sqrt(independent), "not-gaussian"
    if eighths.std() > max(0.3, 10 * chance):
        rms = centred.std() * np.sqrt([eighths.min(), eighths.max()])
        code = "not-stationary"
        problem = f"is not stationary: its RMS drifts between {rms[0]:.3g} and {rms[1]:.3g}"
    elif kurtosis - 3 > min(max(0.5, 20 * chance), 3) or 3 - kurtosis > max(0.7, 20 * chance):
        problem = f"is not Gaussian: its kurtosis is {kurtosis:.3g}, and not 3"
    elif abs(skewness) > max(0.3, 10 * chance):
        problem = f"is not Gaussian: its skewness is {skewness:.2g}, and not 0"
    else:
        return
    remedy = "A spectral method can then be far off, so count its cycles instead."
    warn(RangeWarning, f"The record {problem}. {remedy}", code=code)


def range_mean_matrix(cycles: Cycles, bins: int = 32) -> tuple[Array, Array, Array]:
    """The cycles in each cell, as counts[range, mean], then the edges of range and of mean.

    Args:
        cycles: counted cycles, in their own unit of stress.
        bins: the classes along each side, no unit.

    >>> cycles = Cycles.from_amplitudes([10, 40], [99, 1], mean=[0, 30])
    >>> range_mean_matrix(cycles, bins=2)[0].tolist()
    [[99.0, 0.0], [0.0, 1.0]]
    """
    check.instance("cycles", cycles, Cycles)
    size = check.one_whole("bins", bins)
    check.between("bins", size, 1, 4096)
    top = cycles.range.max(initial=0)
    low, high = (cycles.mean.min(), cycles.mean.max()) if len(cycles) else (0, 0)
    ranges = np.linspace(0, top or 1, size + 1)
    means = np.linspace(low, high if high > low else low + max(top, abs(low), 1e-300), size + 1)
    return binned(cycles, ranges, means), ranges, means


def binned(cycles: Cycles, ranges: Array, means: Array) -> Array:
    """The count of cycles in each cell, between evenly spaced edges of range and of mean."""
    shape = ranges.size - 1, means.size - 1
    cell = bin_of(cycles.range, ranges) * shape[1] + bin_of(cycles.mean, means)
    return np.bincount(cell, cycles.count, shape[0] * shape[1]).reshape(shape).astype(float)


def bin_of(values: Array, edges: Array) -> NDArray[np.intp]:
    """The bin of each value, between evenly spaced edges. The end bins take those outside."""
    position = (values - edges[0]) / (edges[-1] - edges[0]) * (edges.size - 1)
    return np.asarray(np.clip(position, 0, edges.size - 2).astype(np.intp))


def exceedance(cycles: Cycles) -> tuple[Array, Array]:
    """Each different range, from the largest down, and the cycles at or above it.

    Args:
        cycles: counted cycles, in their own unit of stress.

    >>> [each.tolist() for each in exceedance(Cycles.from_amplitudes([10, 40], [99, 1]))]
    [[80.0, 20.0], [1.0, 100.0]]
    """
    check.instance("cycles", cycles, Cycles)
    ranges, which = np.unique(cycles.range, return_inverse=True)
    return ranges[::-1], np.cumsum(np.bincount(which, cycles.count)[::-1], dtype=float)


def damage_equivalent_range(cycles: Cycles, exponent: float, reference_cycles: float) -> float:
    """The constant range that does the same damage in `reference_cycles`: (Σ n Δ^β / N)^(1/β).

    This is the damage-equivalent load. It assumes one slope, and ignores the means.

    Args:
        cycles: counted cycles, whose unit the result takes.
        exponent: the S-N exponent β, no unit.
        reference_cycles: N, in cycles.

    >>> round(damage_equivalent_range(Cycles.from_amplitudes(50, 1000), 3, 8000), 6)
    50.0
    """
    check.instance("cycles", cycles, Cycles)
    power = check.one_positive("exponent", exponent)
    count = check.one_positive("reference_cycles", reference_cycles)
    top = cycles.range.max(initial=0)
    return float(
        top and top * (cycles.count @ (cycles.range / top) ** power / count) ** (1 / power)
    )


def envelope(values: ArrayLike, buckets: int) -> NDArray[np.intp]:
    """The indices of the least and the greatest value in each of about `buckets` stretches.

    A line through them looks like the whole record, and has every extreme of it.
    """
    samples = np.asarray(values)
    width = -(-samples.size // buckets)
    if width <= 2:
        return np.arange(samples.size)
    rows = np.pad(samples, (0, -samples.size % width), mode="edge").reshape(-1, width)
    found = np.array([rows.argmin(axis=1), rows.argmax(axis=1)]) + width * np.arange(len(rows))
    return np.unique(np.concatenate([[0, samples.size - 1], found.ravel()]))
