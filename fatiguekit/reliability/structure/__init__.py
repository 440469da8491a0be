"""The reliability of a structure over a lifetime of load, with each uncertainty by name.

A member fails when D(B·S)/X ≥ Δ: B is the error in its stress, X its life over the curve's, and Δ
its Miner sum at failure. Sources: Wirsching's format, as Bai's Marine Structural Design gives it;
the JCSS Probabilistic Model Code.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from fatiguekit import check, limits
from fatiguekit.damage.exposure import Exposure
from fatiguekit.damage.lifetime import Lifetime, LoadCase, case_exposures
from fatiguekit.errors import InputError
from fatiguekit.loads.long_term import WeibullRanges, wind_share
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.design_curves import DesignCurve, design_curve
from fatiguekit.material.mean_stress import Correction
from fatiguekit.material.sn_fit import SNFit
from fatiguekit.messages import Key
from fatiguekit.reliability.distributions import FAMILIES
from fatiguekit.reliability.structure import validity_checks
from fatiguekit.reliability.structure.model import Loading, Source, StructureModel
from fatiguekit.reliability.structure.result import Reliability
from fatiguekit.reliability.structure.sources import JCSS, curve_scatter, scatter_of_tests
from fatiguekit.reliability.uncertainty import Uncertainty

__all__ = [
    "JCSS",
    "DesignCurve",
    "Lifetime",
    "LoadCase",
    "Reliability",
    "Uncertainty",
    "WeibullRanges",
    "design_curve",
    "fatigue_reliability",
    "wind_share",
]


def fatigue_reliability(
    lifetime: Lifetime,
    curve: SNCurve | DesignCurve | SNFit,
    uncertainties: Sequence[Uncertainty] = (),
    *,
    family: str = "lognormal",
    correction: Correction = None,
    members: ArrayLike = 1,
    stress_factors: ArrayLike = 1.0,
    survived_years: float = 0.0,
    fit_uncertainty: bool = True,
) -> Reliability:
    """The reliability of a structure that fails with the first of its members.

    A design curve brings its scatter. A fit brings that of its tests, any random fatigue limit
    and, with `fit_uncertainty`, the uncertainty of the fit. Give the Miner sum at failure among
    the `uncertainties`, on life and not shared. Each source without a family of its own has
    `family`. For hot spots, give `members` at each of the `stress_factors`.

    Args:
        lifetime: the load cases and the years of service.
        curve: an SNCurve, a DesignCurve or a fit. Loads are converted to its unit of stress.
        uncertainties: each an Uncertainty.
        family: "lognormal" or "weibull".
        correction: for mean stress, in its own unit or else the curve's; None ignores means.
        members, stress_factors: the members at each hot spot, and its factor on stress; no unit.
        survived_years: the service already survived, in years.
        fit_uncertainty: allow for the statistical uncertainty of a fit.

    >>> waves = WeibullRanges(shape=1, range=152.887, once_in=1e8, rate_hz=0.158440439)
    >>> sources = [
    ...     Uncertainty("Stress analysis", "stress", cv=0.25),
    ...     Uncertainty("Miner sum", "life", cv=0.3, shared=False),
    ... ]
    >>> life = Lifetime([LoadCase("Waves", waves, share=1)], years=20)
    >>> weld = fatigue_reliability(life, design_curve("DNV-RP-C203", "D"), sources)
    >>> round(weld.reliability_index, 3)
    2.878
    """
    check.instance("lifetime", lifetime, Lifetime)
    limits.refuse_above(limits.UNCERTAINTIES, len(uncertainties), "Uncertainties", "Join some.")
    for each in uncertainties:
        check.instance("Each of uncertainties", each, Uncertainty)
    if not isinstance(curve, DesignCurve | SNFit):
        check.instance("curve", curve, SNCurve)
    validity_checks.warn_of_inputs(curve, correction, uncertainties)
    sources, fit = [Source.of(each) for each in uncertainties], None
    if isinstance(curve, DesignCurve):
        sources, curve = [*sources, curve_scatter(curve)], curve.curve
    elif isinstance(curve, SNFit):
        sources, fit, curve = [*sources, scatter_of_tests(curve, "S-N scatter")], curve, curve.curve
    if len({source.name for source in sources}) < len(sources):
        message = "Two sources have one name. Give each of ", Key("uncertainties"), " its own."
        raise InputError(message, code="duplicate-name")
    factors, counts = check.broadcast(
        stress_factors=np.atleast_1d(check.positive("stress_factors", stress_factors)),
        members=check.whole("members", members),
    )
    limits.refuse_above(
        limits.HOT_SPOTS, check.vector("stress_factors", factors).size, "Hot spots", "Group them."
    )
    survived = check.one_non_negative("survived_years", survived_years)
    if survived >= lifetime.years:
        limit = f" must be less than the lifetime's {lifetime.years:g}."
        raise InputError(Key("survived_years"), limit, code="out-of-range")
    exposure = Exposure.total(case_exposures(lifetime, curve, correction)).scaled(factors.max())
    correction = correction and correction.in_unit(exposure.unit)
    damage = check.one_finite(
        "The damage (is a mean above the strength?)", exposure.damage(curve, correction)
    )
    loading = Loading(exposure.merged(curve.exponent, correction), curve, correction, damage, fit)
    families = [check.choice("family", family, FAMILIES)] * len(sources)
    model = StructureModel(
        loading, sources, families, factors / factors.max(), counts, bool(fit and fit_uncertainty)
    )
    return Reliability(model, lifetime.years, 1.0, survived)
