"""The keys of a B-life study that have no effect beside its other keys."""

from collections.abc import Iterator

import numpy as np

from fatiguekit.errors import DataWarning, warn
from fatiguekit.studies.risk.duct import DuctSection
from fatiguekit.studies.risk.material import MaterialSection
from fatiguekit.studies.risk.schema import RiskStudy
from fatiguekit.studies.schema import TableFile
from fatiguekit.studies.sections.keys import warn_unused

_READER_KEYS = (
    "sheet", "decimal", "encoding", "column", "time_column",
    "stress_column", "cycles_column", "runout_column", "runout_mark",
)  # fmt: skip


def warn_of_unused_keys(study: RiskStudy) -> None:
    for name, table in _file_tables(study):
        if table.file is None:
            keys = [key for key in _READER_KEYS if key in type(table).model_fields]
            warn_unused(table, name, keys, "without a file")
    experience = study.experience
    if not experience.test_units:
        warn_unused(experience, "experience", ["test_length"], "without test_units")
    if not experience.test_length:
        warn_unused(experience, "experience", ["test_units"], "without test_length")
    if study.target.life is None:
        warn_unused(study.target, "target", ["units"], "without target.life")
    if study.material is not None:
        _material(study, study.material)
        _drivers(study)
    if study.duct is not None:
        _duct(study, study.duct)
    if study.stress is not None and not study.stress.mean:
        for index, each in enumerate(study.stress.usage):
            warn_unused(each, f"stress.usage[{index}]", ["mean"], "without stress.mean")


def _file_tables(study: RiskStudy) -> Iterator[tuple[str, TableFile]]:
    if study.lives is not None:
        yield "lives", study.lives
    if study.material is not None:
        yield "material", study.material
        yield from ((f"material.related[{i}]", t) for i, t in enumerate(study.material.related))
    if study.duct is not None:
        yield from ((f"duct.loads[{i}]", t) for i, t in enumerate(study.duct.loads))


def _material(study: RiskStudy, material: MaterialSection) -> None:
    assert study.simulation is not None
    reason = "on tests at the ratio −1"
    for index, each in enumerate(material.related):
        if np.all(np.equal(each.ratio, -1)):
            keys = "yield_strength", "ultimate_strength"
            warn_unused(each, f"material.related[{index}]", keys, reason)
    relaxes = study.component == "elbow" or (study.stress is not None and study.stress.mean)
    if np.all(np.equal(material.ratio, -1)) and not relaxes and study.component != "exchanger":
        warn_unused(material, "material", ["yield_strength"], "where no stress has a mean")
    if material.variation == "none":
        keys = "locations", "per_part"
        warn_unused(study.simulation, "simulation", keys, 'with material.variation = "none"')


def _drivers(study: RiskStudy) -> None:
    assert study.simulation is not None and study.drivers is not None
    fixed = {name for name, given in study.drivers.items() if isinstance(given, int | float)}
    held = set(study.simulation.held)
    for key, idle in (("held", fixed), ("per_part", fixed | held)):
        if names := sorted(idle & set(getattr(study.simulation, key))):
            message = f"simulation.{key} has no effect on what is fixed: {', '.join(names)}."
            warn(DataWarning, message)


def _duct(study: RiskStudy, duct: DuctSection) -> None:
    if all(load.load_set is None for load in duct.loads):
        warn_unused(duct, "duct", ["damping", "clip", "seed"], "without a generated random load")
    if all(load.frequency_hz is None for load in duct.loads):
        warn_unused(duct, "duct", ["samples"], "without a generated load")
    kinds, idle = {load.kind for load in duct.loads}, []
    idle += [f"{kind}_load" for kind in ("static", "random", "sine", "aero") if kind not in kinds]
    for name, scaled in (
        ("static_accuracy", {"static"}),
        ("aero_accuracy", {"static", "aero"}),
        ("dynamic_accuracy", {"random", "sine"}),
    ):
        idle += [] if scaled & kinds else [name]
    if duct.wall != "worse":
        other = "inner" if duct.wall == "outer" else "outer"
        idle += [f"{name}_k_{other}" for name in ("weld", "notch", "hoop")]
    if given := [f"drivers.{name}" for name in idle if name in (study.drivers or {})]:
        verb = "has" if len(given) == 1 else "have"
        warn(
            DataWarning,
            f"{', '.join(given)} {verb} no effect on the chosen wall under these loads.",
        )
