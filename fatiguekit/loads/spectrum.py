"""One-sided power spectral densities and the statistics of the Gaussian load they describe.

Source: Rice, Mathematical Analysis of Random Noise (1944-45), for the rates and the peaks.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fatiguekit import check
from fatiguekit.check import Array, Values
from fatiguekit.display import Plottable, Row, amount, headed
from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.headings import converted, in_one_unit, unit_of, warn_if_relabelled
from fatiguekit.messages import Key, Setting
from fatiguekit.numerics.quadrature import gauss_legendre, normal_density
from fatiguekit.units import plain

_DENSITY_UNIT = re.compile(r"\(?(.+?)\)?\^?2 ?/ ?Hz", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Spectrum(Plottable):
    """A one-sided spectral density G(f), in stress² per Hz, given at rising frequencies in Hz.

    G is zero outside the given frequencies. Between them it is a straight line, on linear axes
    or, as vibration specifications have it, on `"log-log"` axes. `density` may be a stack of
    spectra with frequency along its last axis; each statistic is then an array.

    Args:
        frequency_hz: in Hz.
        density: in the load's unit squared per Hz. A Series named "PSD (ksi²/Hz)" brings its unit.
        interpolation: "linear" or "log-log".
        name, unit: of the load itself, such as "Bracket" and "MPa".
        read_as: what a reader understood of the file, in words.

    >>> spectrum = Spectrum([30, 50, 80], [0, 0.16, 0])
    >>> round(spectrum.rms, 6), round(spectrum.irregularity, 3)
    (2.0, 0.935)
    """

    frequency_hz: Array
    density: Array
    interpolation: Literal["linear", "log-log"] = field(default="linear", kw_only=True)
    name: str = field(default="", kw_only=True)
    unit: str = field(default="", kw_only=True)
    """The unit of the load itself, such as "MPa"; the density is in its square per Hz."""
    read_as: dict[str, str] = field(default_factory=dict, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        check.choice("interpolation", self.interpolation, ("linear", "log-log"))
        frequency = check.non_negative("frequency_hz", self.frequency_hz)
        frequency = check.vector("frequency_hz", frequency).copy()
        density = check.numbers("density", self.density).copy()
        if named := _DENSITY_UNIT.fullmatch(plain(unit_of(self.density))):
            object.__setattr__(self, "unit", self.unit or named[1])
            warn_if_relabelled(named[1], self.unit)
        if frequency.size < 2:
            rule = " needs at least two values to enclose an area."
            raise InputError(Key("frequency_hz"), rule, code="too-few-data")
        if density.shape[-1:] != frequency.shape or not density.size:
            has = Key("density"), f" has shape {density.shape}, but ", Key("frequency_hz")
            remedy = "Give one density for each frequency."
            raise InputError(has, f" has {frequency.size} values. {remedy}", code="wrong-shape")
        if not (density.min() >= 0 and density.max() < np.inf):
            check.non_negative("density", density)
        rising = np.diff(frequency, prepend=-1.0) > 0
        check.require("frequency_hz", frequency, rising, "above the one before it")
        if self.interpolation == "log-log":
            check.require("frequency_hz", frequency, frequency > 0, "above zero on log-log axes")
            check.require("density", density, density > 0, "above zero on log-log axes")
        for name, values in (("frequency_hz", frequency), ("density", density)):
            values.flags.writeable = False
            object.__setattr__(self, name, values)

    def scaled(self, factor: float, unit: str | None = None) -> Spectrum:
        """The spectrum of the same load, with every stress multiplied by a factor.

        Args:
            factor: on the load, so that its square multiplies the density; no unit.
            unit: of the new load; by default the spectrum's own.

        >>> Spectrum([10, 20], [0.4, 0.4]).scaled(3).rms
        6.0
        """
        factor = check.one_finite("factor", factor)
        if factor == 1 and unit is None:
            return self
        return replace(self, density=self.density * factor**2, unit=unit or self.unit)

    def moment(self, order: float) -> Values:
        """m_k = ∫ f^k G(f) df, with f in Hz: exact on each segment, for any order from 0 to 16.

        Args:
            order: k, no unit.

        >>> round(Spectrum([10, 20], [0.4, 0.4]).moment(1), 6)
        60.0
        """
        order = check.scalar("order", check.between("order", order, 0, 16))
        return check.plain(self._moments([order])[0])

    @cached_property
    def moments(self) -> tuple[Values, Values, Values, Values]:
        """m0, m1, m2 and m4, which is all that the spectral damage methods need."""
        m0, m1, m2, m4 = map(check.plain, self._moments([0, 1, 2, 4]))
        return m0, m1, m2, m4

    @property
    def rms(self) -> Values:
        return self.moments[0] ** 0.5

    @property
    def upcrossing_rate_hz(self) -> Values:
        """√(m2/m0): upward crossings of the mean per second."""
        m0, _, m2, _ = self._nonzero_moments()
        return (m2 / m0) ** 0.5

    @property
    def peak_rate_hz(self) -> Values:
        """√(m4/m2): peaks per second, which is also the rate of rainflow cycles."""
        _, _, m2, m4 = self._nonzero_moments()
        return (m4 / m2) ** 0.5

    @property
    def irregularity(self) -> Values:
        """Up-crossings per peak: 1 for a narrow band, towards 0 for a wide one."""
        return check.plain(np.minimum(self.upcrossing_rate_hz / self.peak_rate_hz, 1.0))

    def peak_density(self, level: ArrayLike) -> Values:
        """Rice's probability density of the height of a peak above the mean.

        Args:
            level: above the mean, in the load's unit. The result is per that unit.

        >>> round(Spectrum([30, 50, 80], [0, 0.16, 0]).peak_density(2), 3)
        0.284
        """
        return rice_density(
            converted(level, self.unit, "the spectrum"), self.rms, self.irregularity
        )

    def density_at(self, frequency_hz: ArrayLike) -> Values:
        """G at any frequency, by the spectrum's own interpolation.

        Args:
            frequency_hz: in Hz.

        >>> round(Spectrum([30, 50, 80], [0, 0.16, 0]).density_at(40), 6)
        0.08
        """
        wanted = check.non_negative("frequency_hz", frequency_hz)
        inside, segment = self._locate(wanted)
        return check.plain(np.where(inside == wanted, self._interpolate(inside, segment), 0.0))

    def variance_below(self, frequency_hz: ArrayLike) -> Values:
        """∫ G df from zero to each frequency.

        Args:
            frequency_hz: in Hz. The result is in the load's unit squared.

        >>> round(Spectrum([30, 50, 80], [0, 0.16, 0]).variance_below(50), 6)
        1.6
        """
        inside, segment = self._locate(check.non_negative("frequency_hz", frequency_hz))
        f, g = self.frequency_hz, self.density
        whole = self._area(f[:-1], f[1:], g[..., :-1], g[..., 1:])
        before = np.cumsum(whole, axis=-1) - whole
        part = self._area(f[segment], inside, g[..., segment], self._interpolate(inside, segment))
        return check.plain(before[..., segment] + part)

    @property
    def density_unit(self) -> str:
        """The square of the load's unit per Hz; empty if that is not stated."""
        return self.unit and f"{self.unit if self.unit.isalpha() else f'({self.unit})'}²/Hz"

    def _title(self) -> str:
        return f"Spectrum of {self.name}" if self.name else "Spectrum"

    def _rows(self) -> Iterator[Row]:
        if self.density.ndim > 1:
            yield "Spectra in the stack", f"{self.density[..., 0].size:,}"
        yield "RMS", amount(self.rms, self.unit or "(no unit stated)")
        yield "Frequencies", amount(self.frequency_hz, "Hz")
        yield "Points", f"{self.frequency_hz.size:,}, joined on {self.interpolation} axes"
        if np.all(self.rms):
            yield "Up-crossing rate", amount(self.upcrossing_rate_hz, "Hz")
            yield "Peak rate", amount(self.peak_rate_hz, "Hz")
            yield "Irregularity factor", amount(self.irregularity)

    def _columns(self) -> dict[str, Any]:
        stack = self.density.reshape(-1, self.frequency_hz.size)
        names = [f"PSD {place}" for place in range(len(stack))] if len(stack) > 1 else ["PSD"]
        densities = {headed(n, self.density_unit): g for n, g in zip(names, stack, strict=True)}
        return {"Frequency (Hz)": self.frequency_hz, **densities}

    def _nonzero_moments(self) -> tuple[Values, Values, Values, Values]:
        """The `moments`, or an InputError if the spectrum has no area and so no rates."""
        m0 = np.asarray(self.moments[0])
        check.require("The spectrum's area", m0, m0 > 0, "above zero for it to have cycles")
        return self.moments

    def _locate(self, frequency: Array) -> tuple[Array, np.typing.NDArray[np.intp]]:
        """Each frequency held within the spectrum's band, and the segment it then lies in."""
        f = self.frequency_hz
        inside = np.clip(frequency, f[0], f[-1])
        return inside, np.minimum(np.searchsorted(f, inside, side="right") - 1, f.size - 2)

    def _interpolate(self, frequency: Array, segment: np.typing.NDArray[np.intp]) -> Values:
        f1, f2 = self.frequency_hz[segment], self.frequency_hz[segment + 1]
        g1, g2 = self.density[..., segment], self.density[..., segment + 1]
        if self.interpolation == "log-log":
            return g1 * (g2 / g1) ** (np.log1p((frequency - f1) / f1) / np.log1p((f2 - f1) / f1))
        share = (frequency - f1) / (f2 - f1)
        return g1 * (1 - share) + g2 * share

    def _area(self, f1: Array, f2: Array, g1: Array, g2: Array) -> Values:
        """∫ G df over segments that run from (f1, g1) to (f2, g2)."""
        if self.interpolation == "log-log":
            return _power_law_moment(f1, f2, g1, g2, 0)
        return (g1 + g2) / 2 * (f2 - f1)

    def _moments(self, orders: list[float]) -> Values:
        f, g = self.frequency_hz, self.density
        if self.interpolation == "log-log":
            ends = f[:-1], f[1:], g[..., :-1], g[..., 1:]
            return np.array([_power_law_moment(*ends, k).sum(axis=-1) for k in orders])
        return np.moveaxis(g @ np.transpose([_line_weights(f, k) for k in orders]), -1, 0)


def warn_of_break_points(spectrum: Spectrum) -> None:
    """Warn if a spectrum's few points look like a specification's, which means log-log axes."""
    f, g = spectrum.frequency_hz, spectrum.density
    if spectrum.interpolation != "linear" or f.size > 30 or f[0] == 0 or not g.all():
        return
    other = replace(spectrum, interpolation="log-log").rms
    if abs(other / spectrum.rms - 1) > 0.05:
        warn(
            DataWarning,
            f"The spectrum's {f.size} points are joined by straight lines, which gives an RMS of "
            f"{spectrum.rms:.3g}. If they are the break points of a specification, set ",
            Setting("interpolation", "log-log"),
            f", which gives {other:.3g}.",
            code="break-points",
        )


def _power_law_moment(f1: Array, f2: Array, g1: Array, g2: Array, order: float) -> Values:
    """∫ f^order G df over segments that are straight on log-log axes."""
    span = np.log1p((f2 - f1) / f1)
    return g1 * f1 ** (order + 1) * span * special.exprel(np.log(g2 / g1) + (order + 1) * span)


def _line_weights(f: Array, order: float) -> Array:
    """Weights w such that w · G is the moment of the straight lines through G.

    The closed form cancels on a narrow segment, where Gauss's rule is exact to rounding.
    """
    f1, f2, width = f[:-1], f[1:], np.diff(f)
    share, rule = gauss_legendre(12, 0, 1)
    terms = (f1[:, None] + width[:, None] * share) ** order * rule * width[:, None]
    area, first = ((f2**n - f1**n) / n for n in (order + 1, order + 2))
    wide = f2 > 1.5 * f1
    weights = np.zeros(f.size)
    weights[:-1] += np.where(wide, (f2 * area - first) / width, terms @ (1 - share))
    weights[1:] += np.where(wide, (first - f1 * area) / width, terms @ share)
    return weights


def rice_density(level: ArrayLike, rms: ArrayLike, irregularity: ArrayLike) -> Values:
    """The density of peak heights in a Gaussian load, measured from its mean.

    p = [ε φ(z/ε) + α z exp(−z²/2) Φ(αz/ε)] / rms, with z = level / rms, α the irregularity factor
    and ε = √(1 − α²). It is Gaussian at α = 0 and Rayleigh at α = 1.

    Args:
        level, rms: in any one unit of load, or Series in the first's. The result is per that unit.
        irregularity: α, from 0 to 1, no unit.

    >>> round(rice_density(1, rms=1, irregularity=1), 4)
    0.6065
    """
    _, (level, rms) = in_one_unit("", level, rms)
    height, sigma, alpha = check.broadcast(
        level=check.finite("level", level),
        rms=check.positive("rms", rms),
        irregularity=check.between("irregularity", irregularity, 0, 1),
    )
    z = height / sigma
    width = np.maximum(np.sqrt(1 - alpha**2), 1e-100)
    gaussian = width * normal_density(z / width)
    rayleigh = alpha * z * np.exp(-0.5 * z**2) * special.ndtr(alpha * z / width)
    return check.plain(np.maximum(np.where(alpha < 1, gaussian, 0) + rayleigh, 0) / sigma)


def base_response(
    base: Spectrum, natural_frequency_hz: float, damping_ratio: float, static_gain: float
) -> Spectrum:
    """G_stress = static_gain² G_base / ((1 − r²)² + (2ζr)²), with r = f / natural frequency.

    `static_gain` is the stress under a steady base acceleration of one unit, such as 1 g. The
    stress follows the deflection relative to the base.

    Args:
        base: the spectrum of the base's acceleration, in its unit squared per Hz, such as g²/Hz.
        natural_frequency_hz: in Hz.
        damping_ratio: ζ, a ratio and not a percentage; no unit.
        static_gain: stress per unit of acceleration.

    >>> stress = base_response(Spectrum([20, 2000], [0.04, 0.04]), 100, 0.05, static_gain=2)
    >>> round(stress.rms, 1)
    15.7
    """
    check.instance("base", base, Spectrum)
    natural = check.one_positive("natural_frequency_hz", natural_frequency_hz)
    damping = check.one_positive("damping_ratio", damping_ratio)
    rule = "from 1e-06 to 1 (it is a ratio, not a percentage)"
    check.require("damping_ratio", np.asarray(damping), 1e-6 <= damping <= 1, rule)
    gain = check.one_positive("static_gain", static_gain)
    given = base.frequency_hz
    # Steps in proportion to the distance from resonance, and to the frequency itself.
    reach = np.arcsinh(1 / damping)
    near = natural * (1 + damping * np.sinh(np.linspace(-reach, reach, int(250 * reach))))
    wide = np.geomspace(max(given[0], given[-1] * 1e-6), given[-1], 1500)
    frequency = np.unique(np.clip(np.concatenate([given, near, wide]), given[0], given[-1]))
    r = frequency / natural
    density = gain**2 * base.density_at(frequency) / ((1 - r**2) ** 2 + (2 * damping * r) ** 2)
    return Spectrum(frequency, density)
