"""The damage rate of a stationary Gaussian load, from its spectrum alone.

Each method is a mixture of Weibull distributions of rainflow amplitude, so its damage has a
closed form on every slope of an S-N curve. Sources: Miles (1954); Wirsching and Light (1980);
Dirlik (1985); Zhao and Baker (1992), first form; Benasciutti and Tovo (2005). Each takes the
bandwidth parameters a1 = m1/√(m0 m2) and a2 = m2/√(m0 m4), which is the irregularity factor.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from fatiguekit import check
from fatiguekit.check import Array, Values
from fatiguekit.damage.miner import to_working_unit
from fatiguekit.errors import RangeWarning, warn
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.mean_stress import Correction, MeanStressCorrection

_RAYLEIGH = np.sqrt(2)
_PURE_TONE = 1 - 1e-7
"""The irregularity above which the fitted formulas are 0/0. Their limit is the narrow band."""


class WeibullCycles(NamedTuple):
    """A number of `cycles` about one `mean`, with Weibull amplitudes.

    In a method's mixture, `cycles` is a share of the peaks and `scale` is in units of the RMS.
    """

    cycles: Values
    scale: Values
    shape: Values
    mean: float = 0.0


Mixture = list[WeibullCycles]


def _narrow_band(a1: Array, a2: Array, exponent: float) -> Mixture:
    return [WeibullCycles(a2, _RAYLEIGH, 2.0)]


def _wirsching_light(a1: Array, a2: Array, exponent: float) -> Mixture:
    a, b = 0.926 - 0.033 * exponent, 1.587 * exponent - 2.323
    factor = a + (1 - a) * (1 - np.sqrt(1 - a2**2)) ** b
    check.require("Wirsching-Light's factor", factor, factor > 0, "above zero (try dirlik)")
    return [WeibullCycles(a2 * factor, _RAYLEIGH, 2.0)]


def _dirlik(a1: Array, a2: Array, exponent: float) -> Mixture:
    mean_frequency = a1 * a2
    d1 = np.maximum(2 * (mean_frequency - a2**2) / (1 + a2**2), 0)
    rest = 1 - a2 - d1 + d1**2
    r = (a2 - mean_frequency - d1**2) / rest
    d2 = rest / (1 - r)
    # Dirlik's Q = 1.25 (α2 − D3 − D2 R) / D1 reduces to 1.25 D1, which does not cancel.
    return [
        WeibullCycles(d1, 1.25 * d1, 1.0),
        WeibullCycles(d2, _RAYLEIGH * np.abs(r), 2.0),
        WeibullCycles(1 - d1 - d2, _RAYLEIGH, 2.0),
    ]


def _tovo_benasciutti(a1: Array, a2: Array, exponent: float) -> Mixture:
    gap = a1 - a2
    b = gap * (1.112 * (1 - a1) * (1 - a2) * np.exp(2.11 * a2) + gap) / (1 - a2) ** 2
    return [WeibullCycles(b * a2, _RAYLEIGH, 2.0), WeibullCycles(1 - b, _RAYLEIGH * a2, 2.0)]


def _zhao_baker(a1: Array, a2: Array, exponent: float) -> Mixture:
    shape = 1.1 + 9 * np.maximum(a2 - 0.9, 0)
    scale = (8 - 7 * a2) ** (-1 / shape)
    w = (1 - a2) / (1 - np.sqrt(2 / np.pi) * special.gamma(1 + 1 / shape) * scale)
    rule = "0.13 or more for zhao-baker, whose weights turn negative below that (try dirlik)"
    check.require("The irregularity factor", a2, w <= 1, rule)
    return [WeibullCycles(w, scale, shape), WeibullCycles(1 - w, _RAYLEIGH, 2.0)]


_MIXTURES: dict[str, Callable[[Array, Array, float], Mixture]] = {
    "narrow-band": _narrow_band,
    "wirsching-light": _wirsching_light,
    "dirlik": _dirlik,
    "tovo-benasciutti": _tovo_benasciutti,
    "zhao-baker": _zhao_baker,
}
SPECTRAL_METHODS = tuple(_MIXTURES)


def spectral_damage_rate(
    spectrum: Spectrum,
    curve: SNCurve,
    method: str = "dirlik",
    *,
    mean: float = 0.0,
    correction: Correction = None,
) -> Values:
    """Miner damage per second, for one spectrum or a stack of them.

    `method` is "narrow-band", "wirsching-light", "dirlik", "tovo-benasciutti" or "zhao-baker".
    For one slope the narrow band gives ν0 (√2 σ / coefficient)^β Γ(1 + β/2). A static `mean`
    stress needs a `correction`, and is taken as the mean of every cycle.

    Args:
        spectrum: of stress, in its unit squared per Hz.
        curve: the S-N curve. A load in another unit of stress is converted to its unit.
        method: one of the five above.
        mean: in the spectrum's unit.
        correction: for mean stress, in its own unit or else the curve's; None ignores means.

    >>> import fatiguekit as fk
    >>> spectrum = fk.Spectrum([30, 50, 80], [0, 0.16, 0])
    >>> f"{spectral_damage_rate(spectrum, fk.SNCurve(100, 3)):.2e}"
    '1.59e-03'
    """
    check.instance("spectrum", spectrum, Spectrum)
    factor, correction = to_working_unit(spectrum, curve, correction)
    mean = check.one_finite("mean", mean) * factor
    if correction is None:
        rule = "zero when no mean-stress correction is given"
        check.require("mean", np.asarray(mean), mean == 0, rule)
    terms = amplitude_terms(spectrum.scaled(factor), method, curve)
    rate: Values = 0.0
    for cycles, scale, shape, _ in terms:
        damage = weibull_damage(scale, shape, curve, mean, correction)
        with np.errstate(invalid="ignore"):
            rate = rate + np.where(cycles != 0, cycles * damage, 0)
    return check.plain(rate)


def amplitude_terms(spectrum: Spectrum, method: str, curve: SNCurve) -> Mixture:
    """The method's mixture, in cycles a second and in the spectrum's unit of stress."""
    mixture = _MIXTURES[check.choice("method", method, _MIXTURES)]
    moments = np.array(spectrum.moments)
    loaded = moments[0] > 0
    m0, m1, m2, m4 = np.where(loaded, moments, 1.0)
    a2 = np.minimum(m2 / np.sqrt(m0) / np.sqrt(m4), 1.0)
    a1 = np.clip(m1 / np.sqrt(m0) / np.sqrt(m2), a2, 1.0)
    _warn_outside_range(method, curve, float(np.min(a2)))
    tone = (a2 > _PURE_TONE) & (method in ("dirlik", "tovo-benasciutti"))
    peaks = np.where(loaded, np.sqrt(m4 / m2), 0.0)
    parts = [(mixture(np.where(tone, 0.9, a1), np.where(tone, 0.8, a2), curve.exponent), ~tone)]
    if np.any(tone):
        parts.append((_narrow_band(a1, a2, curve.exponent), tone))
    return [
        WeibullCycles(term.cycles * peaks * applies, term.scale * np.sqrt(m0), term.shape)
        for terms, applies in parts
        for term in terms
    ]


def weibull_damage(
    scale: Values, shape: Values, curve: SNCurve, mean: float = 0.0, correction: Correction = None
) -> Values:
    """E[1/N], the mean damage of one cycle whose amplitude is Weibull."""
    if correction is not None and mean:
        if correction.strength is None:
            return _walker_damage(scale, shape, curve, mean, correction)
        scale = correction.equivalent_amplitude(scale, mean)
    scale = np.maximum(scale, 1e-300)
    total = 0.0
    for part in curve.segments():
        order = 1 + part.exponent / shape
        with np.errstate(over="ignore", divide="ignore"):
            inside = 1.0
            if part.low or part.high < np.inf:
                low, high = (part.low / scale) ** shape, (part.high / scale) ** shape
                inside = _gamma_between(order, low, high)
            power = part.exponent * np.log(scale / part.coefficient) + special.gammaln(order)
            total = total + np.exp(power + np.log(inside))
    return total


def _gamma_between(order: Values, low: Values, high: Values) -> Values:
    """The gamma distribution's probability between two points, from the tail that keeps digits."""
    upper = special.gammaincc(order, low) - special.gammaincc(order, high)
    lower = special.gammainc(order, high) - special.gammainc(order, low)
    return np.maximum(np.where(low > order, upper, lower), 0)


def _walker_damage(
    scale: Values, shape: Values, curve: SNCurve, mean: float, correction: MeanStressCorrection
) -> Values:
    """E[1/N] under Walker's correction, which is no simple scaling: one rule for each slope."""
    steps = np.arange(-3, 3.01, 1 / 32)
    share = special.expit(np.pi * np.sinh(steps))  # the tanh-sinh rule on (0, 1)
    weight = np.pi * np.cosh(steps) * share * share[::-1] / 32
    scale, shape = np.maximum(scale, 1e-300)[..., None], np.asarray(shape)[..., None]
    total = 0.0
    for part in curve.segments():
        with np.errstate(over="ignore"):
            low, high = (
                np.minimum((_amplitude_for(stress, mean, correction) / scale) ** shape, 800)
                for stress in (part.low, part.high)
            )
        width = np.minimum(high - low, 60 + 3 * part.exponent)
        t = low + width * share
        stress = correction.equivalent_amplitude(scale * t ** (1 / shape), mean)
        terms = (stress / part.coefficient) ** part.exponent * np.exp(-t) * width * weight
        total = total + terms.sum(axis=-1)
    return total


def _amplitude_for(equivalent: float, mean: float, correction: MeanStressCorrection) -> float:
    """The largest amplitude whose equivalent does not exceed the given one."""
    low, high = 0.0, equivalent + abs(mean)
    if np.isinf(equivalent):
        return equivalent
    for _ in range(60):
        middle = (low + high) / 2
        above = correction.equivalent_amplitude(middle, mean) > equivalent
        low, high = (low, middle) if above else (middle, high)
    return low


def _warn_outside_range(method: str, curve: SNCurve, irregularity: float) -> None:
    exponents = [part.exponent for part in curve.segments()]
    lowest, highest = min(exponents), max(exponents)
    problem = ""
    if method == "narrow-band" and irregularity < 0.8:
        problem = f"overstates the damage of a wide band (irregularity {irregularity:.2f})"
    elif method == "wirsching-light" and (lowest < 3 or highest > 6 or lowest != highest):
        problem = "was fitted to single slopes with exponents from 3 to 6"
    elif method == "zhao-baker" and (lowest < 2 or highest > 6):
        problem = "was tuned for exponents from 2 to 6"
    elif method in ("dirlik", "tovo-benasciutti") and highest > 6 and irregularity < 0.8:
        problem = (
            f"is an empirical fit, and can be far off on a wide band (irregularity "
            f"{irregularity:.2f}) at exponents above 6"
        )
    if problem:
        text = f"The {method} method {problem}. Compare it with a simulation."
        warn(RangeWarning, text, code="spectral-method-range", key="method")
