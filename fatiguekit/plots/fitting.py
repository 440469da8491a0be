"""Tests under their S-N curves, and a sample on probability paper."""

import numpy as np

from fatiguekit.check import Array
from fatiguekit.display import FAMILY_NAME, number
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.sn_fit import SNFit
from fatiguekit.material.sn_tests import SNTests
from fatiguekit.numerics.regression import ERROR_DISTRIBUTIONS
from fatiguekit.plots.chart import Axis, Chart, Layer, Line, Points, Rule
from fatiguekit.plots.loads import axis_label
from fatiguekit.plots.theme import DATA, FAMILY_STYLE, PURPLE, Style
from fatiguekit.reliability.life_data.fitting import (
    DistributionFit,
    FitComparison,
    plotting_positions,
)
from fatiguekit.reliability.life_data.sample import Sample

Limits = tuple[float, float] | None
_FAILURE = DATA.but(alpha=0.75, size=7)
_PAPER_TICKS = (1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 0.5, 0.9, 0.999)


def specimen_layers(tests: SNTests) -> dict[str, Layer]:
    """The failures and the run-outs of S-N tests, as points."""
    cycles, stress, runout = tests.cycles, tests.stress, tests.runout
    hollow = DATA.but(color=PURPLE, marker="triangle", hollow=True, size=10)
    return {
        "failures": Points(cycles[~runout], stress[~runout], label="failures", style=_FAILURE),
        "runouts": Points(cycles[runout], stress[runout], label="run-outs", style=hollow),
    }


def curve_line(curve: SNCurve, longest: float, style: Style) -> Line:
    """An S-N curve as a line, up to a life of `longest` cycles."""
    lives = curve._outline(longest)
    label = f"β = {number(curve.exponent, 4)}" if len(curve.knees) < 51 else "fitted median"
    return Line(lives, curve.strength(lives), label=label, style=style)


def sn_axes(unit: str, lives: Limits = None, stresses: Limits = None) -> tuple[Axis, Axis]:
    """The log axes of life and of stress amplitude, with any limits on each."""
    label = axis_label("Stress amplitude", unit)
    return Axis("Life (cycles)", True, lives), Axis(label, True, stresses)


def fitted_curves(fit: SNFit, probability: float) -> Chart:
    """The tests, the median curve, the P-S-N curve at `probability`, and that one's bounds."""
    tests, style, family = fit.tests, FAMILY_STYLE[fit.distribution], FAMILY_NAME[fit.distribution]
    low, high = tests.stress.min() / 1.1, tests.stress.max() * 1.1
    stress = np.geomspace(low, high, 60)
    coarse = np.geomspace(low, high, 16 if fit.model == "line" else 40)
    span = float(tests.cycles.min() / 30), float(tests.cycles.max() * 10)
    median = np.clip(fit.life(stress), 0, 1e30)
    quantile = np.clip(fit.life(stress, probability), 0, 1e30)
    failed = f"{100 * probability:.3g} % failed ({family})"
    level = f"{100 * fit.confidence:g} % confidence bounds ({family})"
    layers: dict[str, Layer] = {
        "median": Line(median, stress, label=f"median ({family} scatter)", style=style),
        "quantile": Line(quantile, stress, label=failed, style=style.but(width=1.5)),
        "bounds": _bound_lines(fit.life_bounds(coarse, probability), coarse, level, style),
        **specimen_layers(tests),
    }
    return Chart(
        "Tests and fitted S-N curves",
        *sn_axes(tests.unit, span, (float(low), float(high))),
        layers,
        "A run-out is a test stopped before failure, so its life exceeds its mark. The dotted "
        "confidence bounds show how uncertain the lower tail of life is.",
        height=440,
    )


def paper(
    sample: Sample,
    family: str,
    fitted: FitComparison | DistributionFit | None = None,
    probability: float = 0.01,
    confidence: float | None = None,
) -> Chart:
    """A sample and any fits on a family's probability paper, where that family plots straight."""
    height = ERROR_DISTRIBUTIONS[family].ppf
    values, shares = plotting_positions(sample)
    fits = [fitted.weibull, fitted.lognormal] if isinstance(fitted, FitComparison) else [fitted]
    kept = np.arange(values.size)
    if values.size > 600:
        kept = np.unique(np.geomspace(1, values.size, 600).astype(int)) - 1
    least = min(probability / 2, shares.min(initial=1) / 2, 1e-3)
    ends = float(height(least)), float(height(0.9995))
    heights = np.linspace(*ends, 120)
    layers: dict[str, Layer] = {"share": Rule("y", height(probability))} if fitted else {}
    for fit in filter(None, fits):
        x = fit.distribution.ppf(ERROR_DISTRIBUTIONS[family].cdf(heights))
        layers[fit.family] = Line(
            x, heights, label=f"{FAMILY_NAME[fit.family]} fit", style=FAMILY_STYLE[fit.family]
        )
    for fit in filter(None, fits):
        if fit.family == family:
            layers["bounds"] = _paper_bounds(fit, ends, confidence)
    layers["sample"] = Points(values[kept], height(shares[kept]), label="failures", style=_FAILURE)
    title = FAMILY_NAME[family]
    return Chart(
        f"{title[0].upper()}{title[1:]} probability paper",
        *paper_axes(sample, family, ends),
        layers,
        f"A {title} sample with no minimum lies on a straight line here.",
        height=400,
    )


def _paper_bounds(fit: DistributionFit, ends: tuple[float, float], level: float | None) -> Line:
    """A fit's bounds at a confidence `level`, between two heights. With no level it is empty."""
    label, style = f"bounds ({FAMILY_NAME[fit.family]})", FAMILY_STYLE[fit.family]
    if level is None:
        return Line([], [], label=label, style=style.but(width=1.5, dash="dotted"))
    heights = np.linspace(*ends, 16)
    lives = fit.life_bounds(ERROR_DISTRIBUTIONS[fit.family].cdf(heights), level)
    return _bound_lines(lives, heights, f"{100 * level:g} % {label}", style)


def _bound_lines(lives: tuple[Array, Array], y: Array, label: str, style: Style) -> Line:
    """The lower and the upper bound on life, as one dotted layer."""
    x = np.clip(np.r_[lives[0], np.nan, lives[1]], 1e-30, 1e30)
    return Line(x, np.r_[y, np.nan, y], label=label, style=style.but(width=1.5, dash="dotted"))


def paper_axes(sample: Sample, family: str, ends: tuple[float, float]) -> tuple[Axis, Axis]:
    """The axes of a family's probability paper, between the heights `ends`."""
    ticks = {float(ERROR_DISTRIBUTIONS[family].ppf(p)): f"{p:g}" for p in _PAPER_TICKS}
    return (
        Axis(f"{sample.name or 'Value'} ({sample.unit or '–'})", True),
        Axis("Fraction failed (–)", limits=ends, ticks=ticks),
    )
