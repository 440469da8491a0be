"""A part whose stress amplitude and mean are each a product of named factors."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fatiguekit import check
from fatiguekit.check import Array
from fatiguekit.errors import InputError, RangeWarning, warn
from fatiguekit.messages import Key, listing
from fatiguekit.risk.curves import RandomCurves
from fatiguekit.risk.material import MaterialModel
from fatiguekit.risk.simulation import ComponentModel, require_names
from fatiguekit.risk.specimens import require_strengths, reversed_amplitude

_FEWEST_CYCLES = 30


class Condition(NamedTuple):
    """A way in which a part is used, with its multiples of the part's amplitude and mean.

    Its `share` of the cycles is a number, or the name of a driver. Shares are divided by their sum.

    Args:
        share, amplitude, mean: no unit.

    >>> FactoredPart(amplitude=["load"], usage=[Condition(0.9), Condition(0.1, 2)]).usage[1]
    Condition(share=0.1, amplitude=2, mean=1.0)
    """

    share: float | str = 1.0
    amplitude: float = 1.0
    mean: float = 1.0


@dataclass(frozen=True, eq=False, kw_only=True)
class FactoredPart(ComponentModel):
    """A model for `simulate`, whose `amplitude` and `mean` are products of named drivers.

    The mean is relaxed by yielding and enters by Goodman's rule, as that of the tests does. A part
    whose peak stress reaches `ultimate_strength` has a life of zero. Life is in cycles, by Miner's
    rule over the conditions of its `usage`.

    Args:
        amplitude, mean: names of drivers, whose product is in the tests' unit of stress.
        usage: each a Condition.
        yield_strength, ultimate_strength: in the tests' unit of stress.

    >>> from fatiguekit import risk
    >>> tests = risk.Specimens([400, 400, 300, 300, 200], [9e3, 2e4, 5e4, 8e4, 5e5])
    >>> part, material = FactoredPart(amplitude=["load", "kt"]), risk.fit_material(tests)
    >>> run = risk.simulate(part, {"load": 150, "kt": 2}, material, seed=1)
    >>> round(run.b_life(0.5).life, -4)
    70000.0
    """

    amplitude: Sequence[str]
    mean: Sequence[str] = ()
    usage: Sequence[Condition] = (Condition(),)
    yield_strength: float | None = None
    ultimate_strength: float | None = None

    def __post_init__(self) -> None:
        if not self.amplitude or isinstance(self.amplitude, str) or isinstance(self.mean, str):
            raise InputError(
                listing(["amplitude", "mean"]),
                " are lists of names, and the first needs one.",
                code="wrong-type",
            )
        if not self.usage or not all(isinstance(each, Condition) for each in self.usage):
            raise InputError(
                Key("usage"), " must be a list of one or more Condition.", code="wrong-type"
            )
        for each in self.usage:
            check.one_non_negative("A condition's amplitude", each.amplitude)
            check.one_finite("A condition's mean", each.mean)
            if not isinstance(each.share, str):
                check.one_positive("A condition's share", each.share)
        if self.ultimate_strength is not None:
            ultimate = check.one_positive("ultimate_strength", self.ultimate_strength)
            if self.yield_strength is not None:
                strength = check.one_positive("yield_strength", self.yield_strength)
                require_strengths(strength, ultimate)
        elif self.mean:
            raise InputError(
                "A mean stress needs the material's ",
                Key("ultimate_strength"),
                ".",
                code="missing-key",
            )

    def require_drivers(self, names: list[str]) -> None:
        shares = [each.share for each in self.usage if isinstance(each.share, str)]
        used = list(dict.fromkeys([*self.amplitude, *self.mean, *shares]))
        require_names(names, used, used)

    def lives(self, values: Mapping[str, Array], curves: RandomCurves) -> Array:
        share, damage, broken = self._damage_by_condition(values, curves)
        with np.errstate(divide="ignore", invalid="ignore"):
            rate = np.sum(share * damage, axis=0, where=share > 0)
            return np.where(broken, 0, 1 / rate)

    def warn_of_range(self, held: Mapping[str, Array], material: MaterialModel) -> None:
        """Warn if a few large cycles do the damage: a mean rate does not stand for those."""
        share, damage, broken = self._damage_by_condition(held, material.median_curves())
        if len(self.usage) > 1 and not broken[0] and 0 < damage.max() < math.inf:
            cycles = float(np.sum(share * damage) / np.sum(share * damage**2))
            if cycles < _FEWEST_CYCLES:
                warn(
                    RangeWarning,
                    f"The median part's damage comes from only about {cycles:.2g} cycles. Their "
                    "timing then governs its life, and early failures are likelier than stated.",
                    code="few-damaging-cycles",
                    key="usage",
                )

    def _damage_by_condition(
        self, values: Mapping[str, Array], curves: RandomCurves
    ) -> tuple[Array, ...]:
        """Shares and damages of a cycle as [condition, part], and the parts that break at once."""
        ones = np.ones_like(values[self.amplitude[0]])
        with np.errstate(over="ignore", invalid="ignore"):
            products = [math.prod(values[k] for k in keys) for keys in (self.amplitude, self.mean)]
        amplitude, mean = (check.finite("The product of the factors", each) for each in products)
        amplitude = np.outer([each.amplitude for each in self.usage], np.abs(amplitude))
        mean = np.outer([each.mean for each in self.usage], mean * ones * bool(self.mean))
        given = [
            values[c.share] if isinstance(c.share, str) else c.share * ones for c in self.usage
        ]
        share = check.non_negative("A condition's share", given)
        share = share / check.positive("The sum of the shares", share.sum(axis=0))
        broken = amplitude + np.abs(mean) >= (self.ultimate_strength or math.inf)
        if self.mean:
            assert self.ultimate_strength is not None
            strengths = self.yield_strength, self.ultimate_strength
            amplitude = reversed_amplitude(amplitude, np.where(broken, 0, mean), *strengths)
        with np.errstate(divide="ignore", over="ignore"):
            return share, 1 / curves.life(amplitude), np.any(broken, axis=0)
