"""An inspection study in words and tables."""

import numpy as np

from fatiguekit.studies.inspection.keys import InspectionStudy
from fatiguekit.studies.inspection.outcome import InspectionOutcome
from fatiguekit.studies.result import Fact, Findings, ResultTable, chance, number, understood


def findings(outcome: InspectionOutcome) -> Findings:
    study = outcome.study
    risk, rate, longest = outcome.risk, outcome.rate, outcome.longest
    summary = {
        "target": study.target,
        "interval": outcome.interval,
        "failure_probability": risk.failure_probability,
        "failure_probability_uninspected": outcome.uninspected[-1],
        "longest_interval": longest and longest.interval and longest.interval / rate,
        "inspections": risk.inspections.size,
        "expected_repairs": risk.expected_repairs,
        "critical_size": outcome.critical_size,
        "least_life": outcome.least_life / rate,
        "time_unit": study.time_unit,
        "length_unit": study.length_unit,
    }
    tables = [_model_table(study, outcome), *outcome.load.load.tables()]
    if (measured := outcome.measured) is not None:
        tables += understood("the crack paths", measured.paths.read_as)
        fit = measured.fit
        summary["fit"] = {
            "coefficient": fit.coefficient,
            "exponent": fit.exponent,
            "cv": fit.coefficient_cv,
        }
    return Findings(
        summary=summary,
        facts=_facts(study, outcome),
        tables=tables,
        assumptions=[
            *outcome.load.assumptions(),
            "Every part has one crack from the start. It grows by Paris' law over the whole of "
            "each range, with no closure and no retardation after an overload.",
            "The growth constant is log-normal, and fixed for a part's life. The toughness and "
            "the load do not scatter.",
            "Each inspection is an independent chance to find the crack. If a crack that was "
            "missed once tends to be missed again, the true risk is far higher.",
            "A part found cracked is replaced by a new one, with a new crack. The probability is "
            "that of any fracture in the service life.",
        ],
    )


def _facts(study: InspectionStudy, outcome: InspectionOutcome) -> list[Fact]:
    risk, longest, unit = outcome.risk, outcome.longest, study.time_unit
    goal = f"a target of {number(study.target)}"
    if longest is None or longest.interval is None:
        interval = "none", f"meets {goal}"
    elif not longest.inspections.size:
        interval = "no need", f"to inspect, for {goal}"
    else:
        interval = number(_rounded_down(longest.interval / outcome.rate)), f"{unit}, for {goal}"
    figure, words = chance(risk.failure_probability)
    verdict = "meets" if risk.failure_probability <= study.target else "misses"
    count = risk.inspections.size
    return [
        Fact("Longest interval", *interval),
        Fact("Chance of fracture", figure, f"{words}; {verdict} the target"),
        Fact("With no inspection", *chance(outcome.uninspected[-1])),
        Fact(
            "Expected repairs",
            number(risk.expected_repairs),
            f"in {count} inspection{'s' * (count != 1)}",
        ),
    ]


def _rounded_down(value: float) -> float:
    """To three digits, so that the interval as printed still meets the target."""
    step = 10.0 ** (np.floor(np.log10(value)) - 2)
    return float(np.floor(value / step) * step)


def _model_table(study: InspectionStudy, outcome: InspectionOutcome) -> ResultTable:
    length, time = study.length_unit, study.time_unit
    how = "as given" if study.least_life is not None else "that gives the same final risk"
    rows = [
        ("Critical crack size", outcome.critical_size, length),
        ("Life of the median crack at the median rate", outcome.median_life / outcome.rate, time),
        (f"Least life of the shortcut, {how}", outcome.least_life / outcome.rate, time),
    ]
    if outcome.measured is not None:
        fit = outcome.measured.fit
        rows += [
            ("Fitted median C", fit.coefficient, f"{length} a cycle, ΔK in {study.unit}√{length}"),
            ("Fitted Paris exponent", fit.exponent, "–"),
            ("Fitted CV of C", fit.coefficient_cv, "–"),
            ("RMS misfit of the sizes", 100 * fit.size_error, "%"),
        ]
    return ResultTable("The crack", ("Quantity", "Value", "Unit"), rows)
