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
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import Column, Name, Size, SizeOrZero, Unit
from fatiguekit.studies.sections.keys import reader_options
from fatiguekit.studies.sections.load.forms import Load, RecordLoad
from fatiguekit.studies.sections.load.keys import Biaxial, LoadKeys
from fatiguekit.studies.sections.load.record import Record
from fatiguekit.units import is_strain

IN_PIECES_ABOVE_BYTES = 50_000_000


class HistorySection(LoadKeys):
    file: Name
    column: Column | None = None
    time_column: Column | None = None
    sample_rate_hz: Size | None = None
    holes: Holes = "error"
    modulus: Size | None = None
    """In the study's unit, for a file of strains."""
    unit: Unit | None = None
    """The file's, in place of what it says."""
    residue: Residue = "half"
    gate_range: SizeOrZero = 0.0
    biaxial: Biaxial | None = None

    def _read(self, context: Context, unit: str) -> Load:
        context.progress(0, f"Reading {self.file}")
        source = context.file(self.file)
        if self._is_read_in_pieces(source):
            record, read_as = self._in_pieces(source, unit, context)
        else:
            history = self._whole(source, unit)
            record, read_as = Record.of(history), history.read_as
        low, high = record.extremes
        if low == high:
            raise InputError(
                f"The record is {low + 0:g} throughout, so it has no cycles. Check the column."
            )
        return RecordLoad(
            record=record,
            residue=self.residue,
            gate_range=self.gate_range,
            unit=unit,
            read_as=read_as,
            criterion=self.biaxial.criterion if self.biaxial else None,
        )

    def _whole(self, source: File, unit: str) -> History:
        history = self._channel(source, self.column, unit)
        if self.biaxial is None:
            return history
        if self.modulus is not None:
            raise InputError(
                "Biaxial strains need Poisson's ratio too. Give stresses, not a modulus."
            )
        columns = self.biaxial.y_column, self.biaxial.shear_column
        others = [
            None if column is None else self._channel(source, column, unit) for column in columns
        ]
        if any(
            other and (len(other), other.breaks) != (len(history), history.breaks)
            for other in others
        ):
            raise InputError(
                'The stress components have holes in different rows. Use holes = "bridge".'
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

    def _channel(self, source: File, column: str | int | None, unit: str) -> History:
        options = reader_options(self, "time_column", "sample_rate_hz", "holes", "unit", "modulus")
        read = read_history(source, column, modulus_unit=unit if self.modulus else "", **options)
        remedy = "For a strain, give its modulus." * is_strain(read.unit)
        factor, told = self._conversion(read.unit, unit, remedy)
        return replace(read, values=read.values * factor, unit=unit, read_as=read.read_as | told)

    def _is_read_in_pieces(self, source: File) -> bool:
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
        factor, told = self._conversion(self.unit or "", unit)
        record = Record.in_pieces(
            partial(read_history_pieces, source, self.column),
            self.sample_rate_hz,
            partial(context.progress, 0, f"Reading {self.file}"),
        )
        read_as = {"File": self.file, "Format": "npy, in pieces", "Rows": f"{record.samples:,}"}
        return record.scaled(factor), read_as | told
