"""A fit in words and tables."""

from typing import Any, NamedTuple

import numpy as np

from fatiguekit.display import FAMILY_NAME, Fact, ResultTable, number
from fatiguekit.material.sn_fit import SNFit
from fatiguekit.reliability.life_data.sample import Sample
from fatiguekit.studies.fitting.compute import FittingOutcome
from fatiguekit.studies.fitting.schema import FittingStudy
from fatiguekit.studies.result import Findings, understood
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
        return _of_tests(outcome.study, outcome.fit)
    if isinstance(outcome.fit, Sample):
        return _of_survivors(outcome, outcome.fit)
    return _of_sample(outcome, outcome.fit)


def _of_tests(study: FittingStudy, fit: SNFit) -> Findings:
    tests, bounds, share = fit.tests, fit.parameter_bounds(), f"{100 * study.probability:.3g} %"
    level = f"{100 * fit.confidence:g} %"
    levels = np.unique(tests.stress)[::-1]
    levels = levels if levels.size <= 8 else np.geomspace(levels[0], levels[-1], 6)
    lives = (
        fit.life(levels),
        fit.life(levels, study.probability),
        *fit.life_bounds(levels, study.probability),
    )
    if fit.model == "line":
        span = {
            name: f"{number(low)} to {number(high)}, at {level} confidence"
            for name, (low, high) in bounds.items()
        }
        facts = [
            Fact("S-N exponent β", number(fit.curve.exponent, 4), span["exponent"]),
            Fact(
                "Coefficient",
                f"{number(fit.curve.coefficient, 4)} {study.unit}",
                "median life = (coefficient / amplitude)^β",
            ),
            Fact("Scatter of ln N", number(fit.scatter), span["scatter"]),
        ]
        answer = f"the fitted S-N exponent β is {facts[0].value} ({span['exponent']})"
    else:
        spread = number(100 * fit.parameters["log_limit_deviation"], 2)
        facts = [
            Fact(
                "Median fatigue limit",
                f"{number(fit.curve.endurance_limit)} {study.unit}",
                f"scattering by about {spread} %",
            ),
            Fact("Scatter of ln N", number(fit.scatter), "for a given fatigue limit"),
        ]
        answer = f"the fitted median fatigue limit is {facts[0].value}"
    failures = int(np.sum(~tests.runout))
    facts.append(
        Fact(
            "Tests",
            number(tests.stress.size),
            f"{failures} failed, {tests.stress.size - failures} ran out",
        )
    )
    parameters = [
        (_PARAMETER_NAME[name].format(unit=study.unit), value, *bounds.get(name, (None, None)))
        for name, value in fit.parameters.items()
    ]
    header = (
        f"Amplitude ({study.unit})",
        "Median life (cycles)",
        f"Life at {share} probability of failure",
        f"Lower {level} bound",
        "Upper bound",
    )
    rows = list(zip(levels, *lives, strict=True))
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
        facts=facts,
        tables=[
            *understood("the tests", tests.read_as),
            ResultTable(
                "Parameters",
                ("Parameter", "Estimate", f"Lower {level} bound", "Upper bound"),
                parameters,
            ),
            ResultTable("Lives", header, rows),
        ],
        assumptions=[
            f"Lives at one stress are {FAMILY_NAME[fit.distribution]}, with the same scatter "
            "at every stress.",
            "A run-out is right-censored: its life is known only to exceed its cycles.",
            "Stresses are amplitudes. The curve holds for the tests' mean stress, and "
            "within their range of stress.",
        ],
    )


def _counted(sample: Sample) -> Fact:
    between = f", {sample.between.sum():,} failed between inspections" * bool(sample.between.any())
    return Fact(
        "Sample size", number(sample.values.size), f"{sample.runout.sum():,} ran out{between}"
    )


class _Added(NamedTuple):
    summary: dict[str, Any]
    facts: list[Fact]
    assumptions: list[str]


def _from_a_shape(outcome: FittingOutcome, sample: Sample) -> _Added:
    """What a given shape adds to the findings; nothing if there is none."""
    study, keys = outcome.study, outcome.study.sample
    if keys is None or outcome.lower_bound is None:
        return _Added({}, [], [])
    fact = Fact(
        f"Lower bound on the {100 * study.probability:.3g} % quantile",
        f"{number(outcome.lower_bound)} {sample.unit}".strip(),
        f"with {100 * keys.confidence:g} % confidence, if the Weibull shape is {keys.shape:g}",
    )
    assumed = (
        f"The one-sided lower bound takes the lives as Weibull, with no minimum and a shape of "
        f"{keys.shape:g} that is known without error."
    )
    return _Added({"lower_bound": outcome.lower_bound}, [fact], [assumed])


def _of_survivors(outcome: FittingOutcome, sample: Sample) -> Findings:
    given = _from_a_shape(outcome, sample)
    label, bound, condition = given.facts[0]
    return Findings(
        summary=given.summary,
        verdict=without_target(f"the {label.lower()} is {bound}, {condition}."),
        facts=[*given.facts, _counted(sample)],
        tables=understood("the sample", sample.read_as),
        assumptions=[*given.assumptions, "There are too few failures to fit a distribution."],
    )


def _of_sample(outcome: FittingOutcome, fitted: FittedSample) -> Findings:
    study, comparison, summary = outcome.study, fitted.comparison, {}
    assert study.sample is not None
    given, level = _from_a_shape(outcome, fitted.sample), f"{100 * study.sample.confidence:g} %"
    for fit in (comparison.weibull, comparison.lognormal):
        made = fit.distribution
        summary[fit.family] = {
            "scale": fit.scale,
            "shape": fit.shape,
            "minimum": fit.minimum,
            "mean": made.mean(),
            "cv": made.std() / made.mean(),
            "quantile": made.ppf(study.probability),
            "log_likelihood": fit.log_likelihood,
        }
    share = f"{100 * study.probability:.3g} %"
    names = {"scale": "Scale", "shape": "Shape", "quantile": f"{share} quantile"}
    bounds = [
        (FAMILY_NAME[family], names[key], summary[family][key], *ends)
        for family, found in outcome.bounds.items()
        for key, ends in found.items()
    ]
    spans = {
        family: " to ".join(map(number, found["quantile"])) + f", at {level} confidence; "
        for family, found in outcome.bounds.items()
    }
    columns = "Distribution", "Quantity", "Estimate", f"Lower {level} bound", "Upper bound"
    header = (
        "Distribution",
        "Scale",
        "Shape",
        "Minimum",
        "Mean",
        "CV",
        f"{share} quantile",
        "Log-likelihood",
    )
    quantiles = " or ".join(
        f"{number(found['quantile'])} {fitted.sample.unit}".strip() + f" ({FAMILY_NAME[name]})"
        for name, found in summary.items()
    )
    better = "The sample cannot tell the two apart."
    if comparison.better:
        better = f"The {FAMILY_NAME[comparison.better]} fits better."
    return Findings(
        verdict=without_target(f"the {share} quantile is {quantiles}. {better}"),
        summary={
            **summary,
            "better": comparison.better,
            "statement": comparison.statement,
            "bounds": outcome.bounds,
            **given.summary,
        },
        facts=[
            Fact(
                "Better fit",
                FAMILY_NAME.get(comparison.better or "", "Cannot tell"),
                comparison.statement,
            ),
            *(
                Fact(
                    f"{share} quantile, {FAMILY_NAME[name]}",
                    f"{number(found['quantile'])} {fitted.sample.unit}".strip(),
                    f"{spans.get(name, '')}mean {number(found['mean'])}, CV {number(found['cv'])}",
                )
                for name, found in summary.items()
            ),
            *given.facts,
            _counted(fitted.sample),
        ],
        tables=[
            *understood("the sample", fitted.sample.read_as),
            ResultTable(
                "Fits",
                header,
                [(FAMILY_NAME[name], *found.values()) for name, found in summary.items()],
            ),
            *([ResultTable("Confidence bounds", columns, bounds)] if bounds else []),
        ],
        assumptions=[
            "The values are independent draws from one distribution. A run-out is right-censored: "
            "its true value is known only to exceed the recorded one.",
            "The log-normal's scale is the median above the minimum, and its shape is the "
            "standard deviation of the logarithm.",
            "The bounds hold only if the assumed distribution is the right one."
            if bounds
            else "A fit of three parameters has no confidence bounds.",
            *given.assumptions,
        ],
    )
