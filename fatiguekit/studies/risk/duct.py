"""The `[duct]` table of a B-life study."""

import re
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from fatiguekit import limits, risk, units
from fatiguekit.damage.record import record_damage
from fatiguekit.errors import DataWarning, InputError, collect_warnings, report, warn
from fatiguekit.files.history import read_history
from fatiguekit.loads.history import History
from fatiguekit.material.curve import SNCurve
from fatiguekit.risk.duct import Duct, Wall
from fatiguekit.risk.histories import FORCES, Kind
from fatiguekit.studies.context import Context
from fatiguekit.studies.risk.drivers import Value
from fatiguekit.studies.risk.material import MaterialSection, ReadAs
from fatiguekit.studies.schema import (
    Column,
    NonNegative,
    Probability,
    Section,
    Seed,
    Size,
    TableFile,
)
from fatiguekit.studies.sections.keys import exactly_one, reader_options

Rows = Annotated[
    list[Annotated[list[Size], Field(min_length=2, max_length=2)]], Field(max_length=1000)
]
_FORCE_UNITS = {"MPa": ("n", "nmm"), "Pa": ("n", "nm"), "psi": ("lb", "lbf", "lbin", "lbfin")}
"""The forces and moments that go with each unit of stress."""


class LoadSection(TableFile):
    """A dynamic load's history is typed as `values`, read from a `file`, or generated."""

    kind: Kind
    axial: Value = 0.0
    torque: Value = 0.0
    moment_y: Value = 0.0
    moment_z: Value = 0.0
    shear_y: Value = 0.0
    shear_z: Value = 0.0
    values: list[Value] | None = None
    column: Column | None = None
    time_column: Column | None = None
    frequency_hz: Size | None = None
    phase_degrees: Value | None = None
    load_set: Annotated[int, Field(ge=0, le=1000)] | None = None

    @model_validator(mode="after")
    def _has_one_history(self) -> Self:
        if self.kind != "static":
            exactly_one(self, "values", "file", "frequency_hz")
        elif any(given is not None for given in (self.values, self.file, self.frequency_hz)):
            raise ValueError("a static load has no history.")
        sine, generated = self.kind == "sine", self.frequency_hz is not None
        if self.phase_degrees is not None and not (generated and sine):
            raise ValueError('phase_degrees goes with kind = "sine" and frequency_hz.')
        if (self.load_set is not None) != (generated and not sine):
            raise ValueError("a generated random or aero load, and no other, has a load_set.")
        return self


class DuctSection(Section):
    wall: Wall = "worse"
    period_s: Size | None = None
    gate_range: NonNegative = 0.0
    offset_table: Rows
    neuber_table: Rows | None = None
    sample_rate_hz: Size | None = None
    samples: Annotated[int, Field(ge=2, le=limits.HISTORY_SAMPLES)] | None = None
    damping: Probability | None = None
    clip: Size | None = None
    seed: Seed = 0
    loads: Annotated[list[LoadSection], Field(max_length=200)]

    def build(
        self,
        context: Context,
        component: str,
        material: MaterialSection,
        unit: str,
        exponent: float,
        told: ReadAs,
    ) -> Duct:
        """What was understood of each file is added to `told`."""
        loads, histories = [], []
        for index, each in enumerate(self.loads):
            context.progress(index / len(self.loads), "Preparing the reference histories")
            history = None if each.kind == "static" else self._history(context, each)
            loads.append(risk.Load(each.kind, history, *(getattr(each, key) for key in FORCES)))
            if history is not None:
                histories.append(history)
                remedy = "Shorten the histories, or call simulate from Python."
                limits.refuse_above(
                    limits.HISTORY_SAMPLES, len(history), "Samples in a history", remedy
                )
                total = sum(map(len, histories))
                limits.refuse_above(limits.SERVED_SAMPLES, total, "Samples in all loads", remedy)
                if each.file is not None:
                    told[f"the history of load {index + 1}"] = history.read_as
                    _warn_of_unit(each, history, unit)
                    _warn_of_record(each, history, exponent)
        timed = [history.duration_s for history in histories if history.sample_rate_hz]
        period = self.period_s or next(iter(timed), None)
        shared: dict[str, Any] = {
            "loads": loads,
            "period_s": _needed("duct.period_s", period),
            "ultimate_strength": _needed("material.ultimate_strength", material.ultimate_strength),
            "offset_table": self.offset_table,
            "wall": self.wall,
            "gate_range": self.gate_range,
        }
        if component == "exchanger":
            table = _needed("duct.neuber_table", self.neuber_table)
            return risk.ExchangerTube(**shared, neuber_table=table)
        if self.neuber_table is not None:
            raise InputError(
                "duct.neuber_table is for the exchanger. The elbow uses yield_strength."
            )
        strength = _needed("material.yield_strength", material.yield_strength)
        return risk.ElbowDuct(**shared, yield_strength=strength)

    def _history(self, context: Context, load: LoadSection) -> History:
        if load.file is not None:
            options = reader_options(load, "column", "time_column")
            return read_history(
                context.file(load.file), sample_rate_hz=self.sample_rate_hz, **options
            )
        if load.frequency_hz is None:
            return History(np.array(load.values), self.sample_rate_hz)
        sampling = {
            "sample_rate_hz": _needed("duct.sample_rate_hz", self.sample_rate_hz),
            "samples": _needed("duct.samples", self.samples),
        }
        if load.load_set is None:
            phase = load.phase_degrees or 0.0
            return risk.sine_history(load.frequency_hz, phase_degrees=phase, **sampling)
        return risk.narrow_band_histories(
            load.frequency_hz,
            damping=_needed("duct.damping", self.damping),
            clip=self.clip,
            seed=np.random.default_rng([self.seed, load.load_set]),
            **sampling,
        )[0]


def _needed(key: str, value: Any) -> Any:
    if value is None:
        raise InputError(f"{key} is missing, and this duct needs it.")
    return value


def _warn_of_unit(load: LoadSection, history: History, unit: str) -> None:
    """A history is a plain multiplier, and the study has no unit of force to convert it to."""
    alike = [
        each for stress, each in _FORCE_UNITS.items() if units.stress_factor(stress, unit) == 1
    ]
    if history.unit and re.sub(r"[·*.-]", "", units.spelling(history.unit)) not in sum(alike, ()):
        warn(
            DataWarning,
            f"{load.file} is in {history.unit}. Its values multiply the load's forces as they "
            f"stand, so those must turn them into the forces that go with {unit}.",
        )


def _warn_of_record(load: LoadSection, history: History, exponent: float) -> None:
    """Judge a measured history as an assessment does: is it too short, or too coarse?"""
    size = float(np.ptp(history.values)) or 1.0
    with collect_warnings() as found:
        record_damage(history, SNCurve(size, min(max(exponent, 1), 30)), residue="repeat")
    for warning in found:
        report(warning.prefixed(f"{load.file}: "))
