"""The keys that every form of load has, and the way from its file to the study's unit."""

from dataclasses import replace
from typing import ClassVar, Literal, Self

from pydantic import model_validator

from fatiguekit.errors import InputError
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import Column, Section, Signed, Size, TableFile
from fatiguekit.studies.sections.keys import converted, only_with_a_file, unit_factor
from fatiguekit.studies.sections.load.forms import Load
from fatiguekit.units import stress_factor


class Biaxial(Section):
    """The other components of an in-phase plane stress, in the same file."""

    criterion: Literal["von-mises", "tresca"] = "von-mises"
    y_column: Column | None = None
    shear_column: Column | None = None


class LoadKeys(TableFile):
    """The two factors are apart, so that a concentration factor cannot pass for a unit."""

    FILE_KEYS: ClassVar[tuple[str, ...]] = ()
    """Those that only a file can use, besides `sheet`, `decimal` and `encoding`."""

    stress_per_unit: Size | None = None
    """The stress for one unit of a file that holds something else, such as a force."""
    scale: Signed | None = None
    """Multiplies the stress."""

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        self.check()
        return self

    def check(self) -> None:
        """Raise a ValueError if the keys do not go together."""
        only_with_a_file(self, *self.FILE_KEYS)

    def read(self, context: Context, unit: str) -> Load:
        """The load in the study's unit. A change of `scale` alone does not read the file again."""
        scale = 1.0 if self.scale is None else self.scale
        if abs(scale) < 1e-30:
            raise InputError("scale must not be zero.")
        unscaled = self.model_copy(update={"scale": None})
        load = context.step("load", (unscaled, unit), lambda: self._read(context, unit))
        told = {"Multiplied by the scale": f"{scale:.6g}"} if scale != 1 and load.read_as else {}
        return replace(load.scaled(scale), read_as=load.read_as | told)

    def _read(self, context: Context, unit: str) -> Load:
        raise NotImplementedError

    def _conversion(
        self, file_unit: str, unit: str, remedy: str = ""
    ) -> tuple[float, dict[str, str]]:
        """What turns the file's values into the study's unit, and a line that says so."""
        if self.stress_per_unit is not None and stress_factor(file_unit, unit) is not None:
            raise InputError(
                f"{self.file} is in {file_unit}, a stress already. Leave stress_per_unit out."
            )
        remedy = f"Give stress_per_unit, the {unit} for one {file_unit}. {remedy}".strip()
        factor = self.stress_per_unit or unit_factor(self.file or "", file_unit, unit, remedy)
        return factor, converted(file_unit, unit, factor)
