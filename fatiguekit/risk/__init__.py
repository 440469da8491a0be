"""Probabilistic failure assessment, after JPL Publication 92-15, volume II.

A few tests → an uncertain S-N curve (`fit_material`) → lives over uncertain drivers (`simulate`) →
an update by experience: Bayes' rule on the designs (`simulate_designs`), or the report's own, on a
distribution fitted to the shortest lives (`fit_tail`).
"""

from fatiguekit.risk.cluster import dask_executor
from fatiguekit.risk.components import ElbowDuct, ExchangerTube, disk_stress
from fatiguekit.risk.design_simulation import simulate_designs
from fatiguekit.risk.drivers import Beta, LoadFactor, LogUniform, Mixture, Normal, Uniform
from fatiguekit.risk.histories import Load, narrow_band_histories, sine_history
from fatiguekit.risk.importance import sensitivity
from fatiguekit.risk.life_model import LifeModel
from fatiguekit.risk.material import fit_material
from fatiguekit.risk.part import Condition, FactoredPart
from fatiguekit.risk.simulation import simulate
from fatiguekit.risk.specimens import Region, Specimens, StrainSpecimens
from fatiguekit.risk.strain import fit_strain_material
from fatiguekit.risk.tail import fit_tail, tail_slope

__all__ = [
    "Beta",
    "Condition",
    "ElbowDuct",
    "ExchangerTube",
    "FactoredPart",
    "LifeModel",
    "Load",
    "LoadFactor",
    "LogUniform",
    "Mixture",
    "Normal",
    "Region",
    "Specimens",
    "StrainSpecimens",
    "Uniform",
    "dask_executor",
    "disk_stress",
    "fit_material",
    "fit_strain_material",
    "fit_tail",
    "narrow_band_histories",
    "sensitivity",
    "simulate",
    "simulate_designs",
    "sine_history",
    "tail_slope",
]
