"""Integration over the uncertain factors, some shared by all parts and some each part's own.

The rule is the trapezoidal one in the logarithm, whose error on a smooth integrand falls faster
than any power of the step. The shared and the own factors lie on one lattice, so that their
products fall on few points. A factor on stress makes a new curve of growth at each point, with its
own threshold and critical size.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import special

from fatiguekit.check import Array, Distribution
from fatiguekit.damage.cracks import CrackGrowth
from fatiguekit.errors import ConvergenceWarning, InputError, warn
from fatiguekit.messages import Key
from fatiguekit.numerics.log_factor import LogFactor
from fatiguekit.reliability.distributions import lognormal
from fatiguekit.reliability.inspection._single_crack import Population, normal_between
from fatiguekit.reliability.uncertainty import Uncertainty

_TAIL = 1e-16
_FINEST = 0.04
"""The least step, in deviations of the factor."""
_FARTHEST = np.log(100)
"""A factor that lies further from its median than this is put here."""


class Populations:
    """The population of new parts at each value of the uncertain factors.

    `shared` and `own` list (weight, index of the stress, index of the life), the likeliest first.
    """

    def __init__(
        self,
        growth: CrackGrowth,
        size: Distribution,
        cv: float,
        uncertainties: Sequence[Uncertainty],
        stress_factor: Distribution | None,
    ) -> None:
        self.growth, self._size, self._made = growth, size, dict[int, Population]()
        groups: dict[tuple[str, bool], list[Distribution]] = defaultdict(list)
        for each in uncertainties:
            factor = each.distribution()
            if each.acts_on == "life" and not each.shared and each.family != "weibull":
                # Its scatter is one more scatter of the growth constant, and only its median stays.
                cv = float(np.sqrt((1 + cv**2) * (1 + each.cv**2) - 1))
                factor = lognormal(mean=factor.median(), cv=0)
            groups[each.acts_on, each.shared].append(factor)
        if stress_factor is not None:
            groups["stress", True].append(stress_factor)
        self._cv = cv
        in_stress, in_life = self._smoothness() if groups else (1.0, 1.0)
        self.stress = _FactorRule(groups["stress", True], groups["stress", False], in_stress)
        self.life = _FactorRule(groups["life", True], groups["life", False], in_life)
        self.shared, self.own = (
            sorted(((v * w, i, j) for (v, i), (w, j) in product(*rules)), reverse=True)
            for rules in ((self.stress.shared, self.life.shared), (self.stress.own, self.life.own))
        )

    def _smoothness(self) -> tuple[float, float]:
        """The spans of ln(stress) and ln(life) over which the parts' scatter smooths the risk."""
        if self.growth._model is None:
            rule = " must be what crack_growth gives, if there are uncertainties."
            raise InputError(Key("growth"), rule, code="wrong-type")
        law, of_size = self.growth._model.law, _log_spread(self._size)
        # Life goes about as a^(1 − b/2), and as ln a near b = 2.
        of_life = of_size * max(abs(law.exponent / 2 - 1), 0.15)
        in_life = max(np.hypot(np.sqrt(np.log1p(self._cv**2)), of_life / 2), 1e-9)
        in_stress = in_life / law.exponent
        return min(in_stress, of_size / 2 + 1e-9) if law.threshold_range else in_stress, in_life

    def at(self, index: int) -> Population:
        """The population at one index of the factor on stress."""
        if index not in self._made:
            stress, growth = self.stress.value(index), self.growth
            if stress != 1 and growth._model is not None:
                growth = growth._model.growth(stress, growth)
            averaged = self.stress.spread > 0.05
            self._made[index] = Population(growth, self._size, self._cv, averaged=averaged)
        return self._made[index]


class _FactorRule:
    """The nodes of the `shared` and the `own` factors, for an integrand that is smooth over
    `smooth_over` in the logarithm. Their product is the `value` at the sum of their indices."""

    def __init__(
        self, shared: Sequence[Distribution], own: Sequence[Distribution], smooth_over: float
    ) -> None:
        products = _log_product(shared, smooth_over), _log_product(own, smooth_over)
        self._centre = products[0].centre + products[1].centre
        self.spread = float(np.hypot(products[0].spread, products[1].spread))
        self._lattice = min(products[0].step, products[1].step, 1.0)
        self.shared, self.own = (each.nodes(self._lattice) for each in products)

    def value(self, index: int) -> float:
        return float(np.exp(self._centre + np.clip(index * self._lattice, -_FARTHEST, _FARTHEST)))


class _LogProduct(NamedTuple):
    """The `density` of ln(product) at `offsets` from its `centre`, and a `step` to integrate it."""

    centre: float
    spread: float
    offsets: Array
    density: Array
    step: float

    def nodes(self, lattice: float) -> list[tuple[float, int]]:
        """The weight of each point of the rule, and its index on the lattice."""
        if self.step == np.inf:
            return [(1.0, 0)]
        stride = int(self.step / lattice + 1e-9)
        ends = (self.offsets[[0, -1]] / (stride * lattice)).astype(int)
        indices = stride * np.arange(ends[0], ends[1] + 1)
        weights = np.exp(np.interp(indices * lattice, self.offsets, np.log(self.density + 1e-300)))
        weights /= weights.sum()
        return [(float(w), int(i)) for w, i in zip(weights, indices, strict=True) if w > _TAIL]


def _log_product(factors: Sequence[Distribution], smooth_over: float) -> _LogProduct:
    """Convolve the densities of the factors' logarithms, and choose the step."""
    logs = [LogFactor.of(factor) for factor in factors]
    centre = sum(log.median for log in logs)
    spread = float(np.linalg.norm([_log_spread(factor) for factor in factors]))
    if spread < 1e-6:
        return _LogProduct(centre, spread, np.zeros(1), np.ones(1), np.inf)
    cell, first, density = spread / 200, 0, np.ones(1)
    for log in logs:
        ends = log.at(special.ndtri(_TAIL) * np.array([1, -1])) - log.median
        low, high = np.rint(np.clip(ends, -30 * spread, 30 * spread) / cell).astype(int)
        z = log.z_of(log.median + cell * (np.arange(low, high + 2) - 0.5))
        density, first = np.convolve(density, normal_between(z[:-1], z[1:])), first + low
    # Other families have a steep side, and a bounded one has edges.
    is_normal = all(f.dist.name == "lognorm" and f.support()[0] == 0 for f in factors)
    width = spread if is_normal else spread / 2
    step = 1.1 * width * smooth_over / np.hypot(width, smooth_over)
    if step < _FINEST * spread / 2:
        warn(
            ConvergenceWarning,
            "The scatter from part to part is very small compared with the uncertainties. Small "
            "probabilities may be off by 10 %. Give the initial size and the Paris coefficient C "
            "a larger CV.",
            code="little-scatter",
        )
    if any(factor.support()[0] > 0 or factor.support()[1] < np.inf for factor in factors):
        step = 0
    offsets = np.asarray(cell * (first + np.arange(density.size)), float)
    return _LogProduct(centre, spread, offsets, np.maximum(density, 0), max(step, _FINEST * spread))


def _log_spread(variable: Distribution) -> float:
    """The standard deviation of the logarithm, from two quantiles. It is exact if log-normal."""
    low, middle, high = variable.ppf(special.ndtr([-1, 0, 1]))
    return float(np.log(high / max(low, middle / 100)) / 2)
