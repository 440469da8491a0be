"""Sample case 8 of the 1983 thesis (its appendix C). The explorer holds its inputs."""

from fatiguekit.publications import Comparison, Erratum
from fatiguekit.reliability.distributions import lognormal, weibull
from fatiguekit.reliability.interference import failure_probability
from fatiguekit.studies.explorer.thesis import (
    CRITICAL,
    CRITICAL_CV,
    CRITICAL_CV_AS_PROGRAMMED,
    CRITICAL_MEAN,
    DAMAGE_CV,
    EXPONENTS,
    PRINTED_DAMAGE,
    PRINTED_LIFE_SECONDS,
    PRINTED_PROBABILITY,
    PRINTED_SAFETY_FACTOR,
    SPECTRUM,
    long_run_damage_rate,
)

__all__ = [
    "CRITICAL_CV_AS_PROGRAMMED",
    "ERRATA",
    "EXPONENTS",
    "PRINTED_DAMAGE",
    "PRINTED_LIFE_SECONDS",
    "PRINTED_PROBABILITY",
    "PRINTED_SAFETY_FACTOR",
    "comparisons",
]

SOURCE = "Lukens (1983): from random stress to probability of failure"

ERRATA = [
    Erratum(
        "The critical damage has CV 0.671 and standard deviation 0.478",
        "0.7599 and 0.6842",
        "Its program drops a square and a root. Its log-normal probabilities rest on that CV: with "
        "the right one, the probability at β = 14 doubles.",
    ),
    Erratum(
        "Weibull probability 0.015745 at β = 14",
        "0.014844",
        "A 50-point rule on an interval that is cut short. The other four are within 0.5 %.",
    ),
    Erratum(
        "Life 1.75e8 s at β = 12",
        "5.0e7 s",
        "It counts one record of 2 s, too short to hold the rare peaks that do the damage, and "
        "samples it at 500 Hz, which clips the peaks.",
    ),
    Erratum(
        "S is a stress range, and the S-N coefficient 60 ksi",
        "S is an amplitude, and the coefficient 30 ksi",
        "A convention only: it is the same curve.",
    ),
    Erratum(
        "Equations 2.11, 3.11, 3.14, 4.10 and 4.11",
        "The textbook forms",
        "Missing roots and signs.",
    ),
]


def comparisons() -> list[Comparison]:
    """The thesis's figures beside those computed here.

    The probabilities start from the printed damage, since its 2 s record is not in the text.

    >>> row = comparisons()[0]
    >>> row.quantity, row.printed, round(row.computed, 3)
    ('Irregularity factor', 0.935, 0.935)
    """
    erratum = "Erratum: a dropped square and root"
    rows = [
        Comparison("Irregularity factor", 0.935, SPECTRUM.irregularity, 5e-4 / 0.935),
        Comparison("Mean critical damage", 0.900414, CRITICAL_MEAN, 1e-6),
        Comparison("CV of the critical damage", 0.671, CRITICAL_CV, None, erratum),
        Comparison(
            "Life at β = 12, s",
            PRINTED_LIFE_SECONDS[0],
            1 / long_run_damage_rate(12),
            None,
            "Erratum: one record of 2 s",
        ),
    ]
    for index, (exponent, damage) in enumerate(zip(EXPONENTS, PRINTED_DAMAGE, strict=True)):
        printed_weibull, printed_lognormal = (p[index] for p in PRINTED_PROBABILITY.values())
        as_programmed, right = failure_probability(
            lognormal(mean=damage, cv=DAMAGE_CV),
            lognormal(mean=CRITICAL_MEAN, cv=[CRITICAL_CV_AS_PROGRAMMED, CRITICAL_CV]),
        )
        rows += [
            Comparison(
                f"Weibull P, β = {exponent:g}",
                printed_weibull,
                failure_probability(weibull(mean=damage, cv=DAMAGE_CV), CRITICAL),
                None if exponent == 14 else 0.005,
                "Erratum: a cut-off integral" if exponent == 14 else "Its 50-point rule",
            ),
            Comparison(
                f"Log-normal P with its CV, β = {exponent:g}",
                printed_lognormal,
                as_programmed,
                5e-7 / printed_lognormal,
            ),
            Comparison(f"Log-normal P, β = {exponent:g}", printed_lognormal, right, None, erratum),
        ]
    return rows
