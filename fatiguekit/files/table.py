"""The one reader of tables. A file's content decides its format, never its extension."""

import pkgutil
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from types import ModuleType

from fatiguekit import check
from fatiguekit.files import formats
from fatiguekit.files.faults import naming, refuse_known, unreadable, warn_of_no_effect
from fatiguekit.files.formats import Channels, ChooseColumn, Options, Table, frames, text
from fatiguekit.files.source import Source, file_reader, is_frame, name_of, opened

__all__ = ["ChooseColumn"]

_HEAD_BYTES = 4096


@file_reader
def read_table(
    path: Source,
    *,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Table:
    """Read the columns of a file of any format, with their names and units.

    `sheet` is a name or an index from 0, and is needed if several sheets hold numbers. `decimal`
    ("." or ",") and `encoding` are needed only where a message asks for them.

    >>> from fatiguekit.files.source import Upload
    >>> table = read_table(Upload("blocks.csv", b"Amplitude [MPa];Count\\n120,5;1000\\n"))
    >>> amplitude = table.find("amplitude", keywords=["amplitude", "stress"])
    >>> amplitude.numbers().tolist(), amplitude.unit
    ([120.5], 'MPa')
    """
    with open_contents(path, Options(sheet, decimal, encoding)) as found:
        return found if isinstance(found, Table) else with_row_count(found.table())


@contextmanager
def open_contents(path: Source, options: Options) -> Iterator[Table | Channels]:
    """Give the file's table, or its channels, which can be loaded for as long as it is open."""
    if isinstance(path, Table):
        yield path
        return
    file = name_of(path)
    if options.decimal is not None:
        with naming(file):
            check.choice("decimal", options.decimal, (".", ","))
    if is_frame(path):
        _warn_of_unused(options, frames, file, "pandas")
        yield with_row_count(frames.read(path, file, options))
        return
    with opened(path) as stream:
        head = stream.read(_HEAD_BYTES)
        stream.seek(0)
        if not head:
            raise unreadable(f"{file} is empty. Save or export it again.")
        module = next((each for each in _recognisable_formats() if each.recognises(head)), text)
        if module is text:
            refuse_known(head, file)
        found: Table | Channels = module.read(stream, file, options)
        _warn_of_unused(options, module, file, found.kind)
        if isinstance(found, Table):
            yield with_row_count(found)
        else:
            with found.held:
                yield found


def conversions(*notes: str) -> dict[str, str]:
    """The line of `read_as` that lists what was done to the numbers; none if all are empty."""
    return {"Converted": "; ".join(filter(None, notes))} if any(notes) else {}


def _warn_of_unused(options: Options, module: ModuleType, file: str, kind: str) -> None:
    """Warn of each option that is given, but that the format's module does not use."""
    for key, value in vars(options).items():
        if value is not None and key not in getattr(module, "OPTIONS", ()):
            warn_of_no_effect(key, file, f"whose format is {kind}")


def with_row_count(table: Table) -> Table:
    """The table, with a line in its `read_as` on the rows that it has."""
    rows, whose = table.columns[0].rows, " of the file" * (table.places is None)
    table.read_as["Rows"] = f"{len(table):,} (rows {rows[0]:,} to {rows[-1]:,}{whose})"
    return table


@cache
def _recognisable_formats() -> list[ModuleType]:
    """The modules of `formats` that can tell a file of theirs by its first bytes."""
    names = (f"{formats.__name__}.{each.name}" for each in pkgutil.iter_modules(formats.__path__))
    return [module for module in map(import_module, names) if hasattr(module, "recognises")]
