"""The `[spectrum]` table: a spectral density, typed in or in a file."""

from dataclasses import replace
from typing import Annotated, Literal, get_args

import numpy as np
from pydantic import Field

from fatiguekit import limits
from fatiguekit.errors import InputError
from fatiguekit.files.spectrum import read_spectrum
from fatiguekit.loads.biaxial import equivalent_spectrum
from fatiguekit.loads.spectrum import Spectrum, base_response, warn_of_break_points
from fatiguekit.loads.synthesis import fine_sample_rate_hz, synthesize
from fatiguekit.messages import Key, Option
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import (
    STRESS,
    Column,
    Name,
    Section,
    Seed,
    Signed,
    Size,
    SizeOrZero,
    column,
    declare,
)
from fatiguekit.studies.sections.keys import exactly_one, not_both, reader_options
from fatiguekit.studies.sections.load.forms import Load, RecordLoad, SpectrumLoad
from fatiguekit.studies.sections.load.keys import Biaxial, LoadKeys
from fatiguekit.studies.sections.load.record import Record
from fatiguekit.units import stress_factor

DENSITY = "{unit}²/Hz"
_TYPED = "One for each typed frequency."
Method = Literal[
    "narrow-band", "wirsching-light", "dirlik", "tovo-benasciutti", "zhao-baker", "rainflow"
]


class Response(Section):
    """A part with one natural frequency. The spectrum is then the acceleration of its base."""

    natural_frequency_hz: Size = declare(
        "Natural frequency", "That of the part's single mode.", unit="Hz"
    )
    damping_ratio: Annotated[float, Field(ge=1e-4, le=1)] = declare(
        "Damping ratio", "0.02 is 2 % of critical.", usual=(0.005, 0.1, 0.001)
    )
    static_gain: Size = declare(
        "Static gain", "The stress under 1 g, for a spectrum in g²/Hz.", unit=STRESS
    )


class SimulationSection(Section):
    """A random record with the spectrum, whose cycles are counted."""

    duration_s: Size = declare("Simulated time", "A longer record is more typical.", unit="s")
    seed: Seed = declare("Seed of the record", "The same seed gives the same record.", 1)


class BiaxialSpectra(Biaxial):
    """The spectra of the other components of an in-phase plane stress."""

    y_density: list[SizeOrZero] | None = declare("Densities of σy", _TYPED, None, unit=DENSITY)
    shear_density: list[SizeOrZero] | None = declare("Densities of τxy", _TYPED, None, unit=DENSITY)
    opposed: bool = declare("σy opposes σx", "Spectra do not hold this sign.", False)


class SpectrumSection(LoadKeys):
    """The one-sided spectral density of a stationary Gaussian load, typed in or in a file."""

    FILE_KEYS = ("column", "frequency_column", "frequency_unit", "density_unit", "stress_per_unit")

    frequency_hz: list[SizeOrZero] | None = declare(
        "Frequencies", "Those of the typed break points.", None, unit="Hz"
    )
    density: list[SizeOrZero] | None = declare("Densities", _TYPED, None, unit=DENSITY)
    frequency_column: Column | None = column("frequencies")
    column: Column | None = column("densities")
    frequency_unit: Name | None = declare(
        "Unit of frequency", "Such as rad/s, if the heading does not say.", None
    )
    density_unit: Name | None = declare("Unit of density", "Such as MPa^2/Hz.", None)
    interpolation: Literal["linear", "log-log"] = declare(
        "Lines between points", "Specifications are usually log-log.", "linear"
    )
    mean: Signed = declare(
        "Mean stress", "The static stress about which the load varies.", 0.0, unit=STRESS
    )
    method: Method = declare(
        "Method",
        "A spectral method for the cycles, or rainflow counting of the simulated record.",
        "dirlik",
        choices={name: name.title() for name in get_args(Method)} | {"narrow-band": "Narrow-band"},
    )
    response: Response | None = declare(
        "Response", "An acceleration acts through one resonance.", None
    )
    simulation: SimulationSection | None = declare(
        "Simulate a record too", "Counts a random record, whose cycles have an order.", None
    )
    biaxial: BiaxialSpectra | None = declare(
        "Biaxial stress", "The first density is then σx's.", None
    )

    def check(self) -> None:
        exactly_one(self, "file", "frequency_hz")
        exactly_one(self, "file", "density")
        super().check()
        for key in ("stress_per_unit", "biaxial"):
            if self.response is not None and getattr(self, key) is not None:
                raise not_both("response", key)
        if self.method == "rainflow" and self.simulation is None:
            wording = (
                "The method ",
                Option("method", "rainflow"),
                " needs a simulated record. Add one with ",
            )
            raise InputError(wording, Key("simulation"), ".", code="missing-key", key="simulation")
        misplaced = ("y_density", "shear_density") if self.file else ("y_column", "shear_column")
        for key in misplaced:
            if getattr(self.biaxial, key, None) is not None:
                source = "typed densities" if self.file else "a file"
                raise InputError(
                    Key(f"biaxial.{key}"), f" goes with {source}.", code="conflicting-keys"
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
        """The spectrum of one stress component, from its `column` or its `typed` densities."""
        if self.file is None:
            points = np.array(self.frequency_hz), np.array(typed)
            spectrum = Spectrum(*points, interpolation=self.interpolation)
            warn_of_break_points(spectrum)
            return spectrum
        keys = "interpolation", "frequency_column", "frequency_unit", "density_unit"
        read = read_spectrum(context.file(self.file), column, **reader_options(self, *keys))
        if self.response is None:
            factor, note = self._conversion(
                context, read.unit, unit, (" For an acceleration, use ", Key("response"), ".")
            )
        elif read.unit == unit or stress_factor(read.unit, "MPa") is not None:
            raise InputError(
                f"{context.label(self.file)} is a spectrum of stress, in {read.unit}, but the "
                "study takes it for a base acceleration, because of ",
                Key("response"),
                ".",
                code="unit-mismatch",
            )
        else:
            factor = 1.0
            note = {"Static gain": f"taken as {unit} per {read.unit or 'unit of the file'}"}
        return replace(read.scaled(factor), read_as=read.read_as | note)
