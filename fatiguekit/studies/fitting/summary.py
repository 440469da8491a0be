"""A fit in words and tables."""

from typing import Any

import numpy as np

from fatiguekit.display import FAMILY_NAME, Fact, ResultTable, number
from fatiguekit.material.sn_fit import SNFit
from fatiguekit.reliability.life_data.sample import Sample
from fatiguekit.studies.fitting.compute import FittingOutcome
from fatiguekit.studies.fitting.schema import FittingStudy
from fatiguekit.studies.result import Findings, reading_table
from fatiguekit.studies.sections.sample import FittedSample
from fatiguekit.studies.verdict import without_target

_PARAMETER_NAME = {
    "coefficient": "Coefficient, the amplitude at one cycle ({unit})",
    "exponent": "S-N exponent β",
    "scatter": "Scatter, the standard deviation of ln N",
    "b0": "b0, in ln N = b0 + b1 ln(S − limit)",
    "b1": "b1",
    "sigma": "σ, the scale of ln N for a given fatigue limit",
    "log_limit_mean": "Mean of ln(limit in {unit})",
    "log_limit_deviation": "Standard deviation of ln(limit)",
}


def summarize(outcome: FittingOutcome) -> Findings:
    if isinstance(outcome.fit, SNFit):
        return _curve_findings(outcome.study, outcome.fit)
    if isinstance(outcome.fit, Sample):
        return _bound_findings(outcome, outcome.fit)
    return _sample_findings(outcome, outcome.fit)


def _curve_findings(study: FittingStudy, fit: SNFit) -> Findings:
    tests, bounds, share = fit.tests, fit.parameter_bounds(), f"{100 * study.probability:.3g} %"
    stresses = np.unique(tests.stress)[::-1]
    stresses = stresses if stresses.size <= 8 else np.geomspace(stresses[0], stresses[-1], 6)
    lives = fit.life(stresses), fit.life(stresses, study.probability)
    rows = list(zip(stresses, *lives, *fit.life_bounds(stresses, study.probability), strict=True))
    if fit.model == "line":
        exponent, span = number(fit.curve.exponent, 4), _span(bounds["exponent"], fit.confidence)
        coefficient = f"{number(fit.curve.coefficient, 4)} {study.unit}"
        facts = [
            Fact("S-N exponent β", exponent, span),
            Fact("Coefficient", coefficient, "median life = (coefficient / amplitude)^β"),
            Fact("Scatter of ln N", number(fit.scatter), _span(bounds["scatter"], fit.confidence)),
        ]
        answer = f"the fitted S-N exponent β is {exponent} ({span})"
    else:
        limit = f"{number(fit.curve.endurance_limit)} {study.unit}"
        spread = number(100 * fit.parameters["log_limit_deviation"], 2)
        facts = [
            Fact("Median fatigue limit", limit, f"scattering by about {spread} %"),
            Fact("Scatter of ln N", number(fit.scatter), "for a given fatigue limit"),
        ]
        answer = f"the fitted median fatigue limit is {limit}"
    counts = f"{np.sum(~tests.runout)} failed, {np.sum(tests.runout)} ran out"
    parameters = [
        (_PARAMETER_NAME[name].format(unit=study.unit), value, *bounds.get(name, (None, None)))
        for name, value in fit.parameters.items()
    ]
    ends = _bound_headings(fit.confidence)
    life_headings = "Median life (cycles)", f"Life at {share} probability of failure"
    return Findings(
        summary={
            "parameters": fit.parameters,
            "bounds": bounds,
            "log_likelihood": fit.log_likelihood,
            "lives": [
                dict(zip(("amplitude", "median", "life", "low", "high"), row, strict=True))
                for row in rows
            ],
        },
        verdict=without_target(f"{answer}, and the scatter of ln N is {number(fit.scatter)}."),
        facts=[*facts, Fact("Tests", number(tests.stress.size), counts)],
        tables=[
            *reading_table("the tests", tests.read_as),
            ResultTable("Parameters", ("Parameter", "Estimate", *ends), parameters),
            ResultTable("Lives", (f"Amplitude ({study.unit})", *life_headings, *ends), rows),
        ],
        assumptions=[
            f"Lives at one stress are {FAMILY_NAME[fit.distribution]}, with the same scatter "
            "at every stress.",
            "A run-out is right-censored: its life is known only to exceed its cycles.",
            "Stresses are amplitudes. The curve holds for the tests' mean stress, and "
            "within their range of stress.",
        ],
    )


def _bound_findings(outcome: FittingOutcome, sample: Sample) -> Findings:
    """The findings of a sample with too few failures to fit: the bound from a known shape."""
    fact, assumption = _known_shape_bound(outcome, sample)
    return Findings(
        summary={"lower_bound": outcome.lower_bound},
        verdict=without_target(f"the {fact.label.lower()} is {fact.value}, {fact.remark}."),
        facts=[fact, _sample_size(sample)],
        tables=reading_table("the sample", sample.read_as),
        assumptions=[assumption, "There are too few failures to fit a distribution."],
    )


def _sample_findings(outcome: FittingOutcome, fitted: FittedSample) -> Findings:
    study, sample, comparison = outcome.study, fitted.sample, fitted.comparison
    assert study.sample is not None
    confidence, quantile = study.sample.confidence, f"{100 * study.probability:.3g} % quantile"
    facts = [
        Fact(
            "Better fit",
            FAMILY_NAME.get(comparison.better or "", "Cannot tell"),
            comparison.statement,
        )
    ]
    summary: dict[str, Any] = {}
    answers, fit_rows, bound_rows = [], [], []
    for fit in (comparison.weibull, comparison.lognormal):
        name, distribution = FAMILY_NAME[fit.family], fit.distribution
        found = summary[fit.family] = {
            "scale": fit.scale,
            "shape": fit.shape,
            "minimum": fit.minimum,
            "mean": distribution.mean(),
            "cv": distribution.std() / distribution.mean(),
            "quantile": distribution.ppf(study.probability),
            "log_likelihood": fit.log_likelihood,
        }
        value = f"{number(found['quantile'])} {sample.unit}".strip()
        remark = f"mean {number(found['mean'])}, CV {number(found['cv'])}"
        if bounds := outcome.bounds.get(fit.family):
            remark = f"{_span(bounds['quantile'], confidence)}; {remark}"
            labels = {"scale": "Scale", "shape": "Shape", "quantile": quantile}
            bound_rows += [(name, labels[key], found[key], *ends) for key, ends in bounds.items()]
        facts.append(Fact(f"{quantile}, {name}", value, remark))
        answers.append(f"{value} ({name})")
        fit_rows.append((name, *found.values()))
    summary |= {
        "better": comparison.better,
        "statement": comparison.statement,
        "bounds": outcome.bounds,
    }
    header = "Distribution", "Scale", "Shape", "Minimum", "Mean", "CV", quantile, "Log-likelihood"
    tables = [*reading_table("the sample", sample.read_as), ResultTable("Fits", header, fit_rows)]
    if bound_rows:
        columns = "Distribution", "Quantity", "Estimate", *_bound_headings(confidence)
        tables.append(ResultTable("Confidence bounds", columns, bound_rows))
    assumptions = [
        "The values are independent draws from one distribution. A run-out is right-censored: "
        "its true value is known only to exceed the recorded one.",
        "The log-normal's scale is the median above the minimum, and its shape is the "
        "standard deviation of the logarithm.",
        "The bounds hold only if the assumed distribution is the right one."
        if bound_rows
        else "A fit of three parameters has no confidence bounds.",
    ]
    if outcome.lower_bound is not None:
        summary["lower_bound"] = outcome.lower_bound
        fact, assumption = _known_shape_bound(outcome, sample)
        facts.append(fact)
        assumptions.append(assumption)
    better = "The sample cannot tell the two apart."
    if comparison.better:
        better = f"The {FAMILY_NAME[comparison.better]} fits better."
    return Findings(
        verdict=without_target(f"the {quantile} is {' or '.join(answers)}. {better}"),
        summary=summary,
        facts=[*facts, _sample_size(sample)],
        tables=tables,
        assumptions=assumptions,
    )


def _known_shape_bound(outcome: FittingOutcome, sample: Sample) -> tuple[Fact, str]:
    """The lower bound from a known Weibull shape, and the assumption on which it rests."""
    study, table = outcome.study, outcome.study.sample
    assert table is not None
    fact = Fact(
        f"Lower bound on the {100 * study.probability:.3g} % quantile",
        f"{number(outcome.lower_bound)} {sample.unit}".strip(),
        f"with {100 * table.confidence:g} % confidence, if the Weibull shape is {table.shape:g}",
    )
    return fact, (
        "The one-sided lower bound takes the lives as Weibull, with no minimum and a shape of "
        f"{table.shape:g} that is known without error."
    )


def _sample_size(sample: Sample) -> Fact:
    between = f", {sample.between.sum():,} failed between inspections" * bool(sample.between.any())
    remark = f"{sample.runout.sum():,} ran out{between}"
    return Fact("Sample size", number(sample.values.size), remark)


def _span(bounds: tuple[float, float], confidence: float) -> str:
    """A confidence interval in words."""
    return f"{number(bounds[0])} to {number(bounds[1])}, at {100 * confidence:g} % confidence"


def _bound_headings(confidence: float) -> tuple[str, str]:
    return f"Lower {100 * confidence:g} % bound", "Upper bound"
