"""Loads on a duct, and the reference histories that they follow (report, section 4.5)."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from fatiguekit import check, limits
from fatiguekit.check import Array, Seed
from fatiguekit.display import Displayable
from fatiguekit.errors import InputError, RecordWarning, warn
from fatiguekit.loads.history import History
from fatiguekit.messages import Key

Kind = Literal["static", "random", "sine", "aero"]
FORCES = ("axial", "torque", "moment_y", "moment_z", "shear_y", "shear_z")
_SMOOTH_POINTS, _ROUGH_POINTS = 10, 40
"""The samples a cycle at which generated loads are counted: with their peaks restored by a
parabola, and without. Either way a sine's peak loses at most 0.4 % of its height."""
_MOST_DAMAGE_CV = 0.15


@dataclass(frozen=True, eq=False, kw_only=True)
class GeneratedHistory(History):
    """A generated history, which is known between its samples too.

    It is the real part of `envelope` × exp(2πi f t). A sine has no `damping`.
    """

    frequency_hz: float
    envelope: NDArray[np.complex128] = field(repr=False)
    damping: float = 0.0
    clip: float = math.inf

    def finer(self, times: int) -> Array:
        """The history at `times` its rate."""
        steps = np.arange(len(self) * times) / times
        envelope = np.interp(steps, np.arange(len(self)), self.envelope)
        carrier = np.exp(2j * np.pi * self.frequency_hz / self.known_rate_hz() * steps)
        return np.asarray(np.clip((envelope * carrier).real, -self.clip, self.clip))


@dataclass(frozen=True, eq=False)
class Load(Displayable):
    """Six beam-end forces that are "static", or that all follow one reference `history`.

    The `kind` of a dynamic load, "random", "sine" or "aero", says which drivers scale it.

    Args:
        kind: "static", "random", "sine" or "aero".
        history: the multiple of the forces at each instant, no unit.
        axial, shear_y, shear_z: in the duct's unit of force.
        torque, moment_y, moment_z: in its unit of force × length.

    >>> Load("static", axial=500, moment_y=40).forces.tolist()
    [500.0, 0.0, 40.0, 0.0, 0.0, 0.0]
    """

    kind: Kind
    history: History | ArrayLike | None = None
    axial: float = 0.0
    torque: float = 0.0
    moment_y: float = 0.0
    moment_z: float = 0.0
    shear_y: float = 0.0
    shear_z: float = 0.0

    def __post_init__(self) -> None:
        if (check.choice("kind", self.kind, get_args(Kind)) == "static") != (self.history is None):
            raise InputError(
                "A static load has no history, and every other kind needs one.",
                code="conflicting-keys",
                key="kind",
            )
        for name in FORCES:
            check.one_finite(name, getattr(self, name))
        if self.history is not None:
            if isinstance(self.history, History) and self.history.breaks:
                raise InputError(
                    Key("history"),
                    " has breaks, but a reference history repeats as a whole.",
                    code="conflicting-keys",
                )
            if check.vector("history", check.finite("history", self.history)).size < 2:
                raise InputError(
                    Key("history"), " must have two or more samples.", code="too-few-data"
                )

    @property
    def forces(self) -> Array:
        return np.array([getattr(self, name) for name in FORCES], float)


def sine_history(
    frequency_hz: float, *, sample_rate_hz: float, samples: int, phase_degrees: float = 0.0
) -> History:
    """cos(2π f t + phase), from t = 0. The report samples its top frequency ten times a cycle.

    Args:
        frequency_hz, sample_rate_hz: in Hz.
        samples: the length, in samples.
        phase_degrees: in degrees.

    >>> sine_history(10, sample_rate_hz=100, samples=20).values[:3].round(3).tolist()
    [1.0, 0.809, 0.309]
    """
    frequency = check.one_positive("frequency_hz", frequency_hz)
    angle = _phase_angles(np.array([frequency]), sample_rate_hz, samples)[0]
    phase = np.radians(check.one_finite("phase_degrees", phase_degrees))
    envelope = np.full(angle.size, np.exp(1j * phase))
    return GeneratedHistory(
        np.cos(angle + phase), sample_rate_hz, frequency_hz=frequency, envelope=envelope
    )


def narrow_band_histories(
    frequencies_hz: ArrayLike,
    *,
    damping: float,
    sample_rate_hz: float,
    samples: int,
    clip: float | None = None,
    seed: Seed = None,
) -> list[History]:
    """Nc cos(2π f t) + Ns sin(2π f t) of unit variance, for each frequency of one load set.

    Nc and Ns are AR(1) series with the coefficient exp(−2π ξ f Δt), where ξ is the `damping`
    ratio; this is a reconstruction. The histories of one call share their random draws, as the
    loads of one excitation do. Values beyond ±`clip` are set to it.

    Args:
        frequencies_hz, sample_rate_hz: in Hz.
        damping: ξ, a ratio, no unit.
        samples: the length, in samples.
        clip: in standard deviations, no unit.
        seed: an integer or a numpy Generator, for repeatable draws.

    >>> made = narrow_band_histories([50], damping=0.05, sample_rate_hz=500, samples=50_000, seed=1)
    >>> round(float(made[0].values.std()), 1)
    1.0
    """
    from scipy.signal import lfilter

    frequencies = np.atleast_1d(check.positive("frequencies_hz", frequencies_hz))
    angles = _phase_angles(check.vector("frequencies_hz", frequencies), sample_rate_hz, samples)
    ratio = check.one_probability("damping", damping)
    limit = np.inf if clip is None else check.one_positive("clip", clip)
    noise = check.generator(seed).standard_normal((angles.shape[1], 2)).T
    histories: list[History] = []
    for frequency, angle in zip(frequencies.tolist(), angles, strict=True):
        memory = np.exp(-ratio * angle[1])
        shocks = noise * np.sqrt(1 - memory**2)
        shocks[:, 0] = noise[:, 0]  # stationary from the first sample
        cosine, sine = lfilter([1], [1, -memory], shocks)
        values = cosine * np.cos(angle) + sine * np.sin(angle)
        wave = GeneratedHistory(
            np.clip(values, -limit, limit),
            sample_rate_hz,
            frequency_hz=frequency,
            envelope=cosine - 1j * sine,
            damping=ratio,
            clip=limit,
        )
        histories.append(wave)
    return histories


def are_smooth(loads: Sequence[Load]) -> bool:
    """Whether every history is generated and unclipped, so that it has no corners."""
    histories = [load.history for load in loads if load.history is not None]
    return all(isinstance(each, GeneratedHistory) and each.clip == math.inf for each in histories)


def refinement_factor(loads: Sequence[Load]) -> int:
    """The factor by which to raise the rate, so that no generated load's peaks are clipped."""
    waves = [load.history for load in loads if isinstance(load.history, GeneratedHistory)]
    if not waves:
        return 1
    points = min(wave.known_rate_hz() / wave.frequency_hz for wave in waves)
    most = max(limits.HISTORY_SAMPLES // len(waves[0]), 1)
    many_cycles = len(waves[0]) >= 100 * points  # so that a peak at an end hardly counts
    wanted = _SMOOTH_POINTS if many_cycles and are_smooth(loads) else _ROUGH_POINTS
    times = min(math.ceil(wanted / points - 1e-9), most)
    if times * points < 0.6 * wanted:
        warn(
            RecordWarning,
            f"A generated load has only {times * points:.3g} samples a cycle, and is too long to "
            "refine. Its peaks fall between the samples, so the lives are too long. Sample faster.",
            code="coarse-sampling",
            key="sample_rate_hz",
        )
    return max(times, 1)


def refined(history: History | ArrayLike, times: int) -> Array:
    """A history at `times` its rate. One that was not generated runs straight between samples."""
    values = np.asarray(history, float)
    if times == 1:
        return values
    if isinstance(history, GeneratedHistory) and np.allclose(
        (finer := history.finer(times))[::times], values
    ):
        return finer
    steps = np.arange(values.size * times) / times
    return np.asarray(np.interp(steps, np.arange(values.size + 1), np.append(values, values[0])))


def _phase_angles(frequencies: Array, sample_rate_hz: float, samples: int) -> Array:
    """2π f t as [frequency, sample]."""
    rate = check.one_positive("sample_rate_hz", sample_rate_hz)
    count = check.one_whole("samples", samples, least=2)
    limits.refuse_above(
        limits.SIMULATED_SAMPLES, count * frequencies.size, "Samples to generate", "Ask for fewer."
    )
    rule = f"below half the sample rate, {rate / 2:g} Hz"
    check.require("The frequency", frequencies, frequencies < rate / 2, rule)
    return np.outer(2 * np.pi * frequencies / rate, np.arange(count))


def warn_of_short_records(loads: Sequence[Load], variances: Array, exponent: float) -> None:
    """Warn of short generated histories. Each load adds its `variances` to that of the stress."""
    by_frequency: dict[float, float] = defaultdict(float)
    for load, share in zip(loads, variances / (variances.sum() or 1), strict=True):
        if not isinstance(wave := load.history, GeneratedHistory):
            continue
        cycles = wave.frequency_hz * wave.duration_s
        if wave.damping:
            by_frequency[wave.frequency_hz] += share * _damage_cv(wave.damping * cycles, exponent)
        elif share > 0.1 and cycles < 20 and abs(cycles - round(cycles)) > 0.02 * cycles:
            warn(
                RecordWarning,
                f"The sine of {wave.frequency_hz:g} Hz is cut off after {cycles:.3g} cycles and "
                "then repeated, which is another load. Give it whole cycles, or more samples.",
                code="partial-cycle",
            )
    if (scatter := math.hypot(*by_frequency.values())) > _MOST_DAMAGE_CV:
        warn(
            RecordWarning,
            "The generated random histories are so short that their damage varies by about "
            f"{scatter:.0%} with their seed. A short record usually misses the rare large cycles, "
            f"and then gives too long a life. Use {math.ceil((scatter / _MOST_DAMAGE_CV) ** 2):,} "
            "times the ",
            Key("samples"),
            ".",
            code="short-record",
        )


def _damage_cv(damped_cycles: float, exponent: float) -> float:
    """The CV of a narrow band's damage, from the Laguerre series of its envelope to the power m."""
    order = np.arange(1, 200)
    series = np.sum(special.binom(exponent / 2, order) ** 2 / order)
    return math.sqrt(series / (2 * math.pi * damped_cycles))
