"""The strain form of the material model (report, section 4.1.4).

strain = (Kp N^(−1/mp) + Ke N^(−1/me)) φ λ Z, with the plastic exponent mp below the elastic me.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

import numpy as np

from fatiguekit import check
from fatiguekit.check import Array
from fatiguekit.errors import InputError, concerning
from fatiguekit.material.curve import SNCurve
from fatiguekit.messages import Key, listing
from fatiguekit.risk.curves import Lines, RandomCurves, StrainCurves, weibull_median
from fatiguekit.risk.exponents import (
    Variation,
    cap_by_next_region,
    constrain_exponent,
    fit_exponent,
)
from fatiguekit.risk.material import MaterialModel, heat_parameters
from fatiguekit.risk.specimens import Region, StrainSpecimens

_PARTS = ("for the plastic strain", "for the elastic strain")
SplitStrains = tuple[Array, Array]
"""Strains as [part, test], plastic then elastic, and each test's cycles."""


@dataclass(frozen=True, eq=False)
class StrainMaterial(MaterialModel):
    """The strain form of the material model, as `fit_strain_material` gives it."""

    strains: Array
    """The plastic and the elastic strain of each of the part's own tests, tensile tests last."""
    cycles: Array
    first_fit: tuple[SNCurve, SNCurve]
    """The plastic and elastic lines of the tests that record both, by which the rest are split."""

    @property
    def tested_cycles(self) -> Array:
        return self.cycles

    @property
    def median_lines(self) -> tuple[SNCurve, SNCurve]:
        """The plastic and the elastic line of the tested heat. The strain is their sum."""
        return _as_curves(self._median_lines())

    def _lines(self, exponent: Array) -> Lines:
        return _lines_through((self.strains, self.cycles), exponent)

    def _curves(self, lines: Lines, log_factor: Array) -> RandomCurves:
        return StrainCurves(lines.exponent, lines.log_coefficient + log_factor[:, None])


def fit_strain_material(
    tests: StrainSpecimens,
    *,
    related: Sequence[StrainSpecimens] = (),
    plastic: Region | None = None,
    elastic: Region | None = None,
    variation: Variation = "uniform",
    heat_strength_ratio: float = 1.0,
    heat_variance_ratio: float = 1.0,
    fit_uncertainty: bool = False,
) -> StrainMaterial:
    """Fit the strain form. `plastic` and `elastic` constrain the two exponents.

    Each line is fitted to the tests that record both parts. The other tests are split in the ratio
    of the two lines at their life, and the lines are fitted again to all. The other arguments are
    those of `fit_material`.

    Args:
        tests, related: StrainSpecimens, in one unit of strain.
        plastic, elastic: a Region for each line.
        variation: of the exponent: "uniform", "normal", "intrinsic" or "none".
        heat_strength_ratio, heat_variance_ratio: all heats over the tested one, no unit.
        fit_uncertainty: draw the fitted constants too.

    >>> total, plastic = [2.2, 1.1, 0.6, 0.4], [1.6, 0.6, 0.2, 0.07]
    >>> material = fit_strain_material(StrainSpecimens(total, [90, 1e3, 9e3, 1e5], plastic))
    >>> round(material.median_lines[0].exponent, 1)
    2.2
    """
    check.choice("variation", variation, get_args(Variation))
    sets, regions = [tests, *related], [plastic or Region(), elastic or Region()]
    if not all(isinstance(each, StrainSpecimens) for each in sets):
        raise InputError(
            listing(["tests", "related"]), " must be StrainSpecimens.", code="wrong-type"
        )
    if not all(isinstance(each, Region) and each.up_to_cycles is None for each in regions):
        raise InputError(
            listing(["plastic", "elastic"]),
            " must each be a Region without ",
            Key("up_to_cycles"),
            ".",
            code="wrong-type",
        )
    recorded = [_recorded_strains(each) for each in sets]
    if len(set(recorded[0][1])) < 2:
        raise InputError(
            "The tests must record the plastic strain at two or more different lives.",
            code="too-few-data",
        )
    slopes = [
        fit_exponent(_one_part(recorded, i), where).exponent for i, where in enumerate(_PARTS)
    ]
    first = _as_curves(_lines_through(recorded[0], np.array([slopes])))
    split = [_split_strains(each, *first) for each in sets]
    exponents = []
    for index, (name, where) in enumerate(zip(("plastic", "elastic"), _PARTS, strict=True)):
        fit = fit_exponent(_one_part(split, index), where)
        with concerning(name):
            exponents.append(constrain_exponent(fit, regions[index], variation, None, where))
    return StrainMaterial(
        cap_by_next_region(exponents, _PARTS),
        variation,
        *heat_parameters(heat_strength_ratio, heat_variance_ratio, exponents),
        *split[0],
        first,
        fit_uncertainty=fit_uncertainty,
    )


def _recorded_strains(tests: StrainSpecimens) -> SplitStrains:
    """The tests whose plastic strain was recorded."""
    known = tests.plastic.size
    return np.array([tests.plastic, tests.total[:known] - tests.plastic]), tests.cycles[:known]


def _one_part(sets: Sequence[SplitStrains], index: int) -> list[tuple[Array, Array]]:
    """The (strain, cycles) of each set, for the plastic (0) or the elastic (1) part."""
    return [(strains[index], cycles) for strains, cycles in sets]


def _split_strains(tests: StrainSpecimens, plastic: SNCurve, elastic: SNCurve) -> SplitStrains:
    """All tests, those of total strain split as the lines are. A tensile one lasts one cycle."""
    known = tests.plastic.size
    lines = np.array([line.strength(tests.cycles[known:]) for line in (plastic, elastic)])
    tensile = np.outer([1, elastic.coefficient / plastic.coefficient], tests.tensile)
    strains = _recorded_strains(tests)[0], tests.total[known:] * lines / lines.sum(axis=0), tensile
    return np.concatenate(strains, axis=1), np.append(tests.cycles, np.ones(tests.tensile.size))


def _lines_through(tests: SplitStrains, exponent: Array) -> Lines:
    """The lines of the given exponents. One φ serves both, from the mean of their variances."""
    x, y = np.log(tests[0]), np.log(tests[1])
    covariance = np.cov(x, y)
    variance = np.diag(covariance)[:2] + 2 * covariance[2, :2] / exponent
    variance += covariance[2, 2] / exponent**2
    log_coefficient, _ = weibull_median(x.mean(axis=1) + y.mean() / exponent, variance)
    return Lines(exponent, log_coefficient, np.pi / np.sqrt(6 * variance.mean(axis=1)))


def _as_curves(lines: Lines) -> tuple[SNCurve, SNCurve]:
    with np.errstate(over="ignore"):
        (kp, ke), (mp, me) = np.exp(lines.log_coefficient[0]), lines.exponent[0]
    return SNCurve(kp, mp), SNCurve(ke, me)
