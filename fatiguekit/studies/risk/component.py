"""The `[drivers]` and `[duct]` tables of a B-life study."""

from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Discriminator, Field, Tag, model_validator

from fatiguekit import limits, risk
from fatiguekit.errors import InputError
from fatiguekit.files.history import read_history
from fatiguekit.loads.history import History
from fatiguekit.reliability.distributions import lognormal, weibull
from fatiguekit.risk.drivers import Driver
from fatiguekit.risk.duct import Duct, Wall
from fatiguekit.risk.histories import FORCES, Kind
from fatiguekit.studies.base import Column, NonNegative, Probability, Section, Seed, Size, TableFile
from fatiguekit.studies.context import Context
from fatiguekit.studies.risk.material import MaterialSection
from fatiguekit.studies.sections.keys import exactly_one, reader_options

Value = Annotated[float, Field(ge=-1e30, le=1e30)]
Parameter = Value | Annotated[list[Value], Field(min_length=2, max_length=2)]
Rows = Annotated[
    list[Annotated[list[Size], Field(min_length=2, max_length=2)]], Field(max_length=1000)
]

_FAMILIES: dict[str, tuple[Callable[..., Driver], tuple[str, ...]]] = {
    "uniform": (risk.Uniform, ("low", "high")),
    "log-uniform": (risk.LogUniform, ("low", "high")),
    "normal": (risk.Normal, ("mean", "sd")),
    "beta": (risk.Beta, ("low", "high", "rho", "theta")),
    "load-factor": (risk.LoadFactor, ("k", "cv", "gauge")),
    "weibull": (weibull, ("mean", "cv")),
    "lognormal": (lognormal, ("mean", "cv")),
    "mixture": (risk.Mixture, ("first", "second", "weight")),
}
Simple = Literal["uniform", "log-uniform", "normal", "beta", "load-factor", "weibull", "lognormal"]


class _Parameters(Section):
    distribution: str
    low: Parameter | None = None
    high: Parameter | None = None
    rho: Parameter | None = None
    theta: Parameter | None = None
    mean: Parameter | None = None
    sd: Parameter | None = None
    k: Parameter | None = None
    cv: Parameter | None = None
    gauge: Parameter | None = None

    @model_validator(mode="after")
    def _is_valid(self) -> Self:
        self.driver()
        return self

    def driver(self) -> Driver:
        make, keys = _FAMILIES[self.distribution]
        given = {key: value for key, value in self if key != "distribution" and value is not None}
        if set(given) != set(keys):
            raise ValueError(f"a {self.distribution} distribution takes {', '.join(keys)}.")
        if make in (weibull, lognormal) and any(isinstance(v, list) for v in given.values()):
            raise ValueError(f"a {self.distribution} distribution takes numbers, not ranges.")
        return make(
            **{k: v.driver() if isinstance(v, _Parameters) else v for k, v in given.items()}
        )


class SimpleDriver(_Parameters):
    distribution: Simple


class UncertainDriver(_Parameters):
    distribution: Literal[Simple, "mixture"]
    first: SimpleDriver | None = None
    second: SimpleDriver | None = None
    weight: float | None = None


DriverEntry = Annotated[
    Annotated[Value, Tag("number")] | Annotated[UncertainDriver, Tag("table")],
    Discriminator(lambda given: "table" if isinstance(given, dict | Section) else "number"),
]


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

    def build(self, context: Context, component: str, material: MaterialSection) -> Duct:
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
