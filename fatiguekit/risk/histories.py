"""Loads on a duct, and the reference histories that they follow (report, section 4.5)."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from fatiguekit import _checks as check
from fatiguekit import limits
from fatiguekit._checks import Array, Seed
from fatiguekit.errors import InputError
from fatiguekit.loads.history import History

Kind = Literal["static", "random", "sine", "aero"]
FORCES = ("axial", "torque", "moment_y", "moment_z", "shear_y", "shear_z")


@dataclass(frozen=True, eq=False)
class Load:
    """Six beam-end forces that are "static", or that all follow one reference `history`.

    The `kind` of a dynamic load, "random", "sine" or "aero", says which drivers scale it.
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
            raise InputError("A static load has no history, and every other kind needs one.")
        for name in FORCES:
            check.one_finite(name, getattr(self, name))
        if self.history is not None:
            if isinstance(self.history, History) and self.history.breaks:
                raise InputError("history has breaks, but a reference history repeats as a whole.")
            if check.vector("history", check.finite("history", self.history)).size < 2:
                raise InputError("history must have two or more samples.")

    @property
    def forces(self) -> Array:
        return np.array([getattr(self, name) for name in FORCES], float)


def sine_history(
    frequency_hz: float, *, sample_rate_hz: float, samples: int, phase_degrees: float = 0.0
) -> History:
    """cos(2π f t + phase), from t = 0. The report samples its top frequency ten times a cycle."""
    frequency = check.one_positive("frequency_hz", frequency_hz)
    angle = _angles(np.array([frequency]), sample_rate_hz, samples)[0]
    phase = np.radians(check.one_finite("phase_degrees", phase_degrees))
    return History(np.cos(angle + phase), sample_rate_hz)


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
    """
    from scipy.signal import lfilter

    frequencies = np.atleast_1d(check.positive("frequencies_hz", frequencies_hz))
    angles = _angles(check.vector("frequencies_hz", frequencies), sample_rate_hz, samples)
    ratio = check.one_probability("damping", damping)
    limit = np.inf if clip is None else check.one_positive("clip", clip)
    noise = check.generator(seed).standard_normal((angles.shape[1], 2)).T
    histories = []
    for angle in angles:
        memory = np.exp(-ratio * angle[1])
        shocks = noise * np.sqrt(1 - memory**2)
        shocks[:, 0] = noise[:, 0]  # stationary from the first sample
        cosine, sine = lfilter([1], [1, -memory], shocks)
        values = cosine * np.cos(angle) + sine * np.sin(angle)
        histories.append(History(np.clip(values, -limit, limit), sample_rate_hz))
    return histories


def _angles(frequencies: Array, sample_rate_hz: float, samples: int) -> Array:
    """2π f t as [frequency, sample]."""
    rate = check.one_positive("sample_rate_hz", sample_rate_hz)
    count = check.one_whole("samples", samples, least=2)
    limits.refuse_above(
        limits.SIMULATED_SAMPLES, count * frequencies.size, "Samples to generate", "Ask for fewer."
    )
    rule = f"below half the sample rate, {rate / 2:g} Hz"
    check.require("The frequency", frequencies, frequencies < rate / 2, rule)
    return np.outer(2 * np.pi * frequencies / rate, np.arange(count))
