"""Warnings of a B-life study: answers that rest on too little, and keys that have no effect."""

import math
from dataclasses import dataclass

import numpy as np

from fatiguekit import risk
from fatiguekit.check import Array
from fatiguekit.display import number
from fatiguekit.errors import DataWarning, RangeWarning, collect_warnings, warn
from fatiguekit.messages import Key, Option, Setting
from fatiguekit.risk.components import Disk
from fatiguekit.risk.curves import RandomCurves
from fatiguekit.risk.designs import Designs
from fatiguekit.risk.drivers import median
from fatiguekit.risk.duct import Duct
from fatiguekit.studies.risk.duct import DuctSection
from fatiguekit.studies.risk.lives import RankedLives
from fatiguekit.studies.risk.material import MaterialTestsSection
from fatiguekit.studies.risk.schema import RiskStudy, b_name
from fatiguekit.studies.risk.simulator import Simulator
from fatiguekit.studies.schema import TableFile
from fatiguekit.studies.sections.keys import warn_unused

_BELOW_TESTS, _BEYOND_TESTS = 10, 100
_JPL_KT = 2.18
_READER_KEYS = (
    "sheet", "decimal", "encoding", "column", "time_column",
    "stress_column", "cycles_column", "runout_column", "runout_mark",
)  # fmt: skip
_LOAD_SCALES = {
    **{f"{kind}_load": {kind} for kind in ("static", "random", "sine", "aero")},
    "static_accuracy": {"static"},
    "aero_accuracy": {"static", "aero"},
    "dynamic_accuracy": {"random", "sine"},
}
"""The kinds of load that each of these drivers of a duct scales."""


def check_median_part(simulator: Simulator) -> None:
    """Warn if the median part takes no damage, is far from the tests, or has a misread kt."""
    medians = {name: np.full(1, median(driver)) for name, driver in simulator.drivers.items()}
    material, tested = simulator.material, simulator.material.tested_cycles
    cycles = _damaging_life(simulator, medians)
    if math.isinf(cycles):
        gate = (" and ", Key("duct.gate_range")) if isinstance(simulator.model, Duct) else ""
        fault = "The median part takes no damage at all. Check its loads"
        warn(DataWarning, fault, gate, ".", code="no-damage")
    extended = material.exponents[-1].regression is None  # the user has given the far slope
    if 0 < cycles < tested.min() / _BELOW_TESTS or (
        tested.max() * _BEYOND_TESTS < cycles < math.inf and not extended
    ):
        warn(
            RangeWarning,
            f"The cycles that damage the median part have a life of {number(cycles, 2)}, but the "
            f"tests run from {number(tested.min())} to {number(tested.max())} cycles. The lives "
            "depend on a long extrapolation of the S-N curve.",
            code="extrapolated-curve",
            key="material",
        )
    kt = medians["kt"][0] if isinstance(simulator.model, Disk) and "kt" in medians else 1
    if kt != 1 and not math.isclose(kt, _JPL_KT):
        warn(
            DataWarning,
            "The driver kt divides the disk's stress, so a larger one gives a longer life. It is "
            f"the stress concentration of the notched specimens, {_JPL_KT} in the report. For a "
            "sharper notch in the disk, raise kd.",
            code="specimen-kt",
            key="drivers",
        )


def _damaging_life(simulator: Simulator, medians: dict[str, Array]) -> float:
    """The S-N life of the part's cycles, averaged by the damage that they do.

    With D the damage and n the cycles at each level, Σ D / Σ (D²/n) is that average. The second
    sum is the damage on a curve whose lives are squared.
    """
    curve = simulator.material.median_curves()
    squared_curve = _SquaredCurves(curve.exponent, curve.log_coefficient, curve)
    with collect_warnings():
        life, squared = (simulator.model.lives(medians, c)[0] for c in (curve, squared_curve))
    return float(squared / life) if 0 < life < math.inf else float(life)


@dataclass(frozen=True, eq=False)
class _SquaredCurves(RandomCurves):
    """S-N curves whose lives are the squares of those on the `plain` ones."""

    plain: RandomCurves

    def log_life(self, log_amplitude: Array) -> Array:
        return 2 * self.plain.log_life(log_amplitude)


def check_short_life(simulator: Simulator, life: float) -> None:
    """Warn of a stated life that is too short for the model to mean anything."""
    shortest, span = simulator.model.shortest_life
    if 0 < life < shortest:
        message = f"The B-life is shorter than {span}. Take it as no life at all."
        warn(RangeWarning, message, code="under-one-cycle")


def check_fit_uncertainty(study: RiskStudy, b_life: float, assured: float, drawn: Designs) -> None:
    """Warn if the fit's uncertainty, which only the `drawn` designs have, doubles a stated risk."""
    p, assurance, risks = study.target.probability, study.target.assurance, []
    with collect_warnings():
        after = drawn.update(study.experience.failures, study.experience.all_survivals)
    if 0 < b_life < math.inf and (real := after.failure_probability(b_life)) > 2 * p:
        risks.append(f"the risk at the {b_name(p)} life is {number(real, 2)}")
    if 0 < assured < math.inf and 1 - (real := after.assurance(assured, p)) > 2 * (1 - assurance):
        risks.append(f"the {100 * assurance:g} % assurance is only {100 * real:.3g} %")
    if risks:
        warn(
            DataWarning,
            "The S-N curve's level and scatter are taken as known, as in the report, though the "
            f"tests are few. With their uncertainty, {' and '.join(risks)}. ",
            ("Set ", Setting("material.fit_uncertainty", True), "."),
            code="fit-taken-as-exact",
        )


def check_tail(study: RiskStudy, prior: risk.LifeModel, lives: RankedLives) -> None:
    """Hold the fitted model to the lives at the one probability that its answers rest on."""
    p, name = study.target.probability, b_name(study.target.probability)
    if not lives.reaches(p):
        message = f"The lives do not reach {name}: the life model is extrapolated."
        warn(RangeWarning, message, code="extrapolated-tail")
    elif (fitted := prior.b_life(p)) > 1.25 * (found := lives.b_life(p)).high:
        warn(
            RangeWarning,
            f"The fitted tail puts {name} at {number(fitted)}, but the lives at "
            f"{number(found.life)}, so the updated lives are too long as well. Fit a span of "
            f"probabilities closer to {p:g}.",
            code="unconservative-tail",
        )


def warn_of_unused_keys(study: RiskStudy) -> None:
    """Name each key that is set, but has no effect beside the study's other keys."""
    file_tables: dict[str, TableFile | None] = {"lives": study.lives, "material": study.material}
    if study.material is not None:
        file_tables |= {f"material.related.{i}": t for i, t in enumerate(study.material.related)}
    if study.duct is not None:
        file_tables |= {f"duct.loads.{i}": t for i, t in enumerate(study.duct.loads)}
    for name, table in file_tables.items():
        if table is not None and table.file is None:
            keys = [key for key in _READER_KEYS if key in type(table).model_fields]
            warn_unused(table, name, keys, "without a file")
    for key, partner in (("test_length", "test_units"), ("test_units", "test_length")):
        if not getattr(study.experience, partner):
            reason = "without ", Key(f"experience.{partner}")
            warn_unused(study.experience, "experience", [key], reason)
    if study.target.life is None:
        warn_unused(study.target, "target", ["units"], ("without ", Key("target.life")))
    if study.material is not None:
        _warn_of_unused_simulation_keys(study, study.material)
    if study.duct is not None:
        _warn_of_unused_duct_keys(study, study.duct)
    if study.stress is not None and not study.stress.mean:
        for index, each in enumerate(study.stress.usage):
            warn_unused(each, f"stress.usage.{index}", ["mean"], ("without ", Key("stress.mean")))


def _warn_of_unused_simulation_keys(study: RiskStudy, material: MaterialTestsSection) -> None:
    assert study.simulation is not None and study.drivers is not None
    for index, each in enumerate(material.related):
        if each.is_fully_reversed:
            keys = "yield_strength", "ultimate_strength"
            warn_unused(each, f"material.related.{index}", keys, "on related tests at the ratio −1")
    has_a_mean = study.duct is not None or (study.stress is not None and study.stress.mean)
    if material.is_fully_reversed and not has_a_mean:
        warn_unused(material, "material", ["yield_strength"], "where no stress has a mean")
    if material.variation == "none":
        reason = "where ", Key("material.variation"), " is ", Option("material.variation", "none")
        warn_unused(study.simulation, "simulation", ["locations", "per_part"], reason)
    fixed = {name for name, given in study.drivers.items() if isinstance(given, int | float)}
    for key, constant in (("held", fixed), ("per_part", fixed | set(study.simulation.held))):
        if names := ", ".join(sorted(constant & set(getattr(study.simulation, key)))):
            wording = Key(f"simulation.{key}"), f" has no effect on what is fixed: {names}."
            warn(DataWarning, wording, code="unused-key", may_hide_risk=False)


def _warn_of_unused_duct_keys(study: RiskStudy, duct: DuctSection) -> None:
    if all(load.load_set is None for load in duct.loads):
        warn_unused(duct, "duct", ["damping", "clip", "seed"], "without a generated random load")
    if all(load.frequency_hz is None for load in duct.loads):
        warn_unused(duct, "duct", ["samples"], "without a generated load")
    kinds = {load.kind for load in duct.loads}
    unused = [name for name, scaled in _LOAD_SCALES.items() if kinds.isdisjoint(scaled)]
    if duct.wall != "worse":
        other = "inner" if duct.wall == "outer" else "outer"
        unused += [f"{name}_k_{other}" for name in ("weld", "notch", "hoop")]
    if names := ", ".join(name for name in unused if name in (study.drivers or {})):
        message = f"These drivers have no effect on the chosen wall under these loads: {names}."
        warn(DataWarning, message, code="unused-key", key="drivers", may_hide_risk=False)
