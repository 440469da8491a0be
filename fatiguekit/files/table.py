"""The one reader of tables. A file's content decides its format, never its extension."""

import pkgutil
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from types import ModuleType

from fatiguekit import check
from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.files import formats
from fatiguekit.files.formats import Channels, ChooseColumn, Options, Table, _foreign, frames, text
from fatiguekit.files.source import Source, file_reader, is_frame, name_of, naming, opened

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
    with contents(path, Options(sheet, decimal, encoding)) as found:
        return found if isinstance(found, Table) else with_rows(found.table())


@contextmanager
def contents(path: Source, options: Options) -> Iterator[Table | Channels]:
    """The file's table, or its channels, which can be loaded for as long as it is open."""
    if options.decimal is not None:
        with naming(name_of(path)):
            check.choice("decimal", options.decimal, (".", ","))
    file = name_of(path)
    if is_frame(path):
        _warn_of_unused(options, frames, file, "pandas")
        yield with_rows(frames.read(path, file, options))
        return
    with opened(path) as stream:
        head = stream.read(_HEAD_BYTES)
        stream.seek(0)
        if not head:
            raise InputError(f"{file} is empty. Save or export it again.")
        module = next((each for each in _marked_formats() if each.recognises(head)), text)
        if module is text:
            _foreign.refuse_known(head, file)
        found: Table | Channels = module.read(stream, file, options)
        kind = found.read_as["Format"].partition(",")[0] if isinstance(found, Table) else found.kind
        _warn_of_unused(options, module, file, kind)
        if isinstance(found, Table):
            yield with_rows(found)
        else:
            with found.held:
                yield found


def _warn_of_unused(options: Options, module: ModuleType, file: str, kind: str) -> None:
    for key, value in vars(options).items():
        if value is not None and key not in module.OPTIONS:
            warn(DataWarning, f"{key} has no effect on {file}, whose format is {kind}.")


def with_rows(table: Table) -> Table:
    rows, whose = table.columns[0].rows, " of the file" * (table.places is None)
    table.read_as["Rows"] = f"{len(table):,} (rows {rows[0]:,} to {rows[-1]:,}{whose})"
    return table


@cache
def _marked_formats() -> list[ModuleType]:
    names = (module.name for module in pkgutil.iter_modules(formats.__path__))
    modules = (import_module(f"{formats.__name__}.{name}") for name in names if name[0] != "_")
    return [module for module in modules if module not in (text, frames)]
