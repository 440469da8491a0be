"""Formats that are known but not read, so that a message can name them."""

import re

from fatiguekit.errors import InputError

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


def refuse_known(head: bytes, file: str) -> None:
    for mark, kind, remedy in _BY_CONTENT:
        if re.match(mark, head.removeprefix(b"\xef\xbb\xbf")):
            raise InputError(f"{file} is {kind}. That format is not read. {remedy}")
    if re.search(r"\.\$\d+$", file):  # its content is bare numbers, so only the name tells
        raise InputError(
            f"{file} is a Bladed result. Its names, units and time step are in another file, and "
            f"its rows may go station by station, so it is not read. {_EXPORT}"
        )


def not_text(file: str) -> InputError:
    """The error for binary content that no format knows."""
    if kind := _BINARY_BY_ENDING.get(file.rpartition(".")[2].casefold()):
        return InputError(f"{file} is, by its name, {kind}. That format is not read. {_EXPORT}")
    return InputError(f"{file} is not text, nor of a binary format that is read. {_EXPORT}")
