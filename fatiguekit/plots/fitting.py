"""Tests under their S-N curves, and a sample on probability paper."""

import numpy as np

from fatiguekit.display import FAMILY_NAME, number
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.sn_fit import SNFit
from fatiguekit.material.sn_tests import SNTests
from fatiguekit.numerics.regression import LAWS
from fatiguekit.plots.chart import Axis, Chart, Layer, Line, Points, Rule
from fatiguekit.plots.loads import named
from fatiguekit.plots.theme import DATA, FAMILY_STYLE, PURPLE, Style
from fatiguekit.reliability.life_data.fitting import (
    DistributionFit,
    FitComparison,
    plotting_positions,
)
from fatiguekit.reliability.life_data.sample import Sample

Limits = tuple[float, float] | None
_PAPER_TICKS = (1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 0.5, 0.9, 0.999)


def specimen_layers(tests: SNTests) -> dict[str, Layer]:
    out = tests.runout
    runouts = DATA.but(color=PURPLE, marker="triangle", hollow=True, size=10)
    return {
        "failures": Points(
            tests.cycles[~out],
            tests.stress[~out],
            label="failures",
            style=DATA.but(alpha=0.75, size=7),
        ),
        "runouts": Points(tests.cycles[out], tests.stress[out], label="run-outs", style=runouts),
    }


def curve_line(curve: SNCurve, longest: float, style: Style) -> Line:
    lives = curve._outline(longest)
    label = f"β = {number(curve.exponent, 4)}" if len(curve.knees) < 51 else "fitted median"
    return Line(lives, curve.strength(lives), label=label, style=style)


def sn_axes(unit: str, lives: Limits = None, stresses: Limits = None) -> tuple[Axis, Axis]:
    return Axis("Life (cycles)", True, lives), Axis(named("Stress amplitude", unit), True, stresses)


def fitted_curves(fit: SNFit, probability: float) -> Chart:
    tests, style = fit.tests, FAMILY_STYLE[fit.distribution]
    low, high = tests.stress.min() / 1.1, tests.stress.max() * 1.1
    stress, few = (
        np.geomspace(low, high, 60),
        np.geomspace(low, high, 16 if fit.model == "line" else 40),
    )
    span = float(tests.cycles.min() / 30), float(tests.cycles.max() * 10)

    shortest, longest = fit.life_bounds(few, probability)
    share, nothing = f"{100 * probability:.3g} %", np.array([np.nan])
    layers: dict[str, Layer] = {
        "median": Line(
            np.clip(fit.life(stress), 0, 1e30),
            stress,
            label=f"median ({FAMILY_NAME[fit.distribution]} scatter)",
            style=style,
        ),
        "quantile": Line(
            np.clip(fit.life(stress, probability), 0, 1e30),
            stress,
            label=f"{share} failed ({FAMILY_NAME[fit.distribution]})",
            style=style.but(width=1.5),
        ),
        "bounds": Line(
            np.clip(np.concatenate([shortest, nothing, longest]), 1e-30, 1e30),
            np.concatenate([few, nothing, few]),
            label=f"{100 * fit.confidence:g} % confidence bounds ({FAMILY_NAME[fit.distribution]})",
            style=style.but(width=1.5, dash="dotted"),
        ),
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
    """On a family's own paper, its two-parameter distributions are straight lines."""
    height = LAWS[family].ppf
    values, shares = plotting_positions(sample)
    fits = [fitted.weibull, fitted.lognormal] if isinstance(fitted, FitComparison) else [fitted]
    kept = (
        np.unique(np.geomspace(1, values.size, 600).astype(int)) - 1
        if values.size > 600
        else slice(None)
    )
    least = min(probability / 2, shares.min(initial=1) / 2, 1e-3)
    ends = float(height(least)), float(height(0.9995))
    heights = np.linspace(*ends, 120)
    layers: dict[str, Layer] = {"share": Rule("y", height(probability))} if fitted else {}
    for fit in filter(None, fits):
        x = fit.distribution.ppf(LAWS[family].cdf(heights))
        layers[fit.family] = Line(
            x, heights, label=f"{FAMILY_NAME[fit.family]} fit", style=FAMILY_STYLE[fit.family]
        )
    for fit in filter(None, fits):
        if fit.family == family:
            layers["bounds"] = _band(fit, ends, confidence)
    layers["sample"] = Points(
        values[kept], height(shares[kept]), label="failures", style=DATA.but(alpha=0.75, size=7)
    )
    title = FAMILY_NAME[family]
    return Chart(
        f"{title[0].upper()}{title[1:]} probability paper",
        *paper_axes(sample, family, ends),
        layers,
        f"A {title} sample with no minimum lies on a straight line here.",
        height=400,
    )


def _band(fit: DistributionFit, ends: tuple[float, float], confidence: float | None) -> Line:
    family = fit.family
    style, heights = FAMILY_STYLE[family].but(width=1.5, dash="dotted"), np.linspace(*ends, 16)
    if confidence is None:
        return Line(np.empty(0), np.empty(0), label=f"bounds ({FAMILY_NAME[family]})", style=style)
    low, high = np.clip(fit.life_bounds(LAWS[family].cdf(heights), confidence), 1e-30, 1e30)
    x, y = np.concatenate([low, [np.nan], high]), np.concatenate([heights, [np.nan], heights])
    return Line(x, y, label=f"{100 * confidence:g} % bounds ({FAMILY_NAME[family]})", style=style)


def paper_axes(sample: Sample, family: str, ends: tuple[float, float]) -> tuple[Axis, Axis]:
    ticks = {float(LAWS[family].ppf(p)): f"{p:g}" for p in _PAPER_TICKS}
    return (
        Axis(f"{sample.name or 'Value'} ({sample.unit or '–'})", True),
        Axis("Fraction failed (–)", limits=ends, ticks=ticks),
    )
