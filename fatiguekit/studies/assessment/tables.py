"""An assessment's probabilities, as tables."""

import math
from typing import Any

import numpy as np

from fatiguekit.check import Array
from fatiguekit.display import FAMILY_NAME, ResultTable
from fatiguekit.reliability.structure import Reliability
from fatiguekit.studies.assessment.compute import AssessmentOutcome, OnCurve
from fatiguekit.studies.result import figure_and_odds, odds
from fatiguekit.studies.verdict import SMALLEST_SHOWN

_SPOTS_SHOWN = 20


def probabilities(outcome: AssessmentOutcome) -> ResultTable:
    """The damage and both probabilities, with a row for each exponent."""
    structure, rows = outcome.study.structure, []
    many = structure.members > 1 or outcome.inputs.has_spots
    header = ["β", "Damage", "Safety factor", *(f"P, {name}" for name in FAMILY_NAME.values())]
    header += [f"Bounds, {name}" for name in FAMILY_NAME.values() if many]
    for each in outcome.curves:
        both = each.by_family.values()
        rows.append(
            [
                each.curve.exponent,
                each.damage,
                safety_factor(outcome, each),
                *(_stated(found.failure_probability) for found in both),
                *(
                    " to ".join(figure_and_odds(end)[0] for end in found.bounds)
                    for found in both
                    if many
                ),
            ]
        )
    return ResultTable(f"After {structure.span(structure.service, 6)}", header, rows)


def safety_factor(outcome: AssessmentOutcome, on_curve: OnCurve) -> float:
    return outcome.inputs.critical.mean / on_curve.damage if on_curve.damage else math.inf


def target_words(on_curve: OnCurve) -> str:
    structure = on_curve.structure
    return odds(structure.target) + (" in any year" if structure.annual_risk else "")


def against_the_target(on_curve: OnCurve) -> ResultTable:
    """The result in the terms of design codes, and what would just meet the target."""
    both, held = list(on_curve.by_family.values()), list(on_curve.against_target.values())
    unit = on_curve.structure.service_unit
    rows: list[tuple[Any, ...]] = [
        ("Reliability index over the service", *(index_words(each) for each in both)),
        ("Design fatigue factor", *[1 / on_curve.damage if on_curve.damage else math.inf] * 2),
        ("Within the target, as computed", *("yes" if each.meets else "no" for each in held)),
        (f"Service life that meets the target ({unit})", *(each.service for each in held)),
        ("Factor on stress that meets the target", *(each.stress_scale for each in held)),
        (
            "Design fatigue factor that meets the target",
            *(each.design_fatigue_factor for each in held),
        ),
    ]
    if on_curve.structure.year is not None:
        last = (_stated(each.annual_probability()) for each in both)
        rows.insert(1, ("Annual probability in the last year", *last))
    title = f"Against a target of {target_words(on_curve)}"
    return ResultTable(
        title, ("Quantity", *(name[0].upper() + name[1:] for name in FAMILY_NAME.values())), rows
    )


def index_words(found: Reliability) -> str:
    if SMALLEST_SHOWN <= found.failure_probability <= 1 - SMALLEST_SHOWN:
        return f"{found.reliability_index:.2f}"
    return "above 7.9" if found.failure_probability < 0.5 else "below -7.9"


def importance(on_curve: OnCurve) -> list[ResultTable]:
    """The table of how much each source of uncertainty matters, if there are any."""
    weibull, lognormal = (on_curve.by_family[family] for family in FAMILY_NAME)
    base, moved = lognormal.failure_probability, lognormal.probability_if_weibull
    rows = [
        (
            name,
            weibull.importance.get(name),
            lognormal.importance.get(name),
            _stated(moved[name]) if name in moved else None,
            moved[name] / base if name in moved and base >= SMALLEST_SHOWN else None,
        )
        for name in {**lognormal.importance, **weibull.importance}
    ]
    header = (
        "Source",
        *(f"Importance, {name}" for name in FAMILY_NAME.values()),
        "Probability with only this source Weibull",
        "Ratio to the log-normal result",
    )
    return [ResultTable("Which assumption matters", header, rows)] if rows else []


def spot_shares(on_curve: OnCurve, family: str) -> Array:
    """Each hot spot's share of the members that are expected to fail."""
    expected = on_curve.by_family[family].spot_probabilities * on_curve.spots.counts
    return np.asarray(expected / (expected.sum() or 1))


def hot_spots(on_curve: OnCurve) -> ResultTable:
    spots, columns = on_curve.spots, []
    for family, found in on_curve.by_family.items():
        columns += [found.spot_probabilities, spot_shares(on_curve, family)]
    order = np.lexsort((-spots.factors, -columns[-1]))[:_SPOTS_SHOWN]
    rows = [
        (spots.names[i], spots.factors[i], int(spots.counts[i]), *(_stated(c[i]) for c in columns))
        for i in order
    ]
    header = [
        f"{what}, {name}"
        for name in FAMILY_NAME.values()
        for what in ("Probability per member", "Share of the risk")
    ]
    title = "Hot spots" + f": the {order.size} most critical of {spots.factors.size:,}" * (
        spots.factors.size > order.size
    )
    return ResultTable(title, ("Name", "Stress factor", "Count", *header), rows)


def _stated(probability: float) -> float | str:
    return probability if probability >= SMALLEST_SHOWN else figure_and_odds(probability)[0]


def lives(results: list[dict[str, Any]]) -> ResultTable:
    keys = "life_cycles", "life_seconds", "life_years"
    header = (
        "β",
        "Cycles",
        "Seconds",
        "Years",
        "Cycles, mean ignored",
        "Seconds, mean ignored",
        "Years, mean ignored",
    )
    rows = [
        [r["exponent"], *(r[k] for k in keys), *(r["without_mean"][k] for k in keys)]
        for r in results
    ]
    return ResultTable("Life to a Miner sum of one", header, rows)
