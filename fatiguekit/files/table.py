"""The one reader of tables. A file's content decides its format, never its extension."""

import pkgutil
from functools import cache
from importlib import import_module
from types import ModuleType

from fatiguekit import _checks as check
from fatiguekit.errors import InputError
from fatiguekit.files import formats
from fatiguekit.files.formats import ChooseColumn, Options, Table, text
from fatiguekit.files.source import Source, name_of, opened

__all__ = ["ChooseColumn"]

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old xls workbook, or one with a password",
    b"\x1f\x8b": "packed by gzip",
    b"%PDF": "a PDF document",
    b"MATLAB ": "a MATLAB file",
    b"\x89HDF": "an HDF5 file",
    b"TDSm": "a TDMS file",
}


def read_table(
    path: Source,
    *,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Table:
    """Read the columns of a text, xlsx, npy or RPC III file, with their names and units.

    `sheet` is a name or an index from 0, and is needed if several sheets hold numbers. `decimal`
    ("." or ",") and `encoding` are needed only where a message asks for them.

    >>> from fatiguekit.files.source import Upload
    >>> table = read_table(Upload("blocks.csv", b"Amplitude [MPa];Count\\n120,5;1000\\n"))
    >>> amplitude = table.find("amplitude", keywords=["amplitude", "stress"])
    >>> amplitude.numbers().tolist(), amplitude.unit
    ([120.5], 'MPa')
    """
    if decimal is not None:
        check.choice("decimal", decimal, (".", ","))
    file = name_of(path)
    with opened(path) as stream:
        head = stream.read(256)
        stream.seek(0)
        if not head:
            raise InputError(f"{file} is empty. Save or export it again.")
        for mark, kind in _OTHER_FORMATS.items():
            if head.startswith(mark) and (mark != b"MATLAB " or b"MAT-file" in head):
                raise InputError(f"{file} is {kind}. Save the table as plain CSV, xlsx or npy.")
        found = next((each for each in _marked_formats() if each.recognises(head)), text)
        table: Table = found.read(stream, file, Options(sheet, decimal, encoding))
    rows = table.columns[0].rows
    table.read_as["Rows"] = f"{len(table):,} (rows {rows[0]:,} to {rows[-1]:,} of the file)"
    return table


@cache
def _marked_formats() -> list[ModuleType]:
    names = (module.name for module in pkgutil.iter_modules(formats.__path__))
    modules = (import_module(f"{formats.__name__}.{name}") for name in names if name[0] != "_")
    return [module for module in modules if module is not text]
