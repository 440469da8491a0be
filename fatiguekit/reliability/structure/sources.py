"""The sources of uncertainty that a curve brings with it, and JCSS's defaults."""

import numpy as np

from fatiguekit import check
from fatiguekit.errors import InputError
from fatiguekit.material.design_curves import DesignCurve
from fatiguekit.material.sn_fit import SNFit
from fatiguekit.messages import Key
from fatiguekit.numerics.regression import ERROR_DEVIATIONS
from fatiguekit.reliability.distributions import FAMILIES
from fatiguekit.reliability.structure.model import Source
from fatiguekit.reliability.uncertainty import Uncertainty

JCSS_SCATTER_LOG10 = 0.234
"""JCSS's generic standard deviation of log10 N, for a curve that has none of its own."""
JCSS = (
    Uncertainty("Global stress model", "stress", 0.10, mean=1.0),
    Uncertainty("Stress concentration", "stress", 0.20, mean=1.0),
    Uncertainty("Miner sum", "life", 0.30, mean=1.0, shared=False),
)
"""The defaults of the JCSS Probabilistic Model Code, besides the scatter of the curve."""


def curve_scatter(design: DesignCurve) -> Source:
    """The source for a design curve's scatter: a member's life over the curve's.

    It moves every slope alike, so a knee keeps its stress.
    """
    whose = design.name or "The curve"
    if design.scatter_log10 is None:
        raise InputError(
            f"{whose} comes with no scatter. Give ",
            (Key("scatter_log10"), ", the standard deviation of log10 N. "),
            f"JCSS's generic value is {JCSS_SCATTER_LOG10}.",
            code="missing-key",
        )
    if design.deviations_below_mean is None:
        raise InputError(
            f"{whose} does not say how far it lies below the mean life. Give ",
            Key("deviations_below_mean"),
            ": 2 is usual for a design curve, and 0 means the mean curve.",
            code="missing-key",
        )
    scatter = check.scalar(
        "scatter_log10", check.between("scatter_log10", design.scatter_log10, 0, 0.75)
    )
    below = check.one_finite("deviations_below_mean", design.deviations_below_mean)
    cv = float(np.sqrt(np.expm1((scatter * np.log(10)) ** 2)))
    median = 10 ** (below * scatter)
    return Source.of(Uncertainty("S-N scatter", "life", cv, median=median, shared=False))


def scatter_of_tests(fit: SNFit, name: str) -> Source:
    """The source for a fit's scatter: a life over the median, at one stress and fatigue limit.

    It has the same mean and CV in both families.
    """
    sigma = max(fit.scatter / ERROR_DEVIATIONS[fit.distribution], 1e-20)
    fitted = FAMILIES["lognormal"](scale=1.0, shape=sigma)
    if fit.distribution == "weibull":
        fitted = FAMILIES["weibull"](scale=np.log(2) ** -sigma, shape=1 / sigma)
    mean = float(fitted.mean())
    cv = max(float(fitted.var()), 0.0) ** 0.5 / mean
    both = {family: make(mean=mean, cv=cv) for family, make in FAMILIES.items()}
    return Source(name, "life", False, both.__getitem__, is_test_scatter=True)
