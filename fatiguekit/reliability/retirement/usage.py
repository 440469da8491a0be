"""How a part is used: the loads of each condition, their shares, and a fleet of such spectra."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from fatiguekit import check, limits
from fatiguekit.check import Array, Seed
from fatiguekit.display import Displayable
from fatiguekit.errors import InputError
from fatiguekit.messages import Key
from fatiguekit.reliability.retirement.partial_moments import SLOPE_RANGE

SHARE_TOLERANCE = 1e-6


@dataclass(frozen=True)
class NormalLoad:
    """Normally distributed load amplitudes. A `deviation` of zero is a constant amplitude.

    Args:
        mean, deviation: of the amplitude, in the endurance limit's unit.

    >>> Usage([NormalLoad(1500, 100)], [1], cycles_per_hour=1000).scaled(2).loads[0]
    NormalLoad(mean=3000.0, deviation=200.0)
    """

    mean: float
    deviation: float

    def __post_init__(self) -> None:
        vars(self).update(
            mean=check.one_non_negative("mean", self.mean),
            deviation=check.one_non_negative("deviation", self.deviation),
        )


@dataclass(frozen=True)
class WeibullLoad:
    """Load amplitudes with F(S) = 1 − exp(−((S − minimum)/(characteristic − minimum))^slope).

    Args:
        characteristic, minimum: amplitudes, in the endurance limit's unit.
        slope: the Weibull shape, no unit.

    >>> Usage([WeibullLoad(900, 4)], [1], cycles_per_hour=1000).scaled(2).loads[0]
    WeibullLoad(characteristic=1800.0, slope=4.0, minimum=0.0)
    """

    characteristic: float
    slope: float
    minimum: float = 0.0

    def __post_init__(self) -> None:
        minimum = check.one_non_negative("minimum", self.minimum)
        vars(self).update(
            characteristic=_above_minimum(minimum, "characteristic", self.characteristic),
            slope=_checked_slope(self.slope),
            minimum=minimum,
        )

    @classmethod
    def from_peak(cls, peak: float, slope: float, minimum: float = 0.0) -> Self:
        """The load whose 95th percentile is `peak`, as in the AHS round robin.

        Args:
            peak, minimum: amplitudes, in the endurance limit's unit.
            slope: the Weibull shape, no unit.

        >>> round(WeibullLoad.from_peak(2300, slope=4).characteristic, 6)
        1748.244161
        """
        minimum = check.one_non_negative("minimum", minimum)
        scale = (_above_minimum(minimum, "peak", peak) - minimum) / np.log(20) ** (
            1 / _checked_slope(slope)
        )
        return cls(minimum + scale, slope, minimum)


Load = NormalLoad | WeibullLoad


def _checked_slope(slope: float) -> float:
    return check.scalar("slope", check.between("slope", slope, *SLOPE_RANGE))


def _above_minimum(minimum: float, name: str, value: float) -> float:
    given = check.finite(name, value)
    check.require(name, given, given > minimum, f"above the minimum of {minimum:g}")
    return check.scalar(name, given)


@dataclass(frozen=True, eq=False, init=False)
class Usage(Displayable):
    """A usage spectrum: the load of each condition, and its share of the cycles.

    The shares sum to one. With `cycles_per_hour=1`, every life is a number of cycles.

    Args:
        loads, unit: a NormalLoad or WeibullLoad for each condition, and their unit.
        shares: of the cycles, no unit.
        cycles_per_hour: load cycles per hour of use.
        names: of the conditions.

    >>> loads = [NormalLoad(900, 90), NormalLoad(400, 40)]
    >>> Usage(loads, [0.2, 0.8], cycles_per_hour=18000).shares.tolist()
    [0.2, 0.8]
    """

    loads: tuple[Load, ...]
    shares: Array
    _: KW_ONLY
    cycles_per_hour: float
    names: tuple[str, ...]
    unit: str

    def __init__(
        self,
        loads: Sequence[Load],
        shares: ArrayLike,
        *,
        cycles_per_hour: float,
        names: Sequence[str] = (),
        unit: str = "",
    ) -> None:
        members = _checked_members("loads", loads, NormalLoad, WeibullLoad)
        _require_one_each("names", len(names) or len(members), "loads", len(members))
        vars(self).update(
            loads=members,
            shares=_checked_shares(shares, "loads", len(members)),
            cycles_per_hour=check.one_positive("cycles_per_hour", cycles_per_hour),
            names=tuple(names) or ("",) * len(members),
            unit=unit,
        )

    @cached_property
    def _load_parameters(self) -> Array:
        """Rows of origin, scale, slope and cycles an hour. A slope of zero marks a normal load."""
        forms = [
            (load.mean, load.deviation, 0.0)
            if isinstance(load, NormalLoad)
            else (load.minimum, load.characteristic - load.minimum, load.slope)
            for load in self.loads
        ]
        return np.vstack([np.transpose(forms), self.shares * self.cycles_per_hour])

    def scaled(self, factor: float) -> Self:
        """The same usage with every load multiplied by `factor`.

        Args:
            factor: on the loads, no unit.

        >>> Usage([NormalLoad(1500, 100)], [1], cycles_per_hour=1000).scaled(2).loads[0].mean
        3000.0
        """
        k = check.one_positive("factor", factor)
        if k == 1:
            return self
        loads = tuple(
            NormalLoad(k * load.mean, k * load.deviation)
            if isinstance(load, NormalLoad)
            else WeibullLoad(k * load.characteristic, load.slope, k * load.minimum)
            for load in self.loads
        )
        return replace(self, loads=loads)


@dataclass(frozen=True, eq=False, init=False)
class Fleet(Displayable):
    """Usage that varies: each aircraft flies one of `usages` for life, whatever its strength.

    `shares` are the fractions of the fleet that fly each, and sum to one.

    Args:
        usages: each a Usage, in one unit of load.
        shares: of the fleet, no unit.

    >>> mild = Usage([NormalLoad(1500, 100)], [1], cycles_per_hour=1000)
    >>> Fleet([mild, mild.scaled(1.2)], [0.9, 0.1]).usages[1].loads[0].mean
    1800.0
    """

    usages: tuple[Usage, ...]
    shares: Array

    def __init__(self, usages: Sequence[Usage], shares: ArrayLike) -> None:
        members = _checked_members("usages", usages, Usage)
        if len(units := {usage.unit for usage in members} - {""}) > 1:
            fault = f" must share one unit, but have {', '.join(sorted(units))}."
            raise InputError(Key("usages"), fault, code="unit-mismatch")
        vars(self).update(usages=members, shares=_checked_shares(shares, "usages", len(members)))

    @classmethod
    def dirichlet(cls, usage: Usage, concentration: float, *, aircraft: int, seed: Seed) -> Self:
        """A sample of `aircraft` whose shares scatter about those of `usage`.

        A share ξ has the variance ξ(1 − ξ)/(concentration + 1). The harshest few aircraft govern
        a small failure probability, and a sample misses them: for that, use `varying_fleet`.

        Args:
            usage: the fleet's mean Usage.
            concentration, aircraft: how alike the aircraft are, and how many; no unit.
            seed: an integer or a numpy Generator, for repeatable draws.

        >>> usage = Usage([NormalLoad(900, 90), NormalLoad(400, 40)], [0.2, 0.8], cycles_per_hour=1)
        >>> Fleet.dirichlet(usage, 50, aircraft=4, seed=1).shares.tolist()
        [0.25, 0.25, 0.25, 0.25]
        """
        check.instance("usage", usage, Usage)
        count = check.one_whole("aircraft", aircraft)
        limits.refuse_above(limits.AIRCRAFT, count, "Aircraft", ("Lower ", Key("aircraft"), "."))
        weights = check.one_positive("concentration", concentration) * usage.shares
        drawn = check.generator(seed).dirichlet(weights, count)
        return cls([replace(usage, shares=shares) for shares in drawn], np.full(count, 1 / count))


def _checked_members(name: str, given: Any, *kinds: type) -> tuple[Any, ...]:
    members = tuple(given) if isinstance(given, Sequence | np.ndarray) else ()
    if not members or not all(isinstance(member, kinds) for member in members):
        wanted = " or ".join(kind.__name__ for kind in kinds)
        fault = f" must hold at least one {wanted}, not {given!r:.60}."
        raise InputError(Key(name), fault, code="wrong-type")
    return members


def _require_one_each(name: str, size: int, owners: str, count: int) -> None:
    """Refuse a list that does not have an entry for each of the `count` items of `owners`."""
    if size != count:
        fault = f" has {size} entries, but there are {count} {owners}."
        raise InputError(Key(name), fault, code="wrong-shape")


def _checked_shares(shares: ArrayLike, owners: str, count: int) -> Array:
    values = check.vector("shares", check.non_negative("shares", shares)).copy()
    _require_one_each("shares", values.size, owners, count)
    require_sum_of_one("shares", values.sum())
    values.flags.writeable = False
    return values


def require_sum_of_one(key: str, total: float) -> None:
    if abs(total - 1) > SHARE_TOLERANCE:
        fault = f"The shares must sum to 1, but sum to {total:.8g}."
        raise InputError(fault, code="out-of-range", key=key)
