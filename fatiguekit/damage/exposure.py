"""All the cycles that a part meets in some time, in a form that gives its damage at any stress.

Counted cycles are a table, and spectra and long-term distributions are Weibull terms. Both add.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from fatiguekit.check import Array
from fatiguekit.damage.miner import working_unit
from fatiguekit.damage.spectral import WeibullCycles, amplitude_terms, weibull_damage
from fatiguekit.loads.cycles import Cycles
from fatiguekit.loads.long_term import WeibullRanges
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.mean_stress import Correction
from fatiguekit.units import conversion

EXACT_ROWS = 2048
"""The most rows that `merged` keeps. More are merged into about as many narrow cells."""


@dataclass(frozen=True, eq=False)
class Exposure:
    """A table of cycles, and Weibull terms. `rows` holds amplitudes, means and counts."""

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
        """The cycles as given, or one second of another load, in the curve's unit if it has one."""
        unit = working_unit(curve.unit, load)
        factor = conversion(load.unit, unit)
        if isinstance(load, Cycles):
            rows = np.array([load.amplitude * factor, load.mean * factor, load.count])
            return cls(rows[:, (load.count > 0) & (load.range > 0)], unit=unit)
        if isinstance(load, WeibullRanges):
            mixture = [WeibullCycles(load.rate_hz, load.scale_range / 2, load.shape)]
        else:
            mixture = amplitude_terms(load, method, curve)
        terms = [
            WeibullCycles(float(n), float(q), float(k), mean) for n, q, k, _ in mixture if n and q
        ]
        return cls(terms=tuple(terms), unit=unit).scaled(factor)

    @classmethod
    def total(cls, parts: Iterable["Exposure"]) -> "Exposure":
        each = [cls(), *parts]
        terms = tuple(term for part in each for term in part.terms)
        return cls(np.hstack([part.rows for part in each]), terms, working_unit("", *each))

    def times(self, repeats: float) -> "Exposure":
        """The same cycles, applied so many times."""
        terms = tuple(term._replace(cycles=term.cycles * repeats) for term in self.terms)
        repeated = Exposure(self.rows * [[1], [1], [repeats]], terms, self.unit)
        return repeated if repeats else Exposure()

    def scaled(self, factor: float) -> "Exposure":
        terms = tuple(t._replace(scale=t.scale * factor, mean=t.mean * factor) for t in self.terms)
        return Exposure(self.rows * [[factor], [factor], [1]], terms, self.unit)

    def tabulated(self) -> "Exposure":
        """The same cycles, with each Weibull term turned into rows."""
        return Exposure(np.hstack([self.rows, *map(_as_rows, self.terms)]), unit=self.unit)

    def corrected(self, correction: Correction) -> "Exposure":
        """The fully reversed cycles that do the same damage, at the stresses as they are."""
        if correction is None:
            centred = tuple(term._replace(mean=0) for term in self.terms)
            return Exposure(self.rows * [[1], [0], [1]], centred, self.unit)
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
            return lambda b: _damage_of_rows(plain.rows, curve, b) + plain._term_damage(curve, b)

        def damage(scale: Array) -> Array:
            intact = scale < self.breaking_scale(correction)
            total, (amplitude, mean, count) = np.full(scale.shape, np.inf), self.rows
            total[intact] = self._term_damage(curve, scale[intact], correction)
            batches = intact.sum() * count.size // 10**6 + 1
            for batch in np.array_split(np.flatnonzero(intact), batches):
                b = scale[batch, None]
                stress = correction.equivalent_amplitude(b * amplitude, b * mean)
                with np.errstate(over="ignore"):
                    total[batch] += curve.damage_per_cycle(stress) @ count
            return total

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

    def _term_damage(self, curve: SNCurve, scale: Array, correction: Correction = None) -> Array:
        """The Miner sum of the Weibull terms at each factor on stress."""
        total = np.zeros(scale.shape)
        for count, size, shape, mean in self.terms:
            stress = scale * size
            if correction is not None:
                stress = correction.equivalent_amplitude(stress, scale * mean)
            with np.errstate(over="ignore", invalid="ignore"):
                total += count * weibull_damage(stress, shape, curve)
        return np.nan_to_num(total, nan=np.inf, posinf=np.inf)


def _as_rows(term: WeibullCycles) -> Array:
    """A term as a fine table, by the midpoint rule in the root of the exponential variable."""
    root = (np.arange(3000) + 0.5) * 0.004
    count = term.cycles * 0.008 * root * np.exp(-(root**2))
    return np.array([term.scale * root ** (2 / term.shape), np.full(3000, term.mean), count])


def _damage_of_rows(rows: Array, curve: SNCurve, scale: Array) -> Array:
    """The Miner sum of a table at each factor on stress, from running sums over each slope."""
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
