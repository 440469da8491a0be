"""Paris' law from measured crack paths: one exponent, and a coefficient for each specimen."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import optimize

from fatiguekit import check
from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array
from fatiguekit.damage.crack_geometry import Geometry, unit_intensity
from fatiguekit.damage.cracks import EXPONENT_BOUNDS, ParisLaw
from fatiguekit.display import Displayable, Plottable, Row, amount, headed
from fatiguekit.errors import ConvergenceWarning, DataWarning, InputError, warn
from fatiguekit.messages import Key
from fatiguekit.numerics.quadrature import gauss_legendre

__all__ = ["CrackPaths", "ParisFit", "fit_paris"]


@dataclass(frozen=True, eq=False)
class CrackPaths(Plottable):
    """Readings of crack `size` after some `cycles`, one entry each, named by their `specimen`.

    Args:
        specimen: the name of each reading's specimen.
        cycles: at each reading, in cycles.
        size, unit: the crack size a, and its unit of length.
        read_as: what a reader understood of the file, in words.

    >>> CrackPaths(["A", "A"], [0, 4e4], [9, 11], unit="mm").size.tolist()
    [9.0, 11.0]
    """

    specimen: NDArray[np.str_]
    cycles: Array
    size: Array
    unit: str = field(default="", kw_only=True)
    read_as: dict[str, str] = field(default_factory=dict, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        names = np.asarray(self.specimen, dtype=str)
        cycles, size = check.non_negative("cycles", self.cycles), check.positive("size", self.size)
        check.same_length(specimen=names, cycles=cycles, size=size)
        for name, values in (("specimen", names), ("cycles", cycles), ("size", size)):
            object.__setattr__(self, name, values)

    def _rows(self) -> Iterator[Row]:
        yield "Specimens", f"{np.unique(self.specimen).size:,}, with {self.size.size:,} readings"
        yield "Crack sizes", amount(self.size, self.unit or "(no unit stated)")
        yield "Cycles", amount(self.cycles)

    def _columns(self) -> dict[str, Any]:
        size = headed("Crack size", self.unit)
        return {"Specimen": self.specimen, "Cycles": self.cycles, size: self.size}


@dataclass(frozen=True, eq=False)
class ParisFit(Displayable):
    """A fitted Paris law, whose C is log-normal: median `coefficient`, CV `coefficient_cv`.

    `coefficients` holds each specimen's own C. `size_error` is the RMS misfit of the sizes, as a
    share of them. `fitted_range` is the least and the greatest ΔK in the paths.

    Args:
        coefficient, coefficients: C, in the paths' unit of length a cycle at ΔK = 1.
        exponent, coefficient_cv, size_error: no unit.
        fitted_range: in the unit of stress × √length.

    >>> life, cycles = np.repeat(np.linspace(3e5, 5e5, 9), 3), np.tile([0, 1e5, 2e5], 9)
    >>> paths = CrackPaths(life.astype(str), cycles, (1 - cycles / life) ** -2)  # synthetic
    >>> round(fit_paris(paths, 100).exponent, 2)
    3.0
    """

    coefficient: float
    exponent: float
    coefficient_cv: float
    size_error: float
    coefficients: dict[str, float] = field(repr=False)
    fitted_range: tuple[float, float] | None = field(default=None, kw_only=True)

    def law(self, *, toughness: float, threshold_range: float = 0.0) -> ParisLaw:
        """The median law. It warns where a life lies mostly outside the fitted range.

        Args:
            toughness, threshold_range: K at fracture and the threshold ΔK, in the fit's unit of K.

        >>> life, cycles = np.repeat(np.linspace(3e5, 5e5, 9), 3), np.tile([0, 1e5, 2e5], 9)
        >>> paths = CrackPaths(life.astype(str), cycles, (1 - cycles / life) ** -2)  # synthetic
        >>> round(fit_paris(paths, 100).law(toughness=2000).exponent, 2)
        3.0
        """
        return ParisLaw(
            self.coefficient,
            self.exponent,
            toughness=toughness,
            threshold_range=threshold_range,
            fitted_range=self.fitted_range,
        )


def fit_paris(
    paths: CrackPaths,
    stress_range: float,
    geometry: Geometry = 1.0,
    *,
    exponent: float | None = None,
) -> ParisFit:
    """Fit paths measured under one constant `stress_range`. A given `exponent` is held.

    The law is integrated from each specimen's first reading, so no noisy rate is differenced. The
    fit is by least squares on the relative error of the sizes, to first order.

    Args:
        paths: the measured CrackPaths, whose unit of length the law takes.
        stress_range: in any unit of stress, which the law takes.
        geometry: the factor Y, no unit: a number, or a function of the crack size.
        exponent: Paris' m, no unit; by default it is fitted.

    >>> life, cycles = np.repeat(np.linspace(3e5, 5e5, 9), 3), np.tile([0, 1e5, 2e5], 9)
    >>> paths = CrackPaths(life.astype(str), cycles, (1 - cycles / life) ** -2)  # synthetic
    >>> f"{fit_paris(paths, 100, exponent=3).coefficient:.2e}"
    '9.10e-13'
    """
    stress = check.one_positive("stress_range", stress_range)
    names, which = np.unique(paths.specimen, return_inverse=True)
    order = np.lexsort((paths.cycles, which))
    which, cycles, size = which[order], paths.cycles[order], paths.size[order]
    first = np.searchsorted(which, which)
    cycles = cycles - cycles[first]
    _check_paths(names, which, cycles, size - size[first])
    spare = size.size - 2 * names.size - (exponent is None)
    if exponent is None and spare < 1:
        message = "Too few readings to fit the exponent. Add some, or give "
        raise InputError(message, Key("exponent"), ".", code="too-few-data")

    log_ratios, weights = gauss_legendre(8, 0, np.log(size / size[first]))
    points = size[first, None] * np.exp(log_ratios)
    at_points, at_reading = (unit_intensity(geometry, a) for a in (points, size))
    check.require("size", size, np.isfinite(at_reading), "within the width of the specimen")
    typical = np.exp(np.mean(np.log(at_reading)))

    def fit_rates(b: float) -> tuple[float, Array]:
        """The sum of squares at the exponent `b`, and each C ΔK^m at the typical ΔK."""
        stop_if_cancelled()
        weight = (at_reading / typical) ** b / size
        needed = weight * np.einsum("ij,ij->i", points * (at_points / typical) ** -b, weights)
        applied = weight * cycles
        rates = np.bincount(which, needed * applied) / np.bincount(which, applied**2)
        return float(np.sum((needed - rates[which] * applied) ** 2)), rates

    if exponent is None:
        search = {"bounds": EXPONENT_BOUNDS, "method": "bounded", "options": {"xatol": 1e-8}}
        b = float(optimize.minimize_scalar(lambda b: fit_rates(b)[0], **search).x)
        if not EXPONENT_BOUNDS[0] + 1e-3 < b < EXPONENT_BOUNDS[1] - 1e-3:
            message = f"The Paris exponent ran to its bound, {b:.0f}: these paths do not settle it."
            remedy = " Check ", Key("geometry"), ", or give the exponent."
            warn(ConvergenceWarning, message, remedy, code="exponent-at-bound")
    else:
        b = check.scalar("exponent", check.between("exponent", exponent, *EXPONENT_BOUNDS))
    squares, rates = fit_rates(b)
    if rates.min() <= 0:
        name = str(names[rates.argmin()])
        raise InputError(f"The crack of specimen {name!r:.60} shrinks.", code="no-growth")
    logs = np.log(rates) - b * np.log(stress * typical)
    if names.size < 5:
        message = f"{names.size} crack paths say little or nothing of the scatter of C."
        warn(DataWarning, message, code="few-specimens")
    return ParisFit(
        coefficient=float(np.exp(logs.mean())),
        exponent=b,
        coefficient_cv=float(np.sqrt(np.expm1(logs.var(ddof=1)))) if names.size > 1 else 0.0,
        size_error=float(np.sqrt(squares / max(spare, 1))),
        coefficients=dict(zip(names.tolist(), np.exp(logs).tolist(), strict=True)),
        fitted_range=(stress * float(at_reading.min()), stress * float(at_reading.max())),
    )


def _check_paths(names: NDArray[np.str_], which: NDArray[np.intp], age: Array, gain: Array) -> None:
    """Refuse paths that cannot be fitted. `age` and `gain` count from a path's first reading."""
    if not names.size:
        raise InputError(Key("paths"), " holds no readings.", code="too-few-data")
    if twice := names[which[1:][(np.diff(which) == 0) & (np.diff(age) == 0)]].tolist():
        fault = "has two readings at the same cycles. Give each specimen a name."
        raise InputError(f"The crack path {twice[0]!r:.60} {fault}", code="repeated-reading")
    if flat := names[~(np.bincount(which, gain * age) > 0)].tolist():
        fault = "shows no growth. It needs two readings or more; or leave it out."
        raise InputError(f"The crack path {flat[0]!r:.60} {fault}", code="no-growth")
