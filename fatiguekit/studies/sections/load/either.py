"""The `[load]` table of the studies that follow cycles one by one: any form, under one name."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field, create_model, model_validator

from fatiguekit import limits
from fatiguekit.errors import InputError, concerning
from fatiguekit.loads.cycles import Cycles
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.messages import listing
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import (
    Section,
    Signed,
    Size,
    SizeOrZero,
    TableFile,
    declare,
    same_as,
)
from fatiguekit.studies.sections.keys import exactly_one, needs, warn_unused
from fatiguekit.studies.sections.load.blocks import BlocksSection
from fatiguekit.studies.sections.load.forms import BlockLoad, Load, RecordLoad, SpectrumLoad
from fatiguekit.studies.sections.load.history import HistorySection
from fatiguekit.studies.sections.load.keys import Biaxial, LoadKeys
from fatiguekit.studies.sections.load.pace import Timeline
from fatiguekit.studies.sections.load.spectrum import (
    SpectrumSection,
)

TABLES: dict[str, type[LoadKeys]] = {
    "history": HistorySection,
    "blocks": BlocksSection,
    "spectrum": SpectrumSection,
}
_LARGEST = 1e15
"""The largest stress, and the inverse of the smallest, whose powers a float can hold."""


class Block(Section):
    """One typed block."""

    amplitude: SizeOrZero = same_as(BlocksSection, "amplitude")
    mean: Signed = same_as(BlocksSection, "mean", 0.0)
    cycles: Size = same_as(BlocksSection, "count")


@dataclass(frozen=True, eq=False)
class Repeated:
    """A load that repeats. `acting` is its cycles in order, or a spectrum, which has no order."""

    load: Load
    acting: Cycles | Spectrum
    timeline: Timeline | None = None
    """When the cycles of a record or of blocks act."""

    @property
    def method(self) -> str:
        return self.load.method if isinstance(self.load, SpectrumLoad) else "rainflow"

    def assumptions(self) -> list[str]:
        if isinstance(self.acting, Spectrum):
            sentence = (
                f"The load is Gaussian, with {self.method.title()}'s ranges. A cycle is one peak, "
                f"and there are {self.acting.peak_rate_hz:.4g} a second."
            )
        elif isinstance(self.load, BlockLoad):
            sentence = "The programme drawn repeats." if self.load.levels else "The blocks repeat."
        else:
            record = "record" if isinstance(self.load, RecordLoad) else "simulated record"
            sentence = (
                f"The {record} repeats. Its rainflow cycles act in the order that they close."
            )
        return [sentence, *self.load.assumptions()]


def _keys_of_the_three_tables() -> dict[str, Any]:
    """Each key of a history, blocks or a spectrum, as an optional field. The last table's wins."""
    return {
        key: (Annotated[field.annotation, *field.metadata, None] | None, same_as(table, key, None))
        for table in TABLES.values()
        for key, field in table.model_fields.items()
        if key not in ("amplitude", "count")
    }


if TYPE_CHECKING:

    class _AnyLoadKeys(TableFile):
        def __getattr__(self, key: str) -> Any: ...
else:
    _AnyLoadKeys = create_model("_AnyLoadKeys", __base__=TableFile, **_keys_of_the_three_tables())


class LoadSection(_AnyLoadKeys):
    """A load that repeats. It takes the keys of a history, of blocks and of a spectrum."""

    blocks: Annotated[list[Block], Field(min_length=1, max_length=limits.TYPED_BLOCKS)] | None = (
        declare("Blocks", "They are applied in order, and the sequence repeats.", None)
    )
    holds: Literal["history", "blocks", "spectrum"] | None = declare(
        "The file holds", "Which form of load the file is.", None
    )
    scale: Signed = same_as(LoadKeys, "scale", 1.0)

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        exactly_one(self, "blocks", "programme", "frequency_hz", "file")
        if self.file is not None and self.holds is None:
            raise needs("file", "holds", ': "history", "blocks" or "spectrum"')
        if self.file is None and (self.stress_is == "range" or self.multiplier):
            wording = listing(["stress_is", "multiplier"]), " go with a file of blocks."
            raise InputError(wording, code="conflicting-keys")
        self._section().check()
        return self

    @property
    def form(self) -> str:
        return form_of(dict(self))

    def read(self, context: Context, unit: str) -> Repeated:
        """The load in the study's unit, with its cycles in order."""
        with concerning("load", file=context.label(self.file or "")):
            load = self._section().read(context, unit)
            acting = context.step("cycles", (self, unit), lambda: _acting(load))
        source = f"a file of {self.form}" if self.file else "a load that is typed in or drawn"
        warn_unused(self, "load", self._unused(), f"on {source}")
        if self.form == "history" and self.biaxial is not None:
            of_spectra = [key for key, _ in self.biaxial if key not in Biaxial.model_fields]
            warn_unused(self.biaxial, "load.biaxial", of_spectra, f"on {source}")
        return Repeated(load, *acting)

    def _unused(self) -> list[str]:
        """The keys that are given but do not bear on this form of load."""
        usable = _usable_keys(self.form, in_a_file=self.file is not None)
        unused = [key for key, value in self if value is not None and key not in usable]
        if self.form == "spectrum" and self.simulation and self.method not in (None, "rainflow"):
            unused.append("simulation")
        return unused

    def _section(self) -> LoadKeys:
        """The table of its own form that this one stands for."""
        unused = [*self._unused(), "holds", "blocks"]
        keys = {key: value for key, value in self if value is not None and key not in unused}
        if self.blocks is not None:
            columns = zip(*((b.amplitude, b.cycles, b.mean) for b in self.blocks), strict=True)
            keys |= dict(zip(("amplitude", "count", "mean"), map(list, columns), strict=True))
        if self.form == "history":
            keys.setdefault("residue", "repeat")
        if "simulation" in keys:
            keys.setdefault("method", "rainflow")
        return TABLES[self.form].model_construct(**keys)


def form_of(keys: Mapping[str, Any]) -> str:
    """Which of the three tables the keys of a `[load]` stand for."""
    if keys.get("file") is not None:
        return str(keys.get("holds"))
    return "blocks" if keys.get("frequency_hz") is None else "spectrum"


def _usable_keys(form: str, *, in_a_file: bool) -> set[str]:
    """The keys of `[load]` that bear on a load of this form."""
    table = TABLES[form]
    keys = {*table.model_fields, "holds"}
    if form == "blocks":  # typed as rows, each with its own mean
        keys = keys - {"amplitude", "count", "mean"} | {"blocks"}
    return keys if in_a_file else keys - {*TableFile.model_fields, *table.FILE_KEYS, "holds"}


def _acting(load: Load) -> tuple[Cycles | Spectrum, Timeline | None]:
    """The cycles of a load in their order, or its spectrum; and when those cycles act."""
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
        raise InputError(
            f"The stresses of the load are about {largest:.3g}. Check their unit.",
            code="out-of-range",
        )
    return acting, timeline
