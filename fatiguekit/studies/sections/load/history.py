"""The `[history]` table: a record in a file."""

import os
from dataclasses import replace
from functools import partial

from fatiguekit.errors import InputError
from fatiguekit.files.history import Holes, is_npy, read_history, read_history_pieces
from fatiguekit.files.source import File, Upload
from fatiguekit.loads.biaxial import equivalent_stress
from fatiguekit.loads.counting import Residue
from fatiguekit.loads.history import History
from fatiguekit.messages import Key, Setting
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import (
    STRESS,
    Column,
    Name,
    Size,
    TableFile,
    Unit,
    column,
    declare,
    same_as,
)
from fatiguekit.studies.sections.keys import not_both, reader_options
from fatiguekit.studies.sections.load.forms import Load, RecordLoad
from fatiguekit.studies.sections.load.keys import Biaxial, CountedKeys
from fatiguekit.studies.sections.load.record import Record
from fatiguekit.units import is_strain

IN_PIECES_ABOVE_BYTES = 50_000_000


class HistorySection(CountedKeys):
    """A record in time, from a file."""

    file: Name = same_as(TableFile, "file")
    time_column: Column | None = column("time")
    column: Column | None = column("stress")
    sample_rate_hz: Size | None = declare(
        "Sample rate", "Only if the file has no time column.", None, unit="Hz"
    )
    holes: Holes = declare(
        "Gaps (holes) in the data",
        "No cycle is counted across a split.",
        "error",
        choices={
            "error": "Are an error",
            "split": "Split the record",
            "bridge": "Are bridged by a line",
        },
    )
    modulus: Size | None = declare(
        "Modulus", "Only for strains: Young's modulus, in the unit of stress.", None, unit=STRESS
    )
    unit: Unit | None = declare(
        "Unit of the file", "Such as um/m, in place of what the heading says.", None
    )
    residue: Residue = declare(
        "Residue",
        "The half cycles that rainflow counting leaves unclosed.",
        "half",
        choices={"half": "Half cycles", "repeat": "As if the record repeated"},
    )
    biaxial: Biaxial | None = declare("Biaxial stress", "The chosen column is then σx.", None)

    def _read(self, context: Context, unit: str) -> Load:
        context.progress(0, f"Reading {self.file}")
        source = context.file(self.file)
        if self._is_read_in_pieces(source):
            record, read_as = self._in_pieces(source, unit, context)
        else:
            history = self._whole(source, unit, context)
            record, read_as = Record.of(history), history.read_as
        low, high = record.extremes
        if low == high:
            raise InputError(
                f"The record is {low + 0:g} throughout, so it has no cycles. Check the column.",
                code="no-cycles",
                key="column",
            )
        return RecordLoad(
            record=record,
            residue=self.residue,
            gate_range=self.gate_range,
            unit=unit,
            read_as=read_as,
            criterion=self.biaxial.criterion if self.biaxial else None,
        )

    def _whole(self, source: File, unit: str, context: Context) -> History:
        """The whole record in memory, with any biaxial components combined."""
        history = self._channel(source, self.column, unit, context)
        if self.biaxial is None:
            return history
        if self.modulus is not None:
            raise InputError(
                "Biaxial strains need Poisson's ratio too. Give stresses, and no ",
                Key("modulus"),
                ".",
                code="conflicting-keys",
            )
        columns = self.biaxial.y_column, self.biaxial.shear_column
        others = [
            None if column is None else self._channel(source, column, unit, context)
            for column in columns
        ]
        if any(
            other and (len(other), other.breaks) != (len(history), history.breaks)
            for other in others
        ):
            raise InputError(
                "The stress components have holes in different rows. Set ",
                Setting("holes", "bridge"),
                ".",
                code="bad-cell",
            )
        values = equivalent_stress(
            history, *(other or 0.0 for other in others), criterion=self.biaxial.criterion
        )
        names = ", ".join(
            f"{part} = {h.name}"
            for part, h in zip(("σx", "σy", "τxy"), (history, *others), strict=True)
            if h
        )
        read_as = {**history.read_as, "Biaxial": f"signed {self.biaxial.criterion} of {names}"}
        return replace(history, values=values, read_as=read_as)

    def _channel(
        self, source: File, column: str | int | None, unit: str, context: Context
    ) -> History:
        if self.modulus and self.stress_per_unit:
            raise not_both("modulus", "stress_per_unit")
        options = reader_options(self, "time_column", "sample_rate_hz", "holes", "unit", "modulus")
        read = read_history(source, column, modulus_unit=unit if self.modulus else "", **options)
        advice = (" For a strain, give its ", Key("modulus"), ".") if is_strain(read.unit) else ""
        factor, conversion = self._conversion(context, read.unit, unit, advice)
        return replace(
            read, values=read.values * factor, unit=unit, read_as=read.read_as | conversion
        )

    def _is_read_in_pieces(self, source: File) -> bool:
        """True for a large npy file on disk whose samples need no cleaning or combining."""
        plain = (
            self.holes == "error"
            and not (self.biaxial or self.modulus)
            and self.time_column is None
        )
        if isinstance(source, Upload) or not plain or self.sample_rate_hz is None:
            return False
        return os.path.getsize(source) > IN_PIECES_ABOVE_BYTES and is_npy(source)

    def _in_pieces(
        self, source: File, unit: str, context: Context
    ) -> tuple[Record, dict[str, str]]:
        assert self.sample_rate_hz is not None
        factor, conversion = self._conversion(context, self.unit or "", unit)
        record = Record.in_pieces(
            partial(read_history_pieces, source, self.column),
            self.sample_rate_hz,
            partial(context.progress, 0, f"Reading {self.file}"),
        )
        read_as = {"File": self.file, "Format": "npy, in pieces", "Rows": f"{record.samples:,}"}
        return record.scaled(factor), read_as | conversion
