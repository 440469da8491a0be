"""The AHS round robin under severe usage, as Benton (2009) solves it. Loads are in psi."""

from dataclasses import replace
from typing import NamedTuple

from scipy import stats

from fatiguekit.publications import Comparison, Erratum
from fatiguekit.reliability import retirement
from fatiguekit.reliability.retirement import Part, Usage, WeibullLoad

__all__ = ["CRITICAL_LIMITS", "ERRATA", "PART", "TABLE_3", "USAGE", "comparisons"]

SOURCE = "Benton (2009): retirement life under a usage spectrum"


class LoadRow(NamedTuple):
    """A row of Table 3. Its two terms are the damage per cycle at the two critical limits."""

    peak: float
    share: float
    characteristic: float
    first_term: float
    second_term: float


TABLE_3 = (
    LoadRow(2300, 0.0005, 1748.244161, 4.05357e-09, 4.38198e-09),
    LoadRow(1840, 0.0015, 1398.595329, 6.35026e-09, 6.91793e-09),
    LoadRow(1750, 0.002, 1330.185775, 7.24786e-09, 7.91307e-09),
    LoadRow(1400, 0.006, 1064.148620, 1.02836e-08, 1.1371e-08),
    LoadRow(1380, 0.002, 1048.946497, 3.25376e-09, 3.60151e-09),
    LoadRow(1300, 0.004, 988.1380042, 5.2097e-09, 5.79323e-09),
    LoadRow(1050, 0.008, 798.1114649, 4.25611e-09, 4.84123e-09),
    LoadRow(1040, 0.012, 790.5104034, 6.10539e-09, 6.95383e-09),
    LoadRow(920, 0.0025, 699.2976645, 6.85982e-10, 7.97e-10),
    LoadRow(900, 0.007, 684.0955414, 1.70205e-09, 1.98601e-09),
    LoadRow(780, 0.016, 592.8828025, 1.60466e-09, 1.93976e-09),
    LoadRow(720, 0.021, 547.2764331, 1.16749e-09, 1.45032e-09),
    LoadRow(700, 0.01, 532.0743100, 4.42485e-10, 5.55927e-10),
    LoadRow(600, 0.011, 456.0636942, 1.08423e-10, 1.48123e-10),
    LoadRow(540, 0.028, 410.4573248, 7.03321e-11, 1.04956e-10),
    LoadRow(520, 0.02, 395.2552017, 2.80292e-11, 4.35566e-11),
    LoadRow(500, 0.0255, 380.0530785, 1.82632e-11, 2.97868e-11),
    LoadRow(480, 0.033, 364.8509554, 1.08357e-11, 1.87341e-11),
    LoadRow(460, 0.0035, 349.6488323, 4.60028e-13, 8.5383e-13),
    LoadRow(400, 0.0765, 304.0424628, 1.8602e-13, 4.81449e-13),
    LoadRow(360, 0.035, 273.6382165, 9.85589e-16, 3.80627e-15),
    LoadRow(360, 0.044, 273.6382165, 1.23903e-15, 4.78503e-15),
    LoadRow(350, 0.014, 266.0371550, 8.88978e-17, 3.94136e-16),
    LoadRow(300, 0.102, 228.0318471, 7.1562e-21, 9.52183e-20),
    LoadRow(260, 0.028, 197.6276008, 0, -2.67655e-24),
    LoadRow(240, 0.055, 182.4254777, 0, 0),
    LoadRow(200, 0.1275, 152.0212314, 0, 0),
    LoadRow(180, 0.049, 136.8191083, 0, 0),
    LoadRow(120, 0.077, 91.21273885, 0, 0),
    LoadRow(100, 0.1785, 76.01061571, 0, 0),
)
CRITICAL_LIMITS = (538.4492308, 523.4949291)
PRINTED_RELIABILITY = (0.999998039, 0.999999056)
PRINTED_DAMAGE = (5.25995e-08, 5.88493e-08)
PRINTED_CYCLES = (1.901160e07, 1.699255e07)
PRINTED_HOURS = (1056.199992, 944.0307599)

PART = Part(coefficient=640_000, exponent=2, threshold=0.92, endurance_limit=stats.norm(1000, 100))
AS_TABULATED = replace(PART, coefficient=PART.coefficient * PART.threshold)
"""The part whose equation 12 gives the numbers of Table 3: k = 588,800."""
USAGE = Usage(
    [WeibullLoad.from_peak(row.peak, slope=4) for row in TABLE_3],
    [row.share for row in TABLE_3],
    cycles_per_hour=300 * 60,
    unit="psi",
)

ERRATA = [
    Erratum(
        "Table 3: lives of 1056.2 h and 944.03 h, with k = 640,000",
        "1148.04 h and 1026.12 h at the same reliabilities",
        "Every term of the table is that of its equation 12 divided by α = 0.92, so the table "
        "follows from k = 588,800. A cycle-by-cycle simulation agrees with the equation.",
    ),
    Erratum(
        "b(2.4370, 2, 4) = −3.9493e-16",
        "2.6997e-19",
        "Its binomial sum cancels, as its footnote suspects. The terms of the loads from 600 psi "
        "down lose digits too, which does not touch the life.",
    ),
    Erratum(
        "Figure 11 has mild, moderate and severe usage",
        "Severe usage only",
        "The other two spectra are not in the paper.",
    ),
]


def comparisons() -> list[Comparison]:
    """The totals of both columns of Table 3. The tests hold its single terms.

    >>> row = comparisons()[0]
    >>> row.quantity, row.printed, round(row.computed, 9)
    ('Reliability, E = 538.45', 0.999998039, 0.999998039)
    """
    rows, tabulated = [], "With k = 588,800"
    for column, limit in enumerate(CRITICAL_LIMITS):
        at, hours = f"E = {limit:.2f}", PRINTED_HOURS[column]
        reliability = float(PART.endurance_limit.sf(limit))
        damage = float(retirement.damage_per_cycle(AS_TABULATED, USAGE, limit).sum())
        rows += [
            Comparison(f"Reliability, {at}", PRINTED_RELIABILITY[column], reliability, 5e-10),
            Comparison(f"Damage per cycle, {at}", PRINTED_DAMAGE[column], damage, 1e-6, tabulated),
            Comparison(f"Cycles, {at}", PRINTED_CYCLES[column], 1 / damage, 3e-7, tabulated),
            Comparison(
                f"Life as tabulated, {at}, h",
                hours,
                retirement.retirement_life(AS_TABULATED, USAGE, reliability),
                1e-7,
                tabulated,
            ),
            Comparison(
                f"Life by equation 12, {at}, h",
                hours,
                retirement.retirement_life(PART, USAGE, reliability),
                None,
                "Erratum: a factor of 0.92",
            ),
        ]
    allocated = retirement.allocated_life(AS_TABULATED, USAGE, 1e-7, 100)
    return [
        *rows,
        Comparison(
            "Life allowed to 1 of 100 parts, h", PRINTED_HOURS[1], allocated, 1e-7, tabulated
        ),
        Comparison(
            "b(2.4370, 2, 4)",
            -3.9493e-16,
            retirement.b_function(2.4370, 2, 4),
            None,
            "Erratum: cancellation",
        ),
    ]
