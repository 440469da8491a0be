"""The keys that every form of load has, and the way from its file to the study's unit."""

from dataclasses import replace
from typing import ClassVar, Literal, Self

from pydantic import model_validator

from fatiguekit.errors import InputError
from fatiguekit.messages import Key, Wording
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import (
    STRESS,
    Column,
    Section,
    Signed,
    Size,
    SizeOrZero,
    TableFile,
    column,
    declare,
)
from fatiguekit.studies.sections.keys import converted, only_with_a_file, unit_factor
from fatiguekit.studies.sections.load.forms import Load
from fatiguekit.units import stress_factor


class Biaxial(Section):
    """The other components of an in-phase plane stress, in the same file."""

    criterion: Literal["von-mises", "tresca"] = declare(
        "Criterion",
        "Gives one signed equivalent stress.",
        "von-mises",
        choices={"von-mises": "von Mises"},
    )
    y_column: Column | None = column("σy")
    shear_column: Column | None = column("τxy")


class LoadKeys(TableFile):
    """The base of the tables of a load.

    Its two factors are separate, so that a concentration factor cannot pass for a unit.
    """

    FILE_KEYS: ClassVar[tuple[str, ...]] = ()
    """The keys that only a file can use, besides `sheet`, `decimal` and `encoding`."""

    stress_per_unit: Size | None = declare(
        "Stress per unit",
        "Only for a file that holds something else, such as a force: the stress for one of its "
        "units.",
        None,
        unit=STRESS,
    )
    scale: Signed | None = declare(
        "Scale",
        "Multiplies the load, for example by a stress concentration factor.",
        None,
        usual=(0.5, 1.5, 0.01),
    )

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        self.check()
        return self

    def check(self) -> None:
        """Refuse keys that do not go together."""
        only_with_a_file(self, *self.FILE_KEYS)

    def read(self, context: Context, unit: str) -> Load:
        """The load in the study's unit. A change of `scale` alone does not read the file again."""
        scale = 1.0 if self.scale is None else self.scale
        if abs(scale) < 1e-30:
            raise InputError(Key("scale"), " must not be zero.", code="out-of-range")
        unscaled = self.model_copy(update={"scale": None})
        load = context.step("load", (unscaled, unit), lambda: self._read(context, unit))
        note = {"Multiplied by the scale": f"{scale:.6g}"} if scale != 1 and load.read_as else {}
        return replace(load.scaled(scale), read_as=load.read_as | note)

    def _read(self, context: Context, unit: str) -> Load:
        raise NotImplementedError

    def _conversion(
        self, context: Context, file_unit: str, unit: str, advice: Wording = ""
    ) -> tuple[float, dict[str, str]]:
        """The factor from the file's values to the study's unit, and a line for `read_as`."""
        file, key = context.label(self.file or ""), Key("stress_per_unit")
        if self.stress_per_unit is not None and stress_factor(file_unit, unit) is not None:
            problem = f"{file} is in {file_unit}, a stress already. Leave "
            raise InputError(problem, key, " out.", code="unit-mismatch")
        remedy = "Give ", key, f", the {unit} for one {file_unit}.", advice
        factor = self.stress_per_unit or unit_factor(file, file_unit, unit, remedy)
        return factor, converted(file_unit, unit, factor)


class CountedKeys(LoadKeys):
    """The base of the loads that have cycles to count: a record, and blocks."""

    gate_range: SizeOrZero = declare(
        "Noise gate", "Smaller ranges of the scaled stress are left out.", 0.0, unit=STRESS
    )
