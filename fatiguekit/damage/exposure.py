"""All the cycles that a part meets in some time, in a form that gives its damage at any stress.

Counted cycles are a table, and spectra and long-term distributions are Weibull terms. Both add.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from fatiguekit.check import Array
from fatiguekit.damage.miner import working_unit
from fatiguekit.damage.spectral import _mean_damage, amplitude_terms
from fatiguekit.loads.cycles import Cycles
from fatiguekit.loads.long_term import WeibullRanges
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.mean_stress import MeanStressCorrection
from fatiguekit.units import conversion

Correction = MeanStressCorrection | None
EXACT_ROWS = 2048
"""A table with more different cycles than this is merged into about as many narrow cells."""


class WeibullCycles(NamedTuple):
    """`count` cycles about one `mean`, whose amplitudes are Weibull."""

    cycles: float
    scale: float
    shape: float
    mean: float = 0.0

    def rows(self) -> Array:
        """As a fine table, by the midpoint rule in the root of the exponential variable."""
        root = (np.arange(3000) + 0.5) * 0.004
        count = self.cycles * 0.008 * root * np.exp(-(root**2))
        return np.array([self.scale * root ** (2 / self.shape), np.full(3000, self.mean), count])


@dataclass(frozen=True, eq=False)
class Exposure:
    """`rows` are amplitudes, means and counts, in the `unit` of the curve that it was made for."""

    rows: Array = field(default_factory=lambda: np.empty((3, 0)))
    terms: tuple[WeibullCycles, ...] = ()
    unit: str = ""

    @classmethod
    def of(
        cls,
        load: Cycles | Spectrum | WeibullRanges,
        curve: SNCurve,
        *,
        method: str = "dirlik",
        mean: float = 0.0,
    ) -> "Exposure":
        """The cycles as given, or one second of the others."""
        unit = working_unit(curve.unit, load)
        factor = conversion(load.unit, unit)
        if isinstance(load, Cycles):
            rows = np.array([load.amplitude * factor, load.mean * factor, load.count])
            return cls(rows[:, (load.count > 0) & (load.range > 0)], unit=unit)
        if isinstance(load, WeibullRanges):
            terms = [(load.rate_hz, load.scale_range / 2, load.shape)]
        else:
            terms = [(t.share, t.scale, t.shape) for t in amplitude_terms(load, method, curve)]
        return cls(
            terms=tuple(
                WeibullCycles(float(rate), float(scale) * factor, float(shape), mean * factor)
                for rate, scale, shape in terms
                if rate and scale
            ),
            unit=unit,
        )

    @classmethod
    def total(cls, parts: Iterable["Exposure"]) -> "Exposure":
        each = [cls(), *parts]
        terms = tuple(term for part in each for term in part.terms)
        return cls(np.hstack([part.rows for part in each]), terms, working_unit("", *each))

    def times(self, repeats: float) -> "Exposure":
        terms = tuple(term._replace(cycles=term.cycles * repeats) for term in self.terms)
        return (
            Exposure(self.rows * [[1], [1], [repeats]], terms, self.unit) if repeats else Exposure()
        )

    def scaled(self, factor: float) -> "Exposure":
        terms = tuple(t._replace(scale=t.scale * factor, mean=t.mean * factor) for t in self.terms)
        return Exposure(self.rows * [[factor], [factor], [1]], terms, self.unit)

    def tabulated(self) -> "Exposure":
        return Exposure(
            np.hstack([self.rows, *(term.rows() for term in self.terms)]), unit=self.unit
        )

    def corrected(self, correction: Correction) -> "Exposure":
        """With each amplitude made fully reversed, at the stresses as they are."""
        if correction is None:
            return Exposure(
                self.rows * [[1], [0], [1]],
                tuple(t._replace(mean=0) for t in self.terms),
                self.unit,
            )
        equivalent = correction.in_unit(self.unit).equivalent_amplitude
        if correction.strength is None:  # Walker's amplitudes are Weibull no more
            with_mean = Exposure(self.rows, tuple(t for t in self.terms if t.mean)).tabulated()
            (amplitude, mean, count), terms = with_mean.rows, [t for t in self.terms if not t.mean]
        else:
            amplitude, mean, count = self.rows
            terms = [t._replace(scale=equivalent(t.scale, t.mean), mean=0) for t in self.terms]
        rows = np.array([equivalent(amplitude, mean), 0 * mean, count])
        return Exposure(rows[:, rows[0] > 0], tuple(terms), self.unit)

    def merged(self, exponent: float, correction: Correction) -> "Exposure":
        """A table of bounded size. A cell keeps its count, and its damage at `exponent`.

        Means are kept only for a correction that does not grow in proportion to the stress.
        """
        keeps_means = correction is not None and correction.strength is not None
        table = Exposure(self.rows) if keeps_means else Exposure(self.rows).corrected(correction)
        amplitude, mean, count = table.rows
        if amplitude.size <= EXACT_ROWS:
            return replace(self, rows=table.rows)
        top, span = amplitude.max(), np.ptp(mean)
        means = 16 if span else 1
        cell = np.floor(np.sqrt(amplitude / top) * (EXACT_ROWS // means - 1e-6)) * means
        cell = (cell + np.floor((mean - mean.min()) / (span or 1) * (means - 1e-6))).astype(np.intp)
        ceilings = ((np.arange(EXACT_ROWS) // means + 1) * means / EXACT_ROWS) ** 2 * top
        weight = count * (amplitude / ceilings[cell]) ** exponent
        counts, weights = np.bincount(cell, count), np.bincount(cell, weight)
        used = np.flatnonzero(weights > 0)
        amplitudes = ceilings[used] * (weights[used] / counts[used]) ** (1 / exponent)
        centres = np.bincount(cell, weight * mean)[used] / weights[used]
        return replace(self, rows=np.array([amplitudes, centres, counts[used]]))

    def damage(self, curve: SNCurve, correction: Correction = None) -> float:
        return float(self.damage_against_scale(curve, correction)(np.ones(1))[0])

    def damage_against_scale(
        self, curve: SNCurve, correction: Correction
    ) -> Callable[[Array], Array]:
        """The Miner sum with every stress, means too, multiplied by each of some factors.

        It is infinite once a mean reaches the correction's strength.
        """
        correction = correction and correction.in_unit(self.unit or curve.unit)
        if correction is None or correction.strength is None:
            plain = self.corrected(correction)
            return lambda scale: (
                _by_moments(plain.rows, curve, scale) + plain._of_terms(curve, scale)
            )

        def damage(scale: Array) -> Array:
            whole = scale < self.breaking_scale(correction)
            found, (amplitude, mean, count) = np.full(scale.shape, np.inf), self.rows
            found[whole] = self._of_terms(curve, scale[whole], correction)
            for part in np.array_split(
                np.flatnonzero(whole), whole.sum() * count.size // 10**6 + 1
            ):
                b = scale[part, None]
                stress = correction.equivalent_amplitude(b * amplitude, b * mean)
                with np.errstate(over="ignore"):
                    found[part] += curve.damage_per_cycle(stress) @ count
            return found

        return damage

    def equivalent_range(self, exponent: float, cycles: float) -> float:
        """The constant range that does the same damage on one slope in so many cycles."""
        size = max([self.rows[0].max(initial=1e-300), *(term.scale for term in self.terms)])
        return float(2 * size * (self.damage(SNCurve(size, exponent)) / cycles) ** (1 / exponent))

    def breaking_scale(self, correction: Correction) -> float:
        """The factor at which the highest mean reaches the correction's strength."""
        highest = max([self.rows[1].max(initial=0), *(term.mean for term in self.terms)])
        correction = correction and correction.in_unit(self.unit)
        if correction is None or correction.strength is None or highest <= 0:
            return np.inf
        return float(correction.strength / highest * (1 - 1e-12))

    def _of_terms(self, curve: SNCurve, scale: Array, correction: Correction = None) -> Array:
        total = np.zeros(scale.shape)
        for count, size, shape, mean in self.terms:
            stress = scale * size
            if correction is not None:
                stress = correction.equivalent_amplitude(stress, scale * mean)
            with np.errstate(over="ignore", invalid="ignore"):
                total += count * _mean_damage(stress, shape, curve, 0.0, None)
        return np.nan_to_num(total, nan=np.inf, posinf=np.inf)


def _by_moments(rows: Array, curve: SNCurve, scale: Array) -> Array:
    """On each slope, the cycles that lie on it are a run of the sorted table."""
    amplitude, _, count = rows[:, np.argsort(rows[0])]
    total = np.zeros(scale.shape)
    for part in curve.segments() if amplitude.size else ():
        terms = count * (amplitude / amplitude[-1]) ** part.exponent
        below, above = np.append(0, np.cumsum(terms)), np.append(np.cumsum(terms[::-1])[::-1], 0)
        first, last = (np.searchsorted(amplitude, end / scale, "right") for end in part[2:])
        moment = np.where(
            below[last] < above[first], below[last] - below[first], above[first] - above[last]
        )
        with np.errstate(over="ignore", divide="ignore"):
            power = part.exponent * np.log(scale * amplitude[-1] / part.coefficient)
            total += np.exp(power + np.log(np.maximum(moment, 0)))
    return total
