"""The `[load]` table of the studies that follow cycles one by one: any form, under one name."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from fatiguekit import limits
from fatiguekit.errors import InputError
from fatiguekit.files.history import Holes
from fatiguekit.loads.counting import Residue
from fatiguekit.loads.cycles import Cycles
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import (
    Column,
    Name,
    Section,
    Signed,
    Size,
    SizeOrZero,
    TableFile,
    Unit,
)
from fatiguekit.studies.sections.keys import exactly_one, warn_unused
from fatiguekit.studies.sections.load.blocks import BlocksSection, ProgrammeSection
from fatiguekit.studies.sections.load.forms import BlockLoad, Load, RecordLoad, SpectrumLoad
from fatiguekit.studies.sections.load.history import HistorySection
from fatiguekit.studies.sections.load.keys import Biaxial, LoadKeys
from fatiguekit.studies.sections.load.pace import Timeline
from fatiguekit.studies.sections.load.spectrum import (
    BiaxialSpectra,
    Method,
    Response,
    SimulationSection,
    SpectrumSection,
)

_TABLES: dict[str, type[LoadKeys]] = {
    "history": HistorySection,
    "blocks": BlocksSection,
    "spectrum": SpectrumSection,
}
_LARGEST = 1e15
"""A stress beyond this, or below its inverse, has powers that no float can hold."""


class Block(Section):
    amplitude: SizeOrZero
    cycles: Size
    mean: Signed = 0.0


@dataclass(frozen=True, eq=False)
class Repeated:
    """A load that repeats. `acting` is its cycles in order, or a spectrum, which has no order."""

    load: Load
    acting: Cycles | Spectrum
    timeline: Timeline | None = None
    """Set for a record or blocks."""

    @property
    def method(self) -> str:
        return self.load.method if isinstance(self.load, SpectrumLoad) else "rainflow"

    def assumptions(self) -> list[str]:
        if isinstance(self.acting, Spectrum):
            said = (
                f"The load is Gaussian, with {self.method.title()}'s ranges. A cycle is one peak, "
                f"and there are {self.acting.peak_rate_hz:.4g} a second."
            )
        elif isinstance(self.load, BlockLoad):
            said = "The programme drawn repeats." if self.load.levels else "The blocks repeat."
        else:
            record = "record" if isinstance(self.load, RecordLoad) else "simulated record"
            said = f"The {record} repeats. Its rainflow cycles act in the order that they close."
        return [said, *self.load.assumptions()]


class LoadSection(TableFile):
    """It has the keys of all three tables, and stands for the one that it `holds`."""

    blocks: Annotated[list[Block], Field(min_length=1, max_length=limits.TYPED_BLOCKS)] | None = (
        None
    )
    programme: ProgrammeSection | None = None
    frequency_hz: list[SizeOrZero] | None = None
    density: list[SizeOrZero] | None = None
    holds: Literal["history", "blocks", "spectrum"] | None = None
    """What the `file` holds."""
    scale: Signed = 1.0
    stress_per_unit: Size | None = None
    gate_range: SizeOrZero | None = None
    column: Column | None = None
    biaxial: BiaxialSpectra | None = None

    time_column: Column | None = None
    sample_rate_hz: Size | None = None
    holes: Holes | None = None
    modulus: Size | None = None
    unit: Unit | None = None
    residue: Residue | None = None

    stress_column: Column | None = None
    cycles_column: Column | None = None
    stress_is: Literal["amplitude", "range"] | None = None
    multiplier: Size | None = None
    duration_s: Size | None = None

    frequency_column: Column | None = None
    frequency_unit: Name | None = None
    density_unit: Name | None = None
    interpolation: Literal["linear", "log-log"] | None = None
    mean: Signed | None = None
    method: Method | None = None
    response: Response | None = None
    simulation: SimulationSection | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        exactly_one(self, "blocks", "programme", "frequency_hz", "file")
        if self.file is not None and self.holds is None:
            raise ValueError('say what the file holds: holds = "history", "blocks" or "spectrum".')
        if self.file is None and (self.stress_is == "range" or self.multiplier):
            raise ValueError("stress_is and multiplier go with a file of blocks.")
        self._section().check()
        return self

    @property
    def form(self) -> str:
        return form_of(dict(self))

    def read(self, context: Context, unit: str) -> Repeated:
        load = self._section().read(context, unit)
        source = f"a file of {self.form}" if self.file else "a load that is typed in or drawn"
        warn_unused(self, "load", self._unused(), f"on {source}")
        if self.form == "history" and self.biaxial is not None:
            of_spectra = [key for key, _ in self.biaxial if key not in Biaxial.model_fields]
            warn_unused(self.biaxial, "load.biaxial", of_spectra, f"on {source}")
        return Repeated(load, *context.step("cycles", (self, unit), lambda: _acting(load)))

    def _unused(self) -> list[str]:
        usable = _usable_keys(self.form, in_a_file=self.file is not None)
        unused = [key for key, value in self if value is not None and key not in usable]
        if self.form == "spectrum" and self.simulation and self.method not in (None, "rainflow"):
            unused.append("simulation")
        return unused

    def _section(self) -> LoadKeys:
        unused = [*self._unused(), "holds", "blocks"]
        keys = {key: value for key, value in self if value is not None and key not in unused}
        if self.blocks is not None:
            columns = zip(*((b.amplitude, b.cycles, b.mean) for b in self.blocks), strict=True)
            keys |= dict(zip(("amplitude", "count", "mean"), map(list, columns), strict=True))
        if self.form == "history":
            keys.setdefault("residue", "repeat")
        if "simulation" in keys:
            keys.setdefault("method", "rainflow")
        return _TABLES[self.form].model_construct(**keys)


def form_of(keys: Mapping[str, Any]) -> str:
    """Which of the three tables the keys of a `[load]` stand for."""
    if keys.get("file") is not None:
        return str(keys.get("holds"))
    return "blocks" if keys.get("frequency_hz") is None else "spectrum"


def _usable_keys(form: str, *, in_a_file: bool) -> set[str]:
    """The keys of `[load]` that bear on a load of this form."""
    table = _TABLES[form]
    keys = {*table.model_fields, "holds"}
    if form == "blocks":  # typed as rows, each with its own mean
        keys = keys - {"amplitude", "count", "mean"} | {"blocks"}
    return keys if in_a_file else keys - {*TableFile.model_fields, *table.FILE_KEYS, "holds"}


def _acting(load: Load) -> tuple[Cycles | Spectrum, Timeline | None]:
    acting: Cycles | Spectrum
    timeline = None
    if not isinstance(load, SpectrumLoad):
        acting = load.cycles()
        timeline = Timeline(load, acting)
    elif load.simulated is not None:
        acting = replace(load.simulated, residue="repeat").cycles()
    else:
        acting = load.spectrum
    largest = acting.rms if isinstance(acting, Spectrum) else acting.range.max() / 2
    if largest and not 1 / _LARGEST <= largest <= _LARGEST:
        raise InputError(f"The stresses of the load are about {largest:.3g}. Check their unit.")
    return acting, timeline
