"""The `[spectrum]` table: a spectral density, typed in or in a file."""

from dataclasses import replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from fatiguekit import limits
from fatiguekit.errors import InputError
from fatiguekit.files.spectrum import read_spectrum
from fatiguekit.loads.biaxial import equivalent_spectrum
from fatiguekit.loads.response import base_response
from fatiguekit.loads.spectrum import Spectrum, warn_of_break_points
from fatiguekit.loads.synthesis import fine_sample_rate_hz, synthesize
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import Column, Section, Seed, Signed, Size, SizeOrZero
from fatiguekit.studies.sections.keys import exactly_one, reader_options
from fatiguekit.studies.sections.load.forms import Load, RecordLoad, SpectrumLoad
from fatiguekit.studies.sections.load.keys import Biaxial, LoadKeys
from fatiguekit.studies.sections.load.record import Record
from fatiguekit.units import stress_factor

Method = Literal[
    "narrow-band", "wirsching-light", "dirlik", "tovo-benasciutti", "zhao-baker", "rainflow"
]


class Response(Section):
    """Makes the spectrum the acceleration of the base of a part with one natural frequency."""

    natural_frequency_hz: Size
    damping_ratio: Annotated[float, Field(ge=1e-4, le=1)]
    static_gain: Size
    """The stress under a steady acceleration of one of the spectrum's units, such as 1 g."""


class SimulationSection(Section):
    duration_s: Size
    seed: Seed = 1


class BiaxialSpectra(Biaxial):
    y_density: list[SizeOrZero] | None = None
    shear_density: list[SizeOrZero] | None = None
    opposed: bool = False


class SpectrumSection(LoadKeys):
    FILE_KEYS = ("column", "frequency_column", "frequency_unit", "density_unit", "stress_per_unit")

    frequency_hz: list[SizeOrZero] | None = None
    density: list[SizeOrZero] | None = None
    column: Column | None = None
    frequency_column: Column | None = None
    frequency_unit: Annotated[str, Field(max_length=30)] | None = None
    density_unit: Annotated[str, Field(max_length=30)] | None = None
    interpolation: Literal["linear", "log-log"] = "linear"
    mean: Signed = 0.0
    method: Method = "dirlik"
    response: Response | None = None
    simulation: SimulationSection | None = None
    biaxial: BiaxialSpectra | None = None

    def check(self) -> None:
        exactly_one(self, "file", "frequency_hz")
        exactly_one(self, "file", "density")
        super().check()
        if self.response is not None and self.stress_per_unit is not None:
            raise ValueError("give a response or stress_per_unit, not both.")
        if self.method == "rainflow" and self.simulation is None:
            raise ValueError('method = "rainflow" needs a simulation: give simulation.duration_s.')
        if self.biaxial is not None:
            if self.response is not None:
                raise ValueError("give biaxial stresses or a response, not both.")
            for key in (
                ("y_column", "shear_column")
                if self.file is None
                else ("y_density", "shear_density")
            ):
                if getattr(self.biaxial, key) is not None:
                    raise ValueError(
                        f"biaxial.{key} goes with {'typed densities' if self.file else 'a file'}."
                    )

    def _read(self, context: Context, unit: str) -> Load:
        spectrum = self._component(context, unit, self.column, self.density)
        read_as = spectrum.read_as
        if self.biaxial is not None:
            b = self.biaxial
            y, shear = (
                None
                if column is None and typed is None
                else self._component(context, unit, column, typed)
                for column, typed in ((b.y_column, b.y_density), (b.shear_column, b.shear_density))
            )
            spectrum = equivalent_spectrum(
                spectrum, y, shear, criterion=b.criterion, opposed=b.opposed
            )
        if self.response is not None:
            spectrum = base_response(spectrum, **self.response.model_dump())
        simulated = None
        rate = fine_sample_rate_hz(spectrum)
        if self.simulation is not None:
            if context.folder is None:
                remedy = "Shorten the simulation, or run the study from the command line."
                limits.refuse_above(
                    limits.SERVED_SAMPLES,
                    rate * self.simulation.duration_s,
                    "Samples to simulate",
                    remedy,
                )
            context.progress(0, "Simulating a record")
            made = synthesize(
                spectrum, **self.simulation.model_dump(), mean=self.mean, random_amplitudes=True
            )
            simulated = RecordLoad(record=Record.of(made), unit=unit)
        return SpectrumLoad(
            spectrum=replace(spectrum, unit=unit),
            mean=self.mean,
            method=self.method,
            simulated=simulated,
            joined_by=f"straight lines on {self.interpolation} axes",
            unit=unit,
            read_as=read_as,
            criterion=self.biaxial.criterion if self.biaxial else None,
        )

    def _component(
        self, context: Context, unit: str, column: str | int | None, typed: list[float] | None
    ) -> Spectrum:
        if self.file is None:
            points = np.array(self.frequency_hz), np.array(typed)
            spectrum = Spectrum(*points, interpolation=self.interpolation)
            warn_of_break_points(spectrum)
            return spectrum
        keys = "interpolation", "frequency_column", "frequency_unit", "density_unit"
        read = read_spectrum(context.file(self.file), column, **reader_options(self, *keys))
        if self.response is None:
            factor, note = self._conversion(
                read.unit, unit, "For an acceleration, give the response."
            )
        elif read.unit == unit or stress_factor(read.unit, "MPa") is not None:
            raise InputError(
                f"{self.file} is a spectrum of stress, in {read.unit}, but the study takes it "
                "for a base acceleration. Leave the response out."
            )
        else:
            factor = 1.0
            note = {"Static gain": f"taken as {unit} per {read.unit or 'unit of the file'}"}
        return replace(read.scaled(factor), read_as=read.read_as | note)
