"""Errors and warnings that the readers share, and the formats that are known but not read.

Every message of a reader names its file. `source.file_reader` gives the notice its `file`.
"""

import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from fatiguekit import limits
from fatiguekit.errors import DataWarning, InputError, concerning, warn
from fatiguekit.messages import Key, Wording

_EXPORT = "Export the data as CSV, with one column for each channel."
_UNPACK = "Unpack it, and give the file inside."
_BY_CONTENT = (
    (rb"\x1f\x8b", "packed by gzip", _UNPACK),
    (rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd", "a packed archive", _UNPACK),
    (rb"%PDF", "a PDF document", _EXPORT),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "a picture", _EXPORT),
    (rb"\x80[\x02-\x05]", "a Python pickle, which is never loaded", _EXPORT),
    (rb"TDSh", "the index of a TDMS file", "Give the .tdms file beside it."),
    (rb"\$TITLE +=", "a Nastran punch file", _EXPORT),
    (rb"FILE\s.*\s+ACCESS\s", "the header of a Bladed result", _EXPORT),
    (rb'"TOB[123]"', "a Campbell binary table (TOB)", "Convert it to TOA5."),
    (rb"\|CF,\d", "an imc FAMOS file", _EXPORT),
    (rb"MULTI_STREAM_FILE", "a Dewesoft file", _EXPORT),
    (rb"CDF[\x01\x02\x05]", "a classic NetCDF file", "Save it as NetCDF-4, or as CSV."),
    (rb"ARROW1|FEA1", "an Arrow (Feather) file", "Save it as Parquet."),
    (rb"SQLite format 3", "an SQLite database", _EXPORT),
    (rb"(?s)RIFF....WAVE", "a WAV recording", _EXPORT),
    (rb"(?i)\s*<(\?xml|!doctype|html|table)", "an XML or HTML document", _EXPORT),
    (rb'\s*(\[\s*)?\{\s*"', "a JSON document", _EXPORT),
)
_BINARY_BY_ENDING = {
    "op2": "a Nastran OP2 result",
    "odb": "an Abaqus output database",
    "rst": "an Ansys result",
    "s3t": "an nCode time series",
    "dac": "an nCode DAC file",
    "sie": "a SoMat SIE file",
    "sif": "a SoMat SIF file",
    "ldsf": "a Simcenter Testlab recording",
    "blf": "a Vector bus log",
    "sim": "an OrcaFlex simulation",
}


def naming(file: str) -> AbstractContextManager[None]:
    """Put the file's name before the messages of a `with` block, such as those of `check`."""
    return concerning(file=file, prefix=f"{file}: ")


@contextmanager
def refusing_os_errors(action: str, code: str) -> Iterator[None]:
    """Turn an OSError in a `with` block into the InputError "Cannot {action}: {its reason}."."""
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot {action}: {error.strerror}.", code=code) from None


def unreadable(*wording: Wording) -> InputError:
    """The error for a file that is damaged, or is not laid out as its format requires."""
    return InputError(*wording, code="unreadable-file")


def unsupported(*wording: Wording) -> InputError:
    """The error for a sound file whose format or layout is not read."""
    return InputError(*wording, code="unsupported-format")


def ambiguous(*wording: Wording) -> InputError:
    """The error for a file that can be understood in more than one way."""
    return InputError(*wording, code="ambiguous-file")


def missing_column(*wording: Wording) -> InputError:
    """The error for a file that lacks a column which its reader needs."""
    return InputError(*wording, code="missing-column")


def warn_about(
    file: str, *wording: Wording, code: str, key: str = "", row: int | None = None
) -> None:
    """Give a DataWarning that begins with the file's name, and with the `row` if there is one."""
    where = file if row is None else f"{file}, row {row}"
    warn(DataWarning, f"{where}: ", *wording, code=code, key=key, file=file)


def warn_of_no_effect(key: str, file: str, reason: str) -> None:
    """Warn that an argument does not apply to this file. `reason` ends the sentence."""
    message = Key(key), f" has no effect on {file}, {reason}."
    warn(DataWarning, message, code="unused-key", file=file, may_hide_risk=False)


def refuse_size(file: str, rows: int, columns: int) -> None:
    """Refuse a table that has more columns or cells than the limits allow."""
    remedy = "Save the columns that you need, with one row for each sample."
    limits.refuse_above(limits.TABLE_COLUMNS, columns, f"Columns in {file}", remedy)
    limits.refuse_above(limits.TABLE_CELLS, rows * columns, f"Cells in {file}", remedy)


def refuse_known(head: bytes, file: str) -> None:
    """Refuse, by the name of its format, a file that is recognised but is not read."""
    for mark, kind, remedy in _BY_CONTENT:
        if re.match(mark, head.removeprefix(b"\xef\xbb\xbf")):
            raise unsupported(f"{file} is {kind}. That format is not read. {remedy}")
    if re.search(r"\.\$\d+$", file):  # its content is bare numbers, so only the name tells
        raise unsupported(
            f"{file} is a Bladed result. Its names, units and time step are in another file, and "
            f"its rows may go station by station, so it is not read. {_EXPORT}"
        )


def not_text(file: str) -> InputError:
    """The error for binary content that no format knows."""
    if kind := _BINARY_BY_ENDING.get(file.rpartition(".")[2].casefold()):
        return unsupported(f"{file} is, by its name, {kind}. That format is not read. {_EXPORT}")
    return unsupported(f"{file} is not text, nor of a binary format that is read. {_EXPORT}")
