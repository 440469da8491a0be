"""The tables of an inspection study: the crack, its growth, measured paths, and detection."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fatiguekit import limits
from fatiguekit.check import Array
from fatiguekit.damage.crack_fit import CrackPaths, ParisFit, fit_paris
from fatiguekit.damage.crack_geometry import Geometry, unit_intensity
from fatiguekit.damage.cracks import ParisLaw, centre_crack, crack_growth, edge_crack
from fatiguekit.errors import InputError
from fatiguekit.files.crack_paths import MILLIMETRES, read_crack_paths
from fatiguekit.loads.cycles import Cycles
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import Column, Name, Section, Size, SizeOrZero, TableFile
from fatiguekit.studies.sections.keys import converted, reader_options, warn_unused

_PATHS_DRAWN = 60


class Shape(Section):
    """`factor` serves the constant geometry, and `width` the other two."""

    geometry: Literal["constant", "centre", "edge"] = "constant"
    factor: Annotated[float, Field(ge=1e-3, le=1e3)] = 1.0
    width: Size | None = None

    @model_validator(mode="after")
    def _has_what_its_geometry_needs(self) -> Self:
        if self.geometry != "constant" and self.width is None:
            raise ValueError(f"a {self.geometry} crack needs the width of the plate.")
        if self.geometry != "constant" and self.factor != 1:
            raise ValueError('factor goes with geometry = "constant".')
        return self

    def warn_unused(self, table: str) -> None:
        if self.geometry == "constant":
            reason = 'with geometry = "constant", an infinite plate. Choose "edge" or "centre"'
            warn_unused(self, table, ["width"], reason)

    def geometry_factor(self) -> Geometry:
        if self.geometry == "constant" or self.width is None:
            return self.factor
        return (centre_crack if self.geometry == "centre" else edge_crack)(self.width)


class Crack(Shape):
    initial_mean: Size
    initial_cv: Annotated[float, Field(ge=0, le=5)]
    distribution: Literal["lognormal", "weibull"] = "lognormal"
    peak_stress: Size | None = None
    critical_size: Size | None = None
    """A size that counts as fracture, such as a wall's thickness, if the toughness allows it."""


class Growth(Section):
    """With measured paths, the fit replaces `coefficient`, `exponent` and `cv`."""

    coefficient: Annotated[float, Field(ge=1e-120, le=1e6)] | None = None
    exponent: Annotated[float, Field(ge=1, le=12)] | None = None
    cv: Annotated[float, Field(ge=0, le=3)] | None = None
    threshold_range: SizeOrZero = 0.0
    toughness: Size


class DetectionSection(Section):
    a50: Size
    a90: Size
    form: Literal["lognormal", "log-logistic"] = "lognormal"


class PastSection(Section):
    """The part is whole at `age`, and its `inspections` so far have found nothing."""

    inspections: Annotated[list[Size], Field(max_length=limits.INSPECTIONS)] = Field(
        default_factory=list
    )
    age: Size | None = None
    detection: DetectionSection | None = None
    """That of these inspections, if it is not the one planned."""

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if np.any(np.diff(self.inspections) <= 0):
            raise ValueError("the times of the inspections must rise.")
        if self.age is not None and self.inspections and self.age < self.inspections[-1]:
            raise ValueError("age must be at least the time of the last inspection.")
        return self


@dataclass(frozen=True)
class Measured:
    """Paths in the study's unit, their fit, and the fitted curves, parted by NaN."""

    paths: CrackPaths
    fit: ParisFit
    cycles: Array
    size: Array


class PathsSection(TableFile, Shape):
    """Crack paths measured under one stress range, on specimens of their own geometry."""

    file: Name
    stress_range: Size
    size_column: Column | None = None
    cycles_column: Column | None = None
    specimen_column: Column | None = None
    multiplier: Size | None = None

    def measure(self, context: Context, unit: str) -> Measured:
        self.warn_unused("paths")
        keys = "size_column", "cycles_column", "specimen_column", "multiplier"
        read = read_crack_paths(context.file(self.file), **reader_options(self, *keys))
        limits.refuse_above(
            limits.CRACK_READINGS, read.size.size, "Crack readings", "Thin them out."
        )
        if read.unit and read.unit not in MILLIMETRES:
            raise InputError(f"{self.file} has sizes in {read.unit}. Give them in {unit}.")
        factor = MILLIMETRES[read.unit or unit] / MILLIMETRES[unit]
        told = read.read_as | converted(read.unit, unit, factor)
        paths = CrackPaths(read.specimen, read.cycles, read.size * factor, unit=unit, read_as=told)
        fit = fit_paris(paths, self.stress_range, self.geometry_factor())
        return Measured(paths, fit, *self._curves(paths, fit))

    def _curves(self, paths: CrackPaths, fit: ParisFit) -> tuple[Array, Array]:
        geometry = self.geometry_factor()
        highest = 1.001 * self.stress_range * float(unit_intensity(geometry, paths.size).max())
        load = Cycles.from_amplitudes(self.stress_range / 2, mean=self.stress_range / 2)
        law = ParisLaw(fit.coefficient, fit.exponent, toughness=highest)
        growth, cycles, sizes = crack_growth(law, load, geometry), [], []
        for name, coefficient in list(fit.coefficients.items())[:_PATHS_DRAWN]:
            n, a = paths.cycles[paths.specimen == name], paths.size[paths.specimen == name]
            size = np.linspace(a[n.argmin()], a.max(), 25)
            left = growth.life(size) * fit.coefficient / coefficient
            cycles.append(np.append(n.min() + left[0] - left, np.nan))
            sizes.append(np.append(size, np.nan))
        return np.concatenate(cycles), np.concatenate(sizes)
