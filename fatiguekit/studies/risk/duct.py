"""The `[duct]` table of a B-life study."""

import re
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from fatiguekit import limits, risk, units
from fatiguekit.damage.record import record_damage
from fatiguekit.errors import DataWarning, InputError, concerning, warn
from fatiguekit.files.history import read_history
from fatiguekit.loads.history import History
from fatiguekit.material.curve import SNCurve
from fatiguekit.messages import Key
from fatiguekit.risk.duct import Duct, Wall
from fatiguekit.risk.histories import FORCES, Kind
from fatiguekit.studies import schema
from fatiguekit.studies.context import Context
from fatiguekit.studies.risk.material import MaterialTestsSection, ReadAs
from fatiguekit.studies.schema import (
    STRESS,
    Column,
    NonNegative,
    Probability,
    Section,
    Seed,
    Signed,
    Size,
    TableFile,
    declare,
)
from fatiguekit.studies.sections.keys import exactly_one, reader_options

Pair = Annotated[list[Size], Field(min_length=2, max_length=2)]
Pairs = Annotated[list[Pair], Field(max_length=1000)]
_FORCE_UNITS = {"MPa": ("n", "nmm"), "Pa": ("n", "nm"), "psi": ("lb", "lbf", "lbin", "lbfin")}
"""The forces and moments that go with each unit of stress."""


class DuctLoadSection(TableFile):
    """One load on a duct. A dynamic one's history is typed, read from a file, or generated."""

    kind: Kind = declare("Kind of load", "It says which drivers scale the load.")
    axial: Signed = declare("Axial force", "A history multiplies all six forces.", 0.0)
    torque: Signed = declare("Torque", "About the duct's axis.", 0.0)
    moment_y: Signed = declare("Moment y", "Bending about the y axis.", 0.0)
    moment_z: Signed = declare("Moment z", "Bending about the z axis.", 0.0)
    shear_y: Signed = declare("Shear y", "The force along the y axis.", 0.0)
    shear_z: Signed = declare("Shear z", "The force along the z axis.", 0.0)
    values: list[Signed] | None = declare("History", "Typed, in place of a file.", None)
    column: Column | None = schema.column("the load")
    time_column: Column | None = schema.column("time")
    frequency_hz: Size | None = declare("Frequency", "Generates the history.", None, unit="Hz")
    phase_degrees: Signed | None = declare("Phase", "For a generated sine.", None, unit="degrees")
    load_set: Annotated[int, Field(ge=0, le=1000)] | None = declare(
        "Load set", "Generated random loads need one. Those of a set share their draws.", None
    )

    @model_validator(mode="after")
    def _has_one_history(self) -> Self:
        if self.kind != "static":
            exactly_one(self, "values", "file", "frequency_hz")
        elif any(given is not None for given in (self.values, self.file, self.frequency_hz)):
            raise InputError("A static load has no history.", code="conflicting-keys", key="kind")
        sine, generated = self.kind == "sine", self.frequency_hz is not None
        if self.phase_degrees is not None and not (generated and sine):
            rule = Key("phase_degrees"), " goes with a sine that has its ", Key("frequency_hz")
            raise InputError(rule, ".", code="conflicting-keys")
        if (self.load_set is not None) != (generated and not sine):
            code = "missing-key" if self.load_set is None else "conflicting-keys"
            subject = "A generated random or aero load, and no other, has a "
            raise InputError(subject, Key("load_set"), ".", code=code)
        return self


class DuctSection(Section):
    """The weld and the loads of JPL's elbow duct or exchanger tube."""

    wall: Wall = declare(
        "Wall",
        "The surface at which to assess the weld.",
        "worse",
        choices={"inner": "Inner", "outer": "Outer", "worse": "The worse of the two"},
    )
    period_s: Size | None = declare("Period", "How long the histories last.", None, unit="s")
    gate_range: NonNegative = declare("Gate", "Smaller ranges do no damage.", 0.0, unit=STRESS)
    offset_table: Pairs = declare("Weld offset factors", "Rows of R/t and F_k.")
    neuber_table: Pairs | None = declare(
        "Neuber curve", "For the exchanger: rows of stress × strain, and strain.", None
    )
    sample_rate_hz: Size | None = declare("Sample rate", "For the histories.", None, unit="Hz")
    samples: Annotated[int, Field(ge=2, le=limits.HISTORY_SAMPLES)] | None = declare(
        "Samples", "The length of each generated history.", None
    )
    damping: Probability | None = declare("Damping ratio", "For generated random loads.", None)
    clip: Size | None = declare("Clip", "Their limit, in standard deviations.", None)
    seed: Seed = declare("Seed of the loads", "Another seed draws other random histories.", 0)
    loads: Annotated[list[DuctLoadSection], Field(max_length=200)] = declare(
        "Loads", "Each has six forces, and a history unless it is static."
    )

    def read_loads(
        self, context: Context, unit: str, exponent: float
    ) -> tuple[list[risk.Load], ReadAs]:
        """The loads, and what was understood of their files. `exponent` is the S-N curve's."""
        loads, read_as, total = [], {}, 0
        remedy = "Shorten the histories, or call simulate from Python."
        for index, each in enumerate(self.loads):
            context.progress(index / len(self.loads), "Preparing the reference histories")
            with concerning(f"loads.{index}", file=each.file or ""):
                history = None if each.kind == "static" else self._history(context, each)
                loads.append(risk.Load(each.kind, history, *(getattr(each, k) for k in FORCES)))
                if history is None:
                    continue
                total += (size := len(history))
                limits.refuse_above(limits.HISTORY_SAMPLES, size, "Samples in a history", remedy)
                limits.refuse_above(limits.SERVED_SAMPLES, total, "Samples in all loads", remedy)
                if each.file is not None:
                    read_as[f"the history of load {index + 1}"] = history.read_as
                    _check_measured(each.file, history, unit, exponent)
        return loads, read_as

    def build(self, component: str, loads: list[risk.Load], material: MaterialTestsSection) -> Duct:
        """The model of the "elbow" or the "exchanger" under these loads."""
        histories = (load.history for load in loads if isinstance(load.history, History))
        durations = (history.duration_s for history in histories if history.sample_rate_hz)
        shared: dict[str, Any] = {
            "loads": loads,
            "period_s": _needed("duct.period_s", self.period_s or next(durations, None)),
            "ultimate_strength": _needed("material.ultimate_strength", material.ultimate_strength),
            **self.model_dump(include={"offset_table", "wall", "gate_range"}),
        }
        if component == "exchanger":
            table = _needed("duct.neuber_table", self.neuber_table)
            return risk.ExchangerTube(**shared, neuber_table=table)
        if self.neuber_table is not None:
            rule = " is for the exchanger. The elbow uses ", Key("material.yield_strength"), "."
            raise InputError(Key("duct.neuber_table"), rule, code="conflicting-keys")
        strength = _needed("material.yield_strength", material.yield_strength)
        return risk.ElbowDuct(**shared, yield_strength=strength)

    def _history(self, context: Context, load: DuctLoadSection) -> History:
        """A dynamic load's reference history: read, typed or generated."""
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
    """The value of an optional key that this duct cannot do without."""
    if value is None:
        raise InputError(Key(key), " is missing, and this duct needs it.", code="missing-key")
    return value


def _check_measured(file: str, history: History, unit: str, exponent: float) -> None:
    """Warn of a history's unit, and, as an assessment does, if it is too short or too coarse.

    A history is a plain multiplier, and the study has no unit of force to convert it to.
    """
    forces = (each for name, each in _FORCE_UNITS.items() if units.stress_factor(name, unit) == 1)
    if history.unit and re.sub(r"[·*.-]", "", units.spelling(history.unit)) not in sum(forces, ()):
        warn(
            DataWarning,
            f"{file} is in {history.unit}. Its values multiply the load's forces as they stand, so "
            f"those must turn them into the forces that go with {unit}.",
            code="unit-mismatch",
        )
    size = float(np.ptp(history.values)) or 1.0
    with concerning(prefix=f"{file}: "):
        record_damage(history, SNCurve(size, min(max(exponent, 1), 30)), residue="repeat")
