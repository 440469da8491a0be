"""Warnings about an assessment's uncertainties: one left out, lumped or counted twice."""

import math
from contextlib import suppress
from dataclasses import replace

from fatiguekit.damage.exposure import Exposure
from fatiguekit.display import FAMILY_NAME, number
from fatiguekit.errors import DataWarning, InputError, RangeWarning, warn
from fatiguekit.reliability.structure import Uncertainty
from fatiguekit.reliability.structure.model import Source
from fatiguekit.reliability.structure.sources import scatter_of_tests
from fatiguekit.reliability.structure.validity_checks import OF_THE_CURVE, warn_if_covered
from fatiguekit.studies.assessment.compute import CRITICAL, LUMPED, AssessmentOutcome, OnCurve
from fatiguekit.studies.result import chance
from fatiguekit.studies.sections.keys import (
    warn_unused,
)

_SMALLEST_OF_NOTE = 1e-9


def warn_of_sources(outcome: AssessmentOutcome) -> None:
    study, first = outcome.study, outcome.curves[0]
    structure = study.structure
    _counted_twice(outcome)
    _lumped(first)
    _below_the_tests(outcome)
    _few_cycles(outcome)
    if outcome.material.fit is not None and not first.fit_uncertainty:
        with suppress(InputError):
            changed = replace(first, fit_uncertainty=True)
            _if_doubled(
                first,
                changed,
                "the uncertainty of the S-N fit",
                "Set material.fit_uncertainty = true",
            )
    if first.record_source is None:
        warn_unused(
            structure, "structure", ["record_uncertainty"], "without the damage of a record"
        )
    elif not structure.record_uncertainty and not _repeats_exactly(first):
        changed = replace(first, sources=[*first.sources, first.record_source])
        remedy = "Set structure.record_uncertainty = true, unless the load repeats exactly"
        _if_doubled(first, changed, "the uncertainty from the record's length", remedy)
    if structure.annual_risk is not None:
        warn_unused(structure, "structure", ["risk"], "beside annual_risk")
    key = "structure.risk" if structure.annual_risk is None else "structure.annual_risk"
    for family, verdict in first.verdicts.items():
        if not verdict.stress_scale or verdict.service <= structure.survived:
            lever = "further service" if structure.survived else "service"
            lever = lever if verdict.stress_scale else "stress"
            warn(
                RangeWarning,
                f"No {lever}, however low, meets {key} = {number(structure.target)} in the "
                f"{FAMILY_NAME[family]} result. Reduce the uncertainties, or accept a higher risk.",
            )


def _repeats_exactly(first: OnCurve) -> bool:
    """It does if the service is so many repeats, or if its amplitude is all but constant."""
    counted = first.per_pass.counted
    steady = counted is not None and counted.equivalent_range > 0.9 * counted.largest_range
    return steady or first.structure.service_unit == "repeats"


def _if_doubled(plain: OnCurve, changed: OnCurve, what: str, remedy: str) -> None:
    """At the service, and at the service allowed, which claims to have the accepted risk."""
    for family in ("lognormal", "weibull"):
        allowed, structure = plain.verdicts[family].service, plain.structure
        times = [structure.service, *([allowed] if structure.survived < allowed < math.inf else [])]
        before, after = (each.by_family[family].probability(times) for each in (plain, changed))
        for where, was, now in zip(
            ("", " at the allowable service life"), before, after, strict=False
        ):
            if now > max(2 * was, _SMALLEST_OF_NOTE):
                warn(
                    RangeWarning,
                    f"With {what}, the {FAMILY_NAME[family]} probability{where} would be "
                    f"{number(now, 2)}, not {chance(float(f'{was:.2g}'))[0]}. {remedy}.",
                )
                return


def _lumped(first: OnCurve) -> None:
    """A CV of the damage that stands for one of the stress holds on a straight line only."""
    curve, cv = first.curve, first.structure.damage_cv
    bends = curve.knees or curve.endurance_limit or first.loading.correction
    if not (bends and cv) or any(source.acts_on == "stress" for source in first.sources):
        return
    # On the first slope this factor on stress is the log-normal factor on the damage.
    variance, m = math.log1p(first.damage_cv**2), curve.exponent
    stress = Uncertainty(
        "",
        "stress",
        math.sqrt(math.expm1(variance / m**2)),
        median=math.exp(-variance / 2 / m),
        family="lognormal",
    )
    sources = [Source.of(stress) if each.name == LUMPED else each for each in first.sources]
    _if_doubled(
        first,
        replace(first, sources=sources),
        f"damage_cv taken as a CV of {number(stress.cv, 2)} on the stress",
        "The curve bends, so give any uncertainty in the stress under uncertainties",
    )


def _below_the_tests(outcome: AssessmentOutcome) -> None:
    """A typed critical damage stands in for the tests' scatter, so it must be as wide."""
    fit, first = outcome.material.fit, outcome.curves[0]
    if fit is None or outcome.study.critical.from_tests or outcome.material.scatter:
        return
    own = scatter_of_tests(fit, CRITICAL)
    cv = float(own.factor("lognormal").std() / own.factor("lognormal").mean())
    if cv > 1.1 * outcome.critical.cv or first.fit_uncertainty:
        _if_doubled(
            first,
            replace(first, sources=[own if s.name == CRITICAL else s for s in first.sources]),
            f"the tests' own scatter, a CV of about {number(cv, 2)}, for the critical damage",
            "Set critical.from_tests = true, and give Miner's rule as an uncertainty on life",
        )


def _few_cycles(outcome: AssessmentOutcome) -> None:
    """Random cycles add up to a Miner sum of variance Σ n/N², if they are independent."""
    first, correction = outcome.curves[0], outcome.material.correction
    curve, random = first.curve, Exposure(terms=first.loading.exposure.terms)
    if not (first.damage and random.terms) or first.structure.crandall_damping_ratio:
        return
    knees = tuple((min(cycles, 1e150) ** 2, 2 * exponent) for cycles, exponent in curve.knees)
    with suppress(InputError):
        squared = replace(curve, exponent=2 * curve.exponent, knees=knees)
        cv = math.sqrt(random.damage(squared, correction)) / first.damage
        if cv > max(0.3, first.damage_cv) and cv * first.damage > 1e-3 * outcome.critical.mean:
            warn(
                RangeWarning,
                f"A few large cycles do the damage, so the Miner sum itself scatters, with a CV of "
                f"at least {number(cv, 2)}. Its mean is used here: allow for that in damage_cv.",
            )


def _counted_twice(outcome: AssessmentOutcome) -> None:
    study, critical, material = outcome.study, outcome.critical, outcome.material
    twice = []
    if (
        material.scatter
        and material.scatter.scatters
        and (study.critical.from_tests or critical.fitted or critical.cv >= 0.5)
    ):
        twice.append(
            "The curve has its own scatter, and a critical damage with a CV of "
            f"{number(critical.cv, 2)} usually includes the specimens' scatter too. For Miner's "
            "rule alone, 0.3 is usual."
        )
    if study.structure.damage_cv and any(each.acts_on == "stress" for each in study.uncertainties):
        twice.append(
            "damage_cv usually represents uncertainty in the stress, and there is an uncertainty "
            "on stress too. Leave damage_cv out, unless it covers something else."
        )
    covered = {
        r"miner|critical": "the critical damage"
        if critical.cv and not study.critical.from_tests
        else "",
        OF_THE_CURVE: "the curve's scatter"
        if material.scatter or study.critical.from_tests
        else "",
        r"\bfit\b|statistical": "fit_uncertainty" if outcome.curves[0].fit_uncertainty else "",
        r"record": "record_uncertainty" if study.structure.record_uncertainty else "",
    }
    warn_if_covered([each.uncertainty() for each in study.uncertainties], covered)
    for message in twice:
        warn(DataWarning, f"A source may be counted twice. {message}")
