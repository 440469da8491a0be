"""Sample case 8 of Lukens (1983, appendix C), on which the explorer opens. Stresses are in ksi."""

import numpy as np

from fatiguekit.damage.spectral import spectral_damage_rate
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.mean_stress import MeanStressCorrection
from fatiguekit.reliability.distributions import weibull

SPECTRUM = Spectrum(np.array([30.0, 50, 80]), np.array([0, 0.16, 0]), unit="ksi")
MEAN_STRESS = 0.5
GOODMAN = MeanStressCorrection("goodman", 60.0)
COEFFICIENT = 30.0
"""The S-N coefficient, as an amplitude. The thesis has 60, as a range."""
CRITICAL = weibull(scale=0.9791, shape=1.3289)
CRITICAL_MEAN = float(CRITICAL.mean())
CRITICAL_CV = float(CRITICAL.std()) / CRITICAL_MEAN
CRITICAL_CV_AS_PROGRAMMED = 0.6712782
DAMAGE_CV = 0.8
CYCLES = 1e10
AS_PROGRAMMED = {"damage_cv": DAMAGE_CV, "critical_cv": CRITICAL_CV_AS_PROGRAMMED, "members": 1}
"""The settings of the thesis's log-normal results, for which its program took a wrong CV."""

EXPONENTS = (12.0, 12.5, 13.0, 13.5, 14.0)
PRINTED_LIFE_SECONDS = (1.7513195e8, 3.9704527e8, 8.9645123e8, 2.0165016e9, 4.5207894e9)
PRINTED_DAMAGE = (0.98248701, 0.43336336, 0.19194002, 0.085328408, 0.038060802)
PRINTED_SAFETY_FACTOR = (0.916464, 2.077734, 4.691120, 10.552331, 23.657243)
PRINTED_PROBABILITY = {
    "weibull": (0.518595, 0.272411, 0.114002, 0.042219, 0.015745),
    "lognormal": (0.511088, 0.197269, 0.042155, 0.004702, 0.000266),
}


def long_run_damage_rate(exponent: float) -> float:
    """Damage per second by Dirlik's method, which simulation confirms on this spectrum."""
    curve = SNCurve(COEFFICIENT, exponent)
    return float(spectral_damage_rate(SPECTRUM, curve, mean=MEAN_STRESS, correction=GOODMAN))
