"""The inspection study's charts: crack paths, the hazard, the probability, and any fitted paths."""

import numpy as np

from fatiguekit.check import Array
from fatiguekit.plots.chart import Axis, Chart, Line, Points, Rule
from fatiguekit.plots.loads import cycles_axis
from fatiguekit.plots.theme import DATA, GOLD, GREY, GUIDE, LIMIT, SERIES
from fatiguekit.reliability.inspection.service import mean_hazard
from fatiguekit.studies.inspection.compute import InspectionOutcome
from fatiguekit.studies.inspection.paths import FittedPaths
from fatiguekit.studies.inspection.schema import InspectionStudy
from fatiguekit.studies.verdict import SMALLEST_SHOWN

INSPECTED, UNINSPECTED, SHORTCUT = SERIES[:3]
_DETECTABLE = GUIDE.but(color=GOLD, dash="dashdot")
_MOST_MARKED = 60
_MOST_READINGS = 3000


def charts(outcome: InspectionOutcome) -> dict[str, Chart]:
    study = outcome.study
    time = Axis(f"Time in service ({study.time_unit})", limits=(0, study.service_life))
    drawn = {
        "probability": _probability(study, outcome, time),
        "hazard": _hazard(study, outcome, time),
        "paths": _paths(study, outcome, time),
    }
    if outcome.fitted is not None:
        drawn["fit"] = _fit(outcome.fitted)
    return drawn


def _lowest_shown(study: InspectionStudy, outcome: InspectionOutcome) -> float:
    """The lowest probability on show: a whole decade, well under the target and the result."""
    least = min(study.target, max(outcome.risk.failure_probability, SMALLEST_SHOWN))
    return float(10 ** np.floor(np.log10(least) - 2.5))


def _probability(study: InspectionStudy, outcome: InspectionOutcome, time: Axis) -> Chart:
    risk, times = outcome.risk, outcome.cycles / outcome.rate
    return Chart(
        "Probability of fracture",
        time,
        Axis("Cumulative probability (–)", True, (_lowest_shown(study, outcome), 2.0)),
        {
            "target": Rule("y", study.target, label="target", style=LIMIT),
            "uninspected": Line(
                times, outcome.uninspected, label="not inspected", style=UNINSPECTED
            ),
            "shortcut": Line(times, outcome.shortcut, label="minimum life raised", style=SHORTCUT),
            "inspected": Line(
                risk.cycles / outcome.rate, risk.probability, label="inspected", style=INSPECTED
            ),
        },
        "Lukens (1983) approximates inspection by raising the minimum life, which shifts the "
        "uninspected curve to the right. That can match the final probability, but understates "
        "the earlier ones.",
    )


def _hazard(study: InspectionStudy, outcome: InspectionOutcome, time: Axis) -> Chart:
    risk, rate = outcome.risk, outcome.rate
    floor = _lowest_shown(study, outcome) / study.service_life / 10
    layers: dict[str, Line | Rule] = {"inspections": _inspection_marks(outcome)}
    highest = 1e3 * floor
    for key, label, style, cycles, probability in (
        ("uninspected", "not inspected", UNINSPECTED, outcome.cycles, outcome.uninspected),
        ("inspected", "inspected", INSPECTED, risk.cycles, risk.probability),
    ):
        hazard = mean_hazard(cycles, probability)
        middles = (cycles[1:] + cycles[:-1])[: hazard.size] / 2
        shown = np.maximum(hazard * rate, floor / 10)
        layers[key] = Line(middles / rate, shown, label=label, style=style)
        highest = max(highest, shown.max(initial=0))
    return Chart(
        "Hazard rate",
        time,
        Axis(f"Hazard rate (1/{study.time_unit})", True, (floor, 3 * highest)),
        layers,
        "The hazard rate is the rate of fracture among parts that have survived. Each inspection "
        "removes the largest cracks, and the rate falls until the next ones have grown.",
    )


def _inspection_marks(outcome: InspectionOutcome) -> Rule:
    times = np.append(outcome.study.past_inspections, outcome.risk.inspections / outcome.rate)
    shown = times if times.size <= _MOST_MARKED else np.empty(0)
    return Rule("x", shown, label="inspection", style=GUIDE.but(width=1))


def _one_line(rows: Array) -> Array:
    """The rows end to end, with a NaN to break the line after each."""
    return np.pad(rows, ((0, 0), (0, 1)), constant_values=np.nan).ravel()


def _paths(study: InspectionStudy, outcome: InspectionOutcome, time: Axis) -> Chart:
    sample, rate, detection = outcome.sample, outcome.rate, study.detection
    found = sample.found
    at_one = ", with every uncertainty factor equal to one" * bool(study.uncertainties)
    least = min(float(sample.served_size.min()), detection.a50)
    most = max(outcome.critical_size, detection.a90)
    return Chart(
        "Crack paths",
        time,
        Axis(f"Crack size ({study.length_unit})", True, (least / 1.5, 1.5 * most)),
        {
            "inspections": _inspection_marks(outcome),
            "critical": Rule("y", outcome.critical_size, label="critical size", style=LIMIT),
            "a90": Rule("y", detection.a90, label="a90: 90 % detection", style=_DETECTABLE),
            "spared": Line(
                _one_line(sample.undetected_cycles[found]) / rate,
                _one_line(sample.undetected_size[found]),
                label="growth if undetected",
                style=DATA.but(color=GREY, width=1, alpha=0.7),
            ),
            "served": Line(
                _one_line(sample.served_cycles) / rate,
                _one_line(sample.served_size),
                label="in service",
                style=DATA.but(width=1.3),
            ),
            "found": Points(
                sample.served_cycles[found, -1] / rate,
                sample.served_size[found, -1],
                label="found and replaced",
                style=DATA,
            ),
        },
        f"{found.size} new parts drawn for illustration, without their replacements{at_one}. The "
        "probabilities are integrated over all cracks, and not counted from these."
        + " Unlike your part, these may be found in the past inspections."
        * bool(study.past_inspections),
    )


def _fit(fitted: FittedPaths) -> Chart:
    paths = fitted.paths
    axis, unit = cycles_axis("Load applied", 1.05 * float(paths.cycles.max()))
    every = paths.size.size // _MOST_READINGS + 1
    curves = _one_line(fitted.cycles) / unit, _one_line(fitted.size)
    readings = paths.cycles[::every] / unit, paths.size[::every]
    return Chart(
        "Measured paths and their fit",
        axis,
        Axis(f"Crack size ({paths.unit})"),
        {
            "fitted": Line(*curves, label="Paris' law", style=SERIES[1].but(width=1.3)),
            "measured": Points(*readings, label="measured", style=DATA.but(size=5)),
        },
        "All specimens share the exponent, and each has its own coefficient C.",
    )
