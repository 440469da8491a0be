"""A random history with a given spectrum, by an inverse FFT over the whole record."""

from __future__ import annotations

import numpy as np
from scipy import fft

from fatiguekit import check, limits
from fatiguekit.check import Seed
from fatiguekit.errors import InputError, RangeWarning, warn
from fatiguekit.loads.history import History
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.messages import Key

SAMPLES_PER_PEAK = 60
"""The default n. Samples miss a share β(π/n)²/6 of the damage: 0.6 % at β = 14."""


def fine_sample_rate_hz(spectrum: Spectrum) -> float:
    """A rate at which clipped peaks cost under 1 % of the damage at exponent 14."""
    peak_rate = spectrum.peak_rate_hz
    last = min(np.flatnonzero(spectrum.density)[-1] + 1, spectrum.density.size - 1)
    return float(max(SAMPLES_PER_PEAK * peak_rate, 2.5 * spectrum.frequency_hz[last]))


def synthesize(
    spectrum: Spectrum,
    duration_s: float,
    *,
    seed: Seed,
    mean: float = 0.0,
    sample_rate_hz: float | None = None,
    random_amplitudes: bool = False,
) -> History:
    """x(t) = mean + Σ √(2 G Δf) cos(2π f t + φ), with each phase φ uniform.

    Each line carries the exact area of the spectrum around it, so the record has the spectrum's
    variance. A stretch cut from a real load scatters in its variance too: `random_amplitudes`
    gives that, by drawing each line's amplitude from a Rayleigh distribution.

    Args:
        spectrum: one spectrum, whose unit the history takes.
        duration_s: in s.
        seed: an integer or a numpy Generator, for repeatable draws.
        mean: in the spectrum's unit.
        sample_rate_hz: in Hz; by default well above the highest frequency.
        random_amplitudes: let the variance scatter from record to record.

    >>> record = synthesize(Spectrum([30, 50, 80], [0, 0.16, 0]), 10, seed=1)
    >>> round(float(record.values.std()), 2)
    2.0
    """
    check.instance("spectrum", spectrum, Spectrum)
    if spectrum.density.ndim != 1:
        rule = " is a stack. Give one spectrum to synthesize a history from."
        raise InputError(Key("spectrum"), rule, code="wrong-shape")
    duration_s = check.one_positive("duration_s", duration_s)
    mean = check.one_finite("mean", mean)
    rate = fine_sample_rate_hz(spectrum) if sample_rate_hz is None else sample_rate_hz
    rate = check.one_positive("sample_rate_hz", rate)
    remedy = (
        "Shorten ",
        Key("duration_s"),
        ", or lower ",
        Key("sample_rate_hz"),
        f" from {rate:.4g}.",
    )
    limits.refuse_above(limits.SIMULATED_SAMPLES, duration_s * rate, "Samples to simulate", remedy)
    samples = max(round(duration_s * rate), 4)
    length = fft.next_fast_len(samples, real=True)
    if sample_rate_hz is None:
        samples, rate = length, length / duration_s

    step_hz = rate / length
    lines = min((length - 1) // 2, int(spectrum.frequency_hz[-1] / step_hz) + 1)
    below = spectrum.variance_below((np.arange(lines + 1) + 0.5) * step_hz)
    _warn_of_lost_variance(below[0] / spectrum.rms**2, 1 - below[-1] / spectrum.rms**2)
    variance = np.maximum(np.diff(below), 0)
    random = check.generator(seed)
    phase = random.uniform(0, 2 * np.pi, lines)
    if random_amplitudes:
        variance *= random.exponential(size=lines)
    transform = np.zeros(length // 2 + 1, complex)
    transform[1 : lines + 1] = np.sqrt(variance / 2) * np.exp(1j * phase)
    values = fft.irfft(transform, length, norm="forward", overwrite_x=True)[:samples]
    values += mean
    return History(values, rate, name=spectrum.name, unit=spectrum.unit)


def _warn_of_lost_variance(too_slow: float, too_fast: float) -> None:
    """Warn if either share of the variance, which the record cannot hold, matters."""
    for share, cause, key in (
        (too_slow, "is too slow for a record this short. Lengthen", "duration_s"),
        (too_fast, "lies above half the sample rate. Raise", "sample_rate_hz"),
    ):
        if share > 0.005:
            loss = f"{share:.1%} of the spectrum's variance {cause} "
            warn(RangeWarning, loss, Key(key), " to include it.", code="lost-variance")
