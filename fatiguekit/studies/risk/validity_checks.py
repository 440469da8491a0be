"""Where a B-life study's answers rest on less than they seem to."""

import math
from dataclasses import dataclass

import numpy as np

from fatiguekit import risk
from fatiguekit.check import Array
from fatiguekit.display import number
from fatiguekit.errors import DataWarning, RangeWarning, collect_warnings, warn
from fatiguekit.risk.curves import Curves
from fatiguekit.risk.designs import Designs
from fatiguekit.risk.disk import Disk
from fatiguekit.risk.drivers import median
from fatiguekit.risk.duct import Duct
from fatiguekit.studies.risk.lives import Lives
from fatiguekit.studies.risk.schema import RiskStudy, b_name
from fatiguekit.studies.risk.simulator import Simulator
from fatiguekit.studies.risk.updating import Stage, runs

_BELOW_TESTS, _BEYOND_TESTS = 10, 100
_REPORTS_KT = 2.18


def warn_of_the_component(simulator: Simulator) -> None:
    """Judge the part with the median drivers, on the median curve."""
    held = {name: np.full(1, median(driver)) for name, driver in simulator.drivers.items()}
    material, tested = simulator.material, simulator.material.tested_cycles
    cycles = _damaging_life(simulator, held)
    if math.isinf(cycles):
        cause = (
            "duct.gate_range, and the loads" if isinstance(simulator.model, Duct) else "its loads"
        )
        warn(DataWarning, f"The median part takes no damage at all. Check {cause}.")
    extended = material.exponents[-1].regression is None  # the user has given the far slope
    if 0 < cycles < tested.min() / _BELOW_TESTS or (
        tested.max() * _BEYOND_TESTS < cycles < math.inf and not extended
    ):
        warn(
            RangeWarning,
            f"The cycles that damage the median part have a life of {number(cycles, 2)}, but the "
            f"tests run from {number(tested.min())} to {number(tested.max())} cycles. The lives "
            "depend on a long extrapolation of the S-N curve.",
        )
    kt = held["kt"][0] if isinstance(simulator.model, Disk) and "kt" in held else 1
    if kt != 1 and not math.isclose(kt, _REPORTS_KT):
        warn(
            DataWarning,
            "drivers.kt divides the disk's stress, so a larger one gives a longer life. It is the "
            f"stress concentration of the notched specimens, {_REPORTS_KT} in the report. For a "
            "sharper notch in the disk, raise kd.",
        )


def _damaging_life(simulator: Simulator, held: dict[str, Array]) -> float:
    """The S-N life of the part's cycles, averaged by the damage that they do.

    With D the damage and n the cycles at each level, Σ D / Σ (D²/n) is that average. The second
    sum is the damage on a curve whose lives are squared.
    """
    curve = simulator.material.median_curves()
    with collect_warnings():
        life, squared = (simulator.model.lives(held, c)[0] for c in (curve, _Squared.of(curve)))
    return float(squared / life) if 0 < life < math.inf else float(life)


@dataclass(frozen=True, eq=False)
class _Squared(Curves):
    plain: Curves

    @classmethod
    def of(cls, plain: Curves) -> "_Squared":
        return cls(plain.exponent, plain.log_coefficient, plain)

    def log_life(self, log_amplitude: Array) -> Array:
        return 2 * self.plain.log_life(log_amplitude)


def warn_of_a_short_b_life(simulator: Simulator, stage: Stage) -> None:
    shortest, span = simulator.model.shortest_life
    if 0 < min(stage.b_life, stage.assured_life) < shortest:
        warn(RangeWarning, f"The B-life is shorter than {span}. Take it as no life at all.")


def warn_of_the_fits_uncertainty(study: RiskStudy, stated: Stage, drawn: Designs) -> None:
    """`drawn` are the designs with K and β0 drawn too, which the study leaves out."""
    p, assurance, risks = study.target.probability, study.target.assurance, []
    with collect_warnings():
        after = drawn.update(*runs(study.experience))
    if 0 < stated.b_life < math.inf and (real := after.failure_probability(stated.b_life)) > 2 * p:
        risks.append(f"the risk at the {b_name(p)} life is {number(real, 2)}")
    if 0 < stated.assured_life < math.inf:
        held = after.assurance(stated.assured_life, p)
        if 1 - held > 2 * (1 - assurance):
            risks.append(f"the {100 * assurance:g} % assurance is only {100 * held:.3g} %")
    if risks:
        warn(
            DataWarning,
            "The S-N curve's level and scatter are taken as known, as in the report, though the "
            f"tests are few. With their uncertainty, {' and '.join(risks)}. Set "
            "material.fit_uncertainty = true.",
        )


def warn_of_the_tail(study: RiskStudy, prior: risk.LifeModel, lives: Lives) -> None:
    """Hold the fitted model to the lives at the one probability that its answers rest on."""
    p, name = study.target.probability, b_name(study.target.probability)
    if not lives.reaches(p):
        warn(RangeWarning, f"The lives do not reach {name}: the life model is extrapolated.")
    elif (fitted := prior.b_life(p)) > 1.25 * (found := lives.b_life(p)).high:
        warn(
            RangeWarning,
            f"The fitted tail puts {name} at {number(fitted)}, but the lives at "
            f"{number(found.life)}, so the updated lives are too long as well. Fit a span of "
            f"probabilities closer to {p:g}.",
        )
