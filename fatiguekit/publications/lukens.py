"""Sample case 8 of the 1983 thesis (its appendix C). Stresses are in ksi."""

import numpy as np

from fatiguekit.damage.spectral import spectral_damage_rate
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.mean_stress import MeanStressCorrection
from fatiguekit.publications import Comparison, Erratum
from fatiguekit.reliability.distributions import lognormal, weibull
from fatiguekit.reliability.interference import failure_probability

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

SPECTRUM = Spectrum(np.array([30.0, 50, 80]), np.array([0, 0.16, 0]), unit="ksi")
MEAN_STRESS = 0.5
GOODMAN = MeanStressCorrection("goodman", 60.0)
COEFFICIENT = 30.0
"""In amplitudes. The thesis has 60, in ranges."""
CRITICAL = weibull(scale=0.9791, shape=1.3289)
CRITICAL_MEAN = float(CRITICAL.mean())
CRITICAL_CV = float(CRITICAL.std()) / CRITICAL_MEAN
CRITICAL_CV_AS_PROGRAMMED = 0.6712782
DAMAGE_CV = 0.8
CYCLES = 1e10

EXPONENTS = (12.0, 12.5, 13.0, 13.5, 14.0)
PRINTED_LIFE_SECONDS = (1.7513195e8, 3.9704527e8, 8.9645123e8, 2.0165016e9, 4.5207894e9)
PRINTED_DAMAGE = (0.98248701, 0.43336336, 0.19194002, 0.085328408, 0.038060802)
PRINTED_SAFETY_FACTOR = (0.916464, 2.077734, 4.691120, 10.552331, 23.657243)
PRINTED_PROBABILITY = {
    "weibull": (0.518595, 0.272411, 0.114002, 0.042219, 0.015745),
    "lognormal": (0.511088, 0.197269, 0.042155, 0.004702, 0.000266),
}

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


def long_run_damage_rate(exponent: float) -> float:
    """Damage per second by Dirlik's method, which simulation confirms on this spectrum."""
    curve = SNCurve(COEFFICIENT, exponent)
    return float(spectral_damage_rate(SPECTRUM, curve, mean=MEAN_STRESS, correction=GOODMAN))


def comparisons() -> list[Comparison]:
    """The probabilities start from the printed damage, since its 2 s record is not in the text."""
    slip = "Erratum: a dropped square and root"
    rows = [
        Comparison("Irregularity factor", 0.935, SPECTRUM.irregularity, 5e-4 / 0.935),
        Comparison("Mean critical damage", 0.900414, CRITICAL_MEAN, 1e-6),
        Comparison("CV of the critical damage", 0.671, CRITICAL_CV, None, slip),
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
            Comparison(f"Log-normal P, β = {exponent:g}", printed_lognormal, right, None, slip),
        ]
    return rows
