"""Warnings about an assessment's uncertainties: one left out, lumped or counted twice."""

import math
from contextlib import suppress
from dataclasses import replace

from fatiguekit.damage.exposure import Exposure
from fatiguekit.display import FAMILY_NAME, number
from fatiguekit.errors import DataWarning, InputError, RangeWarning, concerning, warn
from fatiguekit.messages import Key, Setting, Wording
from fatiguekit.reliability.structure import Uncertainty
from fatiguekit.reliability.structure.model import Source
from fatiguekit.reliability.structure.sources import scatter_of_tests
from fatiguekit.reliability.structure.validity_checks import CURVE_SCATTER_NAMES, warn_if_covered
from fatiguekit.studies.assessment.compute import (
    CRITICAL,
    DAMAGE_SCATTER,
    AssessmentOutcome,
    OnCurve,
)
from fatiguekit.studies.result import figure_and_odds
from fatiguekit.studies.sections.keys import (
    warn_unused,
)

_SMALLEST_OF_NOTE = 1e-9


def _warn_if_doubled(
    plain: OnCurve, changed: OnCurve, code: str, what: Wording, remedy: Wording
) -> None:
    """Warn if a change doubles the probability, at the service or at the allowable life."""
    for family in ("lognormal", "weibull"):
        allowed, structure = plain.against_target[family].service, plain.structure
        times = [structure.service, *([allowed] if structure.survived < allowed < math.inf else [])]
        before, after = (each.by_family[family].probability(times) for each in (plain, changed))
        for where, was, now in zip(
            ("", " at the allowable service life"), before, after, strict=False
        ):
            if now > max(2 * was, _SMALLEST_OF_NOTE):
                effect = (
                    f", the {FAMILY_NAME[family]} probability{where} would be {number(now, 2)}, "
                    f"not {figure_and_odds(float(f'{was:.2g}'))[0]}. "
                )
                warn(RangeWarning, "With ", what, effect, remedy, ".", code=code)
                return


def _fit_taken_as_exact(outcome: AssessmentOutcome, on_curve: OnCurve) -> None:
    if outcome.inputs.material.fit is not None and not on_curve.fit_uncertainty:
        with suppress(InputError):
            _warn_if_doubled(
                on_curve,
                replace(on_curve, fit_uncertainty=True),
                "fit-taken-as-exact",
                "the uncertainty of the S-N fit",
                ("Set ", Setting("material.fit_uncertainty", True)),
            )


def _record_taken_as_exact(outcome: AssessmentOutcome, on_curve: OnCurve) -> None:
    structure, source = on_curve.structure, on_curve.record_source
    if not any(each.record_source for each in outcome.curves):
        reason = "without the damage of a record"
        warn_unused(structure, "structure", ["record_uncertainty"], reason)
    elif source and not structure.record_uncertainty and not _repeats_exactly(outcome, on_curve):
        setting = Setting("structure.record_uncertainty", True)
        _warn_if_doubled(
            on_curve,
            replace(on_curve, sources=[*on_curve.sources, source]),
            "record-taken-as-exact",
            "the uncertainty from the record's length",
            ("Set ", setting, ", unless the load repeats exactly"),
        )


def _repeats_exactly(outcome: AssessmentOutcome, on_curve: OnCurve) -> bool:
    """True if the service is a number of repeats, or every record's amplitude is nearly steady."""
    passes = (case.one_pass.by_curve[on_curve.index].damage for case in outcome.service.cases)
    steady = (d.equivalent_range > 0.9 * d.largest_range for d in passes if d.errors)
    return on_curve.structure.service_unit == "repeats" or all(steady)


def _unreachable_target(outcome: AssessmentOutcome, on_curve: OnCurve) -> None:
    structure = on_curve.structure
    if structure.annual_risk is not None:
        warn_unused(structure, "structure", ["risk"], ("beside ", Key("structure.annual_risk")))
    key = Key("structure.risk" if structure.annual_risk is None else "structure.annual_risk")
    for family, found in on_curve.against_target.items():
        if not found.stress_scale or found.service <= structure.survived:
            lever = "further service" if structure.survived else "service"
            warn(
                RangeWarning,
                f"No {lever if found.stress_scale else 'stress'}, however low, meets ",
                key,
                f" of {number(structure.target)} in the {FAMILY_NAME[family]} result. Reduce the "
                "uncertainties, or accept a higher risk.",
                code="unreachable-target",
            )


def _lumped_stress_uncertainty(outcome: AssessmentOutcome, on_curve: OnCurve) -> None:
    """Warn if a CV of the damage stands for one of the stress, though the curve is not straight."""
    curve, cv = on_curve.curve, on_curve.structure.damage_cv
    bends = curve.knees or curve.endurance_limit or on_curve.loading.correction
    if not (bends and cv) or any(source.acts_on == "stress" for source in on_curve.sources):
        return
    # On the first slope this factor on stress is the log-normal factor on the damage.
    variance, m = math.log1p(on_curve.damage_cv**2), curve.exponent
    stress = Uncertainty(
        "",
        "stress",
        math.sqrt(math.expm1(variance / m**2)),
        median=math.exp(-variance / 2 / m),
        family="lognormal",
    )
    sources = [
        Source.of(stress) if each.name == DAMAGE_SCATTER else each for each in on_curve.sources
    ]
    _warn_if_doubled(
        on_curve,
        replace(on_curve, sources=sources),
        "lumped-stress-uncertainty",
        (Key("structure.damage_cv"), f" taken as a CV of {number(stress.cv, 2)} on the stress"),
        ("The curve bends, so give any uncertainty in the stress under ", Key("uncertainties")),
    )


def _less_scatter_than_the_tests(outcome: AssessmentOutcome, on_curve: OnCurve) -> None:
    """Warn if a typed critical damage is narrower than the tests' scatter, for which it stands."""
    material, critical = outcome.inputs.material, outcome.inputs.critical
    if material.fit is None or critical.from_tests or material.scatter:
        return
    own = scatter_of_tests(material.fit, CRITICAL)
    cv = float(own.factor("lognormal").std() / own.factor("lognormal").mean())
    if cv > 1.1 * critical.cv or on_curve.fit_uncertainty:
        setting = Setting("critical.from_tests", True)
        _warn_if_doubled(
            on_curve,
            replace(on_curve, sources=[own if s.name == CRITICAL else s for s in on_curve.sources]),
            "less-scatter-than-tests",
            f"the tests' own scatter, a CV of about {number(cv, 2)}, for the critical damage",
            ("Set ", setting, ", and give Miner's rule as an uncertainty on life"),
        )


def _few_damaging_cycles(outcome: AssessmentOutcome, on_curve: OnCurve) -> None:
    """Warn if the Miner sum of random cycles scatters. Independent ones give a variance Σ n/N²."""
    curve, random = on_curve.curve, Exposure(terms=on_curve.loading.exposure.terms)
    if not (on_curve.damage and random.terms) or on_curve.structure.crandall_damping_ratio:
        return
    knees = tuple((min(cycles, 1e150) ** 2, 2 * exponent) for cycles, exponent in curve.knees)
    with suppress(InputError):
        squared = replace(curve, exponent=2 * curve.exponent, knees=knees)
        deviation = math.sqrt(random.damage(squared, on_curve.loading.correction))
        cv = deviation / on_curve.damage
        if cv > max(0.3, on_curve.damage_cv) and deviation > 1e-3 * outcome.inputs.critical.mean:
            warn(
                RangeWarning,
                f"A few large cycles do the damage, so the Miner sum itself scatters, with a CV of "
                f"at least {number(min(cv, 1e6), 2)}. Its mean is used here: allow for that in ",
                Key("structure.damage_cv"),
                ".",
                code="few-damaging-cycles",
            )


def _counted_twice(outcome: AssessmentOutcome, on_curve: OnCurve) -> None:
    inputs, structure = outcome.inputs, on_curve.structure
    critical, scatter = inputs.critical, inputs.material.scatter
    twice: dict[str, Wording] = {}
    if (
        scatter
        and scatter.scatters
        and (critical.from_tests or critical.fitted or critical.cv >= 0.5)
    ):
        twice["critical"] = (
            "The curve has its own scatter, and a critical damage with a CV of "
            f"{number(critical.cv, 2)} usually includes the specimens' scatter too. For Miner's "
            "rule alone, 0.3 is usual."
        )
    if structure.damage_cv and any(each.acts_on == "stress" for each in inputs.uncertainties):
        twice["structure.damage_cv"] = (
            Key("structure.damage_cv"),
            " usually represents uncertainty in the stress, and there is an uncertainty on stress "
            "too. Leave it out, unless it covers something else.",
        )
    covered = {
        r"miner|critical": "the critical damage" * bool(critical.cv and not critical.from_tests),
        CURVE_SCATTER_NAMES: "the curve's scatter" * bool(scatter or critical.from_tests),
        r"\bfit\b|statistical": "the uncertainty of the fit" * on_curve.fit_uncertainty,
        r"record": "the uncertainty from the record's length" * structure.record_uncertainty,
    }
    with concerning("uncertainties"):
        warn_if_covered(inputs.uncertainties, covered)
    for key, reason in twice.items():
        wording = "A source may be counted twice. ", reason
        warn(DataWarning, wording, code="counted-twice", key=key, may_hide_risk=False)


CHECKS = (
    _counted_twice,
    _lumped_stress_uncertainty,
    _less_scatter_than_the_tests,
    _few_damaging_cycles,
    _fit_taken_as_exact,
    _record_taken_as_exact,
    _unreachable_target,
)
