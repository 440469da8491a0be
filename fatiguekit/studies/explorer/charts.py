"""The explorer's three charts. `ui/explorer/layers.js` fills the same layers in the browser."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from fatiguekit.check import Array
from fatiguekit.display import FAMILY_NAME
from fatiguekit.plots.chart import Axis, Band, Chart, Layer, Line, Notes, Points, Rule
from fatiguekit.plots.theme import FAMILY_STYLE, GUIDE
from fatiguekit.studies.explorer import thesis
from fatiguekit.studies.explorer.compute import ExplorerOutcome, FailureCurves, blank_negligible
from fatiguekit.studies.explorer.schema import SAFETY_FACTOR_SLIDER, ExplorerStudy

OPERATING = GUIDE.but(dash="solid")
FLOOR = 1e-14
"""The lowest density that is drawn, so that a filled area has an edge on a log axis."""


def charts(outcome: ExplorerOutcome) -> dict[str, Chart]:
    return {
        "cycles": _against_cycles(outcome),
        "factor": _against_factor(outcome),
        "densities": _densities(outcome),
    }


def _with_gaps(parts: Sequence[Array]) -> Array:
    """The arrays end to end, each followed by a NaN, so that one layer draws separate curves."""
    return np.concatenate([np.empty(0), *(np.append(part, np.nan) for part in parts)])


def _probability_layers(
    outcome: ExplorerOutcome,
    position: Callable[[Array, float], Array],
    printed_at: Sequence[float],
) -> dict[str, Layer]:
    """The layers of both curve charts. `position` turns safety factors into x, at an exponent."""
    study = outcome.study
    at = position(np.array([study.safety_factor]), study.exponent)
    layers: dict[str, Layer] = {
        "operating": Rule("x", at, style=OPERATING),
        "risk": Rule("y", study.risk),
    }
    count = 5 * (study.case == "printed")
    pins = list(zip(outcome.pinned, (pin.exponent for pin in study.pins), strict=True))
    bound = [(outcome.upper_bound, study.exponent)] * study.upper_bound

    def lines(name: str, sets: list[tuple[FailureCurves, float]]) -> tuple[Array, Array]:
        x = _with_gaps([position(curves.factors, exponent) for curves, exponent in sets])
        return x, _with_gaps([curves.by_family[name] for curves, _ in sets])

    for name, style in FAMILY_STYLE.items():
        title = FAMILY_NAME[name]
        layers |= {
            name: Line(*lines(name, [(outcome.curves, study.exponent)]), label=title, style=style),
            f"{name}_bound": Line(
                *lines(name, bound),
                label=f"{title}, upper bound",
                style=style.but(dash="dotted", width=2),
            ),
            f"{name}_pinned": Line(
                *lines(name, pins), label=f"{title}, pinned", style=style.but(alpha=0.4)
            ),
            f"{name}_point": Points(
                at, blank_negligible(outcome.probability[name]), style=style.but(size=10)
            ),
            f"{name}_printed": Points(
                printed_at[:count],
                thesis.PRINTED_PROBABILITY[name][:count],
                label=f"{title}, as printed",
                style=style.but(hollow=True, size=10),
            ),
        }
    return layers


def _probability_axis(study: ExplorerStudy) -> Axis:
    limits = (min(1e-7, study.risk / 10), 3.0) if study.log_probability else (0.0, 1.1)
    return Axis("Probability of failure (–)", study.log_probability, limits)


def _against_cycles(outcome: ExplorerOutcome) -> Chart:
    study = outcome.study
    case, curves = study.chosen_case(), outcome.curves
    layers = _probability_layers(
        outcome, lambda n, exponent: case.mean_life(exponent) / n, [thesis.CYCLES] * 5
    )
    family = [case.mean_life(e) / curves.factors for e in thesis.EXPONENTS if study.exponent_family]
    for name, style in FAMILY_STYLE.items():
        layers[f"{name}_family"] = Line(
            _with_gaps(family),
            _with_gaps([curves.by_family[name]] * len(family)),
            label=f"{FAMILY_NAME[name]}, β = 12 to 14 from the left",
            style=style.but(width=1),
        )
    decade = 10.0 ** math.floor(math.log10(case.mean_life(study.exponent)))
    return Chart(
        "Failure probability against life",
        Axis(f"Life ({study.life_unit})", True, (decade / 1e4, decade * 1e3)),
        _probability_axis(study),
        layers,
        "The vertical line is the operating point, and the dotted line is the target probability. "
        "The exponent β only shifts these curves sideways.",
    )


def _against_factor(outcome: ExplorerOutcome) -> Chart:
    study = outcome.study
    layers = _probability_layers(outcome, lambda n, _: n, thesis.PRINTED_SAFETY_FACTOR)
    (least, most, _), n = SAFETY_FACTOR_SLIDER, study.safety_factor
    as_programmed = [outcome.as_programmed] * (study.case == "printed")
    layers["programmed"] = Line(
        _with_gaps([curves.factors for curves in as_programmed]),
        _with_gaps([curves.by_family["lognormal"] for curves in as_programmed]),
        label="log-normal with the thesis's wrong CV, 0.671",
        style=FAMILY_STYLE["lognormal"].but(width=1),
    )
    limits = n / 2 if n < least else least, 2 * n if n > most else most
    return Chart(
        "Failure probability against safety factor",
        Axis("Central safety factor n (–)", True, limits),
        _probability_axis(study),
        layers,
        "Near n = 1 the two models agree. The larger the safety factor, the more the result "
        "depends on the assumed distribution. This plot is the same for every β.",
    )


def _densities(outcome: ExplorerOutcome) -> Chart:
    study = outcome.study
    critical = study.chosen_case().critical_mean
    damage = critical / study.safety_factor
    peak = max(max(d.damage.max(), d.weakest.max()) for d in outcome.densities.values())
    layers: dict[str, Layer] = {"operating": Rule("x", [damage, critical], style=OPERATING)}
    for name, style in FAMILY_STYLE.items():
        d, title = outcome.densities[name], FAMILY_NAME[name]
        layers |= {
            f"{name}_damage": Line(
                d.x, np.maximum(d.damage, FLOOR), label=f"{title} D", style=style.but(width=1.3)
            ),
            f"{name}_critical": Line(
                d.x, np.maximum(d.weakest, FLOOR), label=f"{title} Δ", style=style
            ),
            f"{name}_failing": Band(
                d.x, FLOOR, np.maximum(d.failing, FLOOR), label=f"{title} failures", style=style
            ),
        }
    height = 1.5 * peak if study.log_probability else 1.03 * peak
    low, high = sorted([(damage, "mean D"), (critical, "mean Δ")])
    layers["left_note"] = Notes(low[0], height, [f"{low[1]} "], "right")
    layers["right_note"] = Notes(high[0], height, [f" {high[1]}"], "left")
    modes = [d.x[d.weakest.argmax()] for d in outcome.densities.values()]
    spread = math.log10(1 + max(study.damage_cv, study.critical_cv))
    step = 1 if spread > 0.1 else 0.1
    left = step * math.floor((math.log10(min(damage, *modes)) - 10 * spread) / step)
    right = step * math.ceil((math.log10(high[0]) + 5 * spread) / step)
    limits = (1e-6, 10 * peak) if study.log_probability else (0.0, 1.15 * peak)
    return Chart(
        "Why the tails differ",
        Axis("Miner sum (–)", True, (10.0**left, 10.0**right)),
        Axis("Density per unit of ln(sum) (–)", study.log_probability, limits),
        layers,
        "Failure occurs when the damage D exceeds the weakest member's critical damage Δ. The "
        "shaded curve shows where failures occur. The Weibull distribution has a far heavier "
        "lower tail of Δ.",
    )
