"""S-N curves: Basquin's line, further slopes and an endurance limit. Stresses are amplitudes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fatiguekit import check
from fatiguekit.check import Values
from fatiguekit.display import Plottable, Row, amount, headed
from fatiguekit.errors import InputError
from fatiguekit.headings import converted
from fatiguekit.messages import Key

EUROCODE_CATEGORIES = (160, 140, 125, 112, 100, 90, 80, 71, 63, 56, 50, 45, 40, 36)


class Segment(NamedTuple):
    """N = (coefficient / S) ** exponent, for amplitudes S above `low` and up to `high`."""

    coefficient: float
    exponent: float
    low: float
    high: float


@dataclass(frozen=True)
class SNCurve(Plottable):
    """N = (coefficient / amplitude) ** exponent.

    Each of `knees` is a pair (cycles, exponent): beyond that life the curve goes on with that
    exponent. Amplitudes up to `endurance_limit` do no damage. If both the curve and a load have a
    `unit`, the load is converted to the curve's.

    Args:
        coefficient: the amplitude at one cycle, in the curve's unit.
        exponent: the S-N exponent β, no unit.
        knees: pairs of a life, in cycles, and the exponent beyond it.
        endurance_limit, unit: an amplitude, and the curve's unit of stress.

    >>> SNCurve(coefficient=1000, exponent=5).life(100)
    100000.0
    """

    coefficient: float
    exponent: float
    knees: tuple[tuple[float, float], ...] = field(default=(), kw_only=True)
    endurance_limit: float = field(default=0.0, kw_only=True)
    unit: str = field(default="", kw_only=True, compare=False)

    def __post_init__(self) -> None:
        knees = check.positive("knees", self.knees)
        if knees.size and (knees.shape[1:] != (2,) or np.any(np.diff(knees[:, 0]) <= 0)):
            rule = " must be pairs (cycles, exponent), in order of rising cycles."
            raise InputError(Key("knees"), rule, code="wrong-shape")
        vars(self).update(
            coefficient=check.one_positive("coefficient", self.coefficient),
            exponent=check.one_positive("exponent", self.exponent),
            knees=tuple(map(tuple, knees.tolist())),
            endurance_limit=check.one_non_negative("endurance_limit", self.endurance_limit),
        )

    @classmethod
    def from_ranges(
        cls,
        range_coefficient: float,
        exponent: float,
        *,
        knees: tuple[tuple[float, float], ...] = (),
        endurance_limit_range: float = 0.0,
        unit: str = "",
    ) -> SNCurve:
        """The curve N = (range_coefficient / range) ** exponent.

        Args:
            range_coefficient, endurance_limit_range, unit: stress ranges, and their unit.
            exponent: the S-N exponent β, no unit.
            knees: pairs of a life, in cycles, and the exponent beyond it.

        >>> round(SNCurve.from_ranges(2000, 5).life(amplitude=100))
        100000
        """
        coefficient = check.one_positive("range_coefficient", range_coefficient) / 2
        limit = check.one_non_negative("endurance_limit_range", endurance_limit_range) / 2
        return cls(coefficient, exponent, knees=knees, endurance_limit=limit, unit=unit)

    @classmethod
    def through(
        cls,
        *,
        amplitude: float,
        cycles: float,
        exponent: float,
        knees: tuple[tuple[float, float], ...] = (),
        endurance_limit: float = 0.0,
        unit: str = "",
    ) -> SNCurve:
        """The curve whose first slope passes through one point.

        Args:
            amplitude, endurance_limit, unit: stress amplitudes, and their unit.
            cycles: the life at `amplitude`, in cycles.
            exponent: the S-N exponent β, no unit.
            knees: pairs of a life, in cycles, and the exponent beyond it.

        >>> round(SNCurve.through(amplitude=100, cycles=1e6, exponent=3).life(200))
        125000
        """
        root = 1 / check.one_positive("exponent", exponent)
        stress = check.one_positive("amplitude", amplitude)
        with np.errstate(over="ignore"):
            coefficient = float(stress * np.power(check.one_positive("cycles", cycles), root))
        return cls(coefficient, exponent, knees=knees, endurance_limit=endurance_limit, unit=unit)

    @classmethod
    def eurocode(cls, category: float) -> SNCurve:
        """The curve of EN 1993-1-9:2005 for direct stress of varying amplitude, in MPa.

        The detail category is the stress range at 2e6 cycles. The exponent is 3 up to 5e6 cycles,
        then 5 up to the cut-off at 1e8. It is a characteristic curve, with about 95 % survival,
        and holds no partial factor.

        Args:
            category: the detail category, in MPa.

        >>> round(SNCurve.eurocode(71).life(amplitude=71 / 2))
        2000000
        """
        if check.one_positive("category", category) not in EUROCODE_CATEGORIES:
            listed = ", ".join(map(str, EUROCODE_CATEGORIES))
            rule = f" cannot be {category:g}. Eurocode 3 has: {listed}."
            raise InputError(Key("category"), rule, code="unknown-choice")
        curve = cls.through(amplitude=category / 2, cycles=2e6, exponent=3, knees=((5e6, 5),))
        return replace(curve, endurance_limit=curve.strength(1e8), unit="MPa")

    def with_haibach_extension(self) -> SNCurve:
        """The curve continued below its endurance limit with the exponent 2β − 1.

        >>> round(SNCurve(1000, 3, endurance_limit=10).with_haibach_extension().life(5))
        32000000
        """
        if not self.endurance_limit:
            start = "Haibach's extension starts at the ", Key("endurance_limit")
            raise InputError(start, ": give one.", code="missing-key")
        *upper, last = self.segments()
        knee = ((last.coefficient / last.low) ** last.exponent, 2 * last.exponent - 1)
        return replace(self, knees=(*self.knees[: len(upper)], knee), endurance_limit=0.0)

    def scaled(self, factor: float) -> SNCurve:
        """The curve with every stress multiplied by `factor`. Its knees keep their cycles.

        Args:
            factor: on the strength, no unit.

        >>> round(SNCurve(1000, 5).scaled(0.5).life(100))
        3125
        """
        factor = check.one_positive("factor", factor)
        stresses = self.coefficient * factor, self.endurance_limit * factor
        return replace(self, coefficient=stresses[0], endurance_limit=stresses[1])

    def segments(self) -> list[Segment]:
        """The straight parts that do damage, from the highest stress down.

        >>> [part.exponent for part in SNCurve.eurocode(71).segments()]
        [3.0, 5.0]
        """
        parts = []
        coefficient, exponent, high = self.coefficient, self.exponent, np.inf
        for cycles, next_exponent in self.knees:
            stress = coefficient * cycles ** (-1 / exponent)
            if stress <= self.endurance_limit:
                break
            parts.append(Segment(coefficient, exponent, stress, high))
            coefficient = stress * cycles ** (1 / next_exponent)
            exponent, high = next_exponent, stress
        return [*parts, Segment(coefficient, exponent, self.endurance_limit, high)]

    def damage_per_cycle(self, amplitude: ArrayLike) -> Values:
        """1/N at each amplitude.

        Args:
            amplitude: of stress, in the curve's unit. A Series in another is converted.

        >>> round(SNCurve(1000, 3).damage_per_cycle(100), 9)
        0.001
        """
        stress = check.non_negative("amplitude", converted(amplitude, self.unit))
        damage = np.zeros(stress.shape)
        for part in self.segments():
            with np.errstate(over="ignore"):
                inside = (stress > part.low) & (stress <= part.high)
                np.power(stress / part.coefficient, part.exponent, out=damage, where=inside)
        return check.plain(damage)

    def life(self, amplitude: ArrayLike) -> Values:
        """Cycles to failure at each amplitude; infinite up to the endurance limit.

        Args:
            amplitude: of stress, in the curve's unit. A Series in another is converted.

        >>> SNCurve(1000, 5, endurance_limit=80).life([100, 50]).round().tolist()
        [100000.0, inf]
        """
        stress = check.non_negative("amplitude", converted(amplitude, self.unit))
        life = np.full(stress.shape, np.inf)
        for part in self.segments():
            with np.errstate(over="ignore", divide="ignore"):
                inside = (stress > part.low) & (stress <= part.high)
                np.power(part.coefficient / stress, part.exponent, out=life, where=inside)
        return check.plain(life)

    def strength(self, cycles: ArrayLike) -> Values:
        """The amplitude that gives each life; never below the endurance limit.

        Args:
            cycles: the life, in cycles. The result is in the curve's unit.

        >>> round(SNCurve(1000, 5).strength(1e5), 6)
        100.0
        """
        life = check.positive("cycles", cycles)
        stress = np.full(life.shape, self.endurance_limit)
        starts = [0.0, *(knee for knee, _ in self.knees)]
        for start, part in zip(starts, self.segments(), strict=False):
            stress = np.where(life > start, part.coefficient * life ** (-1 / part.exponent), stress)
        return check.plain(np.maximum(stress, self.endurance_limit))

    def plot(self, stress: Literal["amplitude", "range"] = "amplitude", *, label: str = "") -> Any:
        """The curve as a HoloViews object.

        Args:
            stress: on the y axis. Use "range" to lay it over the exceedance curve of cycles.
            label: tells it from others in an overlay, where it then takes the next colour.

        >>> float(SNCurve(1000, 3).plot("range").dimension_values("y")[0].round())
        200.0
        """
        return self._plot(label, stress)

    def _outline(self, longest: float = 1e9) -> Values:
        """Lives from 1,000 cycles to `longest` that take in every corner of the curve."""
        lows = [(p.coefficient / p.low, p.exponent) for p in self.segments() if p.low]
        corners = np.array([exponent * np.log10(ratio) for ratio, exponent in lows])
        corners = corners[(corners > 3) & (corners < np.log10(longest))]
        decades = np.arange(3, np.log10(longest), 0.25)
        return 10 ** np.unique(np.round([*decades, *corners, np.log10(longest)], 13))

    def _title(self) -> str:
        return "S-N curve"

    def _rows(self) -> Iterator[Row]:
        yield "S-N exponent β", amount(self.exponent)
        unit = self.unit or "(no unit stated)"
        yield "Amplitude for 2e6 cycles", amount(self.strength(2e6), unit)
        if len(self.knees) > 3:
            yield "Knees", f"{len(self.knees)}, from {amount(self.knees[0][0], 'cycles')}"
        for cycles, exponent in self.knees * (len(self.knees) <= 3):
            yield f"β beyond {amount(cycles, 'cycles')}", amount(exponent)
        if self.endurance_limit:
            yield "Endurance limit, as an amplitude", amount(self.endurance_limit, self.unit)
        yield "Coefficient, the amplitude for one cycle", amount(self.coefficient, self.unit)

    def _columns(self) -> dict[str, Any]:
        lives = self._outline()
        return {"Cycles": lives, headed("Stress amplitude", self.unit): self.strength(lives)}
