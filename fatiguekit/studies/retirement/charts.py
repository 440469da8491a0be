"""Retirement: failure probability against hours, and the conditions that do the damage."""

import math

import numpy as np

from fatiguekit.plots.chart import Axis, Bars, Chart, Layer, Line, Notes, Points, Rule
from fatiguekit.plots.theme import GREY, GUIDE, RED, SERIES, Style
from fatiguekit.studies.retirement.compute import USUAL_PARTS, RetirementOutcome

PART, ALLOCATION = SERIES[:2]


def charts(outcome: RetirementOutcome) -> dict[str, Chart]:
    return {"probability": _failure_chart(outcome), "damage": _damage_chart(outcome)}


def _failure_chart(outcome: RetirementOutcome) -> Chart:
    study, life, allowed = outcome.study, outcome.life_hours, outcome.allocated_hours or np.nan
    rate, risk = study.system_rate / study.critical_parts, 1 - study.reliability
    real, shorter = outcome.scattered or (np.nan, np.nan)
    ends = np.array(_hours_shown([life, allowed, shorter]))
    least = np.nanmin([1e-10, risk / 10, rate * allowed / 10])
    bottom = 10.0 ** math.floor(math.log10(max(least, 1e-15)))
    usual = study.system_rate / np.array(USUAL_PARTS)
    layers: dict[str, Layer] = {
        "risk": Rule("y", risk, style=GUIDE.but(dash="solid", width=1)),
        "usual": Line(
            np.tile([*ends, np.nan], usual.size),
            np.outer(usual, [*ends, np.nan]).ravel(),
            style=GUIDE,
        ),
        "usual_names": Notes(
            ends[1], usual * ends[1], [f"{parts:,} " for parts in USUAL_PARTS], "right"
        ),
        "curve": Line(outcome.hours, outcome.probability, label="The part", style=PART),
        "allocation": Line(
            ends, rate * ends, label=f"Allocated to 1 of {study.critical_parts:,}", style=ALLOCATION
        ),
        "life": Points(life, risk, label="Retirement life", style=PART.but(size=11)),
        "scattered": Points(
            [shorter or np.nan, life], [risk, real], style=Style(RED, marker="diamond", size=12)
        ),
        "allowed": Points(
            allowed, rate * allowed, label="Allocated life", style=ALLOCATION.but(size=10)
        ),
    }
    return Chart(
        "Failure probability against hours",
        Axis("Life (h)", True, (float(ends[0]), float(ends[1]))),
        Axis("Probability of failure (–)", True, (bottom, 2.0)),
        layers,
        "The horizontal line is the target reliability. The sloping lines allocate the system's "
        "failure rate to 10, 100 or 1,000 parts. The allocated life is where the curve crosses "
        "the line for your number of parts."
        + " The curve takes the mean damage; the red marks include the loads' scatter."
        * (outcome.scattered is not None),
        height=400,
    )


def _hours_shown(lives: list[float]) -> tuple[float, float]:
    """The ends of the life axis: 10 h to 1e6 h unless a life needs more, so it stays in a drag."""
    decades = [math.log10(life) for life in lives if 1e-30 < life < 1e30]
    low = min([1.0, *(math.floor(decade - 0.3) for decade in decades)])
    high = max([6.0, *(math.ceil(decade + 1) for decade in decades)])
    return 10.0**low, 10.0**high


def _damage_chart(outcome: RetirementOutcome) -> Chart:
    cycles, damage = 100 * outcome.usage.shares, 100 * outcome.critical.damage_shares
    row = np.arange(1, cycles.size + 1)
    step = next(step for step in (1, 2, 5, 10, 20, 50, 100) if row.size <= 12 * step)
    ticks = {float(at): str(at) for at in row if at % step == 0 or at == 1}
    top = 5.0 * math.ceil(1.05 * max(cycles.max(), damage.max()) / 5)
    return Chart(
        "Which conditions do the damage",
        Axis("Condition (row of the table)", limits=(0.3, row.size + 0.7), ticks=ticks),
        Axis("Share (%)", limits=(0.0, top)),
        {
            "damage": Bars(row - 0.42, row, 0, damage, label="Of the damage", style=Style(RED)),
            "cycles": Bars(row, row + 0.42, 0, cycles, label="Of the cycles", style=Style(GREY)),
        },
        "The shares are for a part with the critical endurance limit. The most frequent condition "
        "need not be the most damaging.",
        height=400,
    )
