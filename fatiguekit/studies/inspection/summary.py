"""An inspection study in words and tables."""

import numpy as np

from fatiguekit.display import FAMILY_NAME, Fact, ResultTable, number
from fatiguekit.studies.inspection.compute import InspectionOutcome
from fatiguekit.studies.inspection.schema import InspectionStudy
from fatiguekit.studies.result import Findings, TargetFact, figure_and_odds, reading_table
from fatiguekit.studies.sections.load import RecordLoad
from fatiguekit.studies.verdict import Verdict, met_or_missed, risk_beside


def summarize(outcome: InspectionOutcome) -> Findings:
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
        "peak_stress": outcome.peak.stress,
        "cycles_per_unit": outcome.cycles_per_unit,
        "order_followed": risk.in_order,
        "age": study.age,
        "past_probability": risk.past_probability,
        "time_unit": study.time_unit,
        "length_unit": study.length_unit,
    }
    tables = [_model_table(outcome), *_uncertainties_table(study), *outcome.load.load.tables()]
    if (fitted := outcome.fitted) is not None:
        tables += reading_table("the crack paths", fitted.paths.read_as)
        c, m, cv = fitted.fit.coefficient, fitted.fit.exponent, fitted.fit.coefficient_cv
        summary["fit"] = {"coefficient": c, "exponent": m, "cv": cv}
    return Findings(
        summary=summary,
        verdict=_verdict(study, outcome),
        facts=_facts(study, outcome),
        tables=tables,
        assumptions=[
            *outcome.load.assumptions(),
            *_order_assumptions(study, outcome),
            "Every part has one crack from the start. It grows by Paris' law over the whole of "
            "each range, with no closure and no retardation after an overload.",
            "The Paris coefficient C is log-normal, and fixed for a part's life. The fracture "
            "toughness has no scatter."
            + " The statistical uncertainty of the fit is left out."
            * (fitted is not None),
            *_stress_assumptions(study, outcome),
            *_past_assumptions(study),
            "Detection is independent from one inspection to the next. If a crack that was missed "
            "once tends to be missed again, the true risk is far higher.",
            "A part found cracked is replaced by a new one, with a new crack. The probability is "
            "that of any fracture in the service life.",
        ],
    )


def _verdict(study: InspectionStudy, outcome: InspectionOutcome) -> Verdict:
    risk, longest, unit, target = outcome.risk, outcome.longest, study.time_unit, study.target
    count, further = risk.inspections.size, "further " * bool(study.past_inspections)
    if not count:
        plan = f"no {further}inspection"
    elif study.times is not None:
        plan = f"the {_counted(count, 'planned inspection')}"
    else:
        every = number(study.interval, 6) if study.interval else _longest_as_text(outcome)
        plan = f"an inspection every {every} {unit}"
    span = f"from {number(study.age, 6)} to" if study.age else "in"
    reason = (
        f"with {plan}, the probability of fracture {span} {number(study.service_life, 6)} {unit} "
        f"is {risk_beside(risk.failure_probability, target)}, against a target of "
        f"{number(target, 6)}."
    )
    if risk.failure_probability <= target:
        return met_or_missed(True, reason)
    if (at_once := outcome.uninspected[0]) > target:
        remedy = (
            "No inspection can help: the crack is critical from the start with probability "
            f"{risk_beside(at_once, target)}."
        )
    elif longest is None or longest.interval is None:
        remedy = "No interval was found that meets it."
    elif not longest.inspections.size:
        remedy = f"With no {further}inspection, the computed probability is within it."
    else:
        remedy = f"The longest interval computed for it is {_longest_as_text(outcome)} {unit}."
    return met_or_missed(False, f"{reason} {remedy}")


def _order_assumptions(study: InspectionStudy, outcome: InspectionOutcome) -> list[str]:
    if not outcome.risk.in_order:
        return ["The cycles of the load are taken as evenly mixed."] * study.mixed
    return [
        "One pass of the load is not short compared with the interval, so the load sequence is "
        "followed, and a replacement part continues from the same point in it. A shorter interval "
        "may then be less safe: check the one that you adopt. For a histogram, which has no "
        "order, set mixed = true."
    ]


def _stress_assumptions(study: InspectionStudy, outcome: InspectionOutcome) -> list[str]:
    peak = outcome.peak
    sentence = (
        f"The part must withstand {number(peak.stress)} {study.unit} at any time: {peak.source}."
    )
    if isinstance(outcome.load.load, RecordLoad) and study.crack.peak_stress is None:
        sentence += (
            " A random load will exceed its record's highest stress: give crack.peak_stress."
        )
    if any(each.acts_on == "stress" for each in study.uncertainties):
        uncertainty = (
            "An uncertainty on stress multiplies every stress, and so moves the threshold and the "
            "critical size too. A shared one is common to a part and all its replacements."
        )
    else:
        uncertainty = (
            "The stresses are taken as exact. An uncertainty on them can raise the probability "
            "many times over."
        )
    return [sentence, uncertainty]


def _past_assumptions(study: InspectionStudy) -> list[str]:
    count = len(study.past_inspections)
    found = f", and that {_counted(count)} found nothing" * bool(count)
    sentence = (
        f"Every probability is of fracture after {number(study.age, 6)} {study.time_unit}, given "
        f"that the part is intact then{found}. The intervals count from then."
    )
    return [sentence] * bool(study.age)


def _uncertainties_table(study: InspectionStudy) -> list[ResultTable]:
    rows = [
        (
            each.name,
            each.acts_on,
            FAMILY_NAME[each.family or "lognormal"],
            float(each.uncertainty().distribution().median()),
            each.cv,
            "all parts" if each.shared else "one part",
        )
        for each in study.uncertainties
    ]
    header = "Source", "Acts on", "Distribution", "Median (–)", "CV (–)", "Common to"
    return [ResultTable("Uncertainties", header, rows)] if rows else []


def _facts(study: InspectionStudy, outcome: InspectionOutcome) -> list[Fact | TargetFact]:
    risk, longest, unit = outcome.risk, outcome.longest, study.time_unit
    goal = f"a target of {number(study.target)}"
    if longest is None or longest.interval is None:
        interval = "none", f"meets {goal}"
    elif not longest.inspections.size:
        interval = "no need", f"to inspect, for {goal}"
    else:
        interval = _longest_as_text(outcome), f"{unit}, for {goal}"
    figure, words = figure_and_odds(risk.failure_probability)
    meets = risk.failure_probability <= study.target
    remark = f"{words}; {'meets' if meets else 'misses'} the target"
    fact = Fact("Probability of fracture", figure, remark)
    count, further = risk.inspections.size, "further " * bool(study.past_inspections)
    return [
        Fact("Longest inspection interval", *interval),
        TargetFact(fact, f"{words}; within the target only as computed") if meets else fact,
        Fact(f"Probability with no {further}inspection", *figure_and_odds(outcome.uninspected[-1])),
        Fact("Expected repairs", number(risk.expected_repairs), f"in {_counted(count)}"),
    ]


def _counted(count: int, noun: str = "inspection") -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _longest_as_text(outcome: InspectionOutcome) -> str:
    longest = outcome.longest
    assert longest is not None and longest.interval is not None
    # Where order matters, a rounding adds up over the service and moves the late inspections.
    digits = 6 if longest.in_order else 3
    return number(rounded_down(longest.interval / outcome.rate, digits), digits)


def rounded_down(value: float, digits: int) -> float:
    """Round down to so many digits, so that an interval as printed still meets the target."""
    step = 10.0 ** (np.floor(np.log10(value)) - digits + 1)
    return float(np.floor(value / step) * step)


def _model_table(outcome: InspectionOutcome) -> ResultTable:
    study, rate = outcome.study, outcome.rate
    length, time = study.length_unit, study.time_unit
    how = "as given" if study.least_life is not None else "matched to the final probability"
    at_one = ", with every uncertainty factor equal to one" * bool(study.uncertainties)
    rows = [
        (f"Peak stress, {outcome.peak.source}", outcome.peak.stress, study.unit),
        (f"Critical crack size{at_one}", outcome.critical_size, length),
        (f"Life of the median crack at the median rate{at_one}", outcome.median_life / rate, time),
        (f"Minimum life in Lukens' approximation, {how}", outcome.least_life / rate, time),
    ]
    if time != "cycles":
        whose = "as given" if study.cycles_per_unit else "from the load"
        rows.append((f"Cycle rate, {whose}", outcome.cycles_per_unit, f"1/{time}"))
    if study.age:
        label = "Probability of the observed service history, for a new part"
        rows.append((label, outcome.risk.past_probability, "–"))
    if outcome.fitted is not None:
        fit = outcome.fitted.fit
        rows += [
            ("Fitted median C", fit.coefficient, f"{length} a cycle, ΔK in {study.unit}√{length}"),
            ("Fitted Paris exponent m", fit.exponent, "–"),
            ("Fitted CV of C", fit.coefficient_cv, "–"),
            ("RMS error of the fitted crack sizes", 100 * fit.size_error, "%"),
        ]
    return ResultTable("The crack", ("Quantity", "Value", "Unit"), rows)
