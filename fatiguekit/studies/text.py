"""Studies as text: TOML files, and the token that carries one in a link."""

import base64
import codecs
import os
import re
import unicodedata
import zlib
from pathlib import Path
from typing import Any

import tomli
import tomli_w

from fatiguekit import check, limits
from fatiguekit.errors import InputError, collect_warnings
from fatiguekit.files.export import write_whole
from fatiguekit.files.source import File, Upload
from fatiguekit.studies._outline import check_outline
from fatiguekit.studies.context import files_named
from fatiguekit.studies.keys import with_full_keys
from fatiguekit.studies.kinds import KINDS, study_class
from fatiguekit.studies.objects import ObjectConverter
from fatiguekit.studies.schema import FORMAT, FileOrigin, Study
from fatiguekit.studies.validation import validated

UNFINISHED = "unfinished"
"""The table that a page adds to a saved study while one of its fields holds an error."""


def load_study(path: File) -> Study:
    """Read and check a study file. The study keeps its folder, to find the files it names.

    Args:
        path: of a TOML file.

    >>> load_study(Upload("a.toml", b'format = 1\\nkind = "explorer"')).members
    1
    """
    if isinstance(path, Upload):
        return parse_study(_decode(path.content))
    try:
        with open(path, "rb") as file:
            content = file.read(limits.STUDY_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"Cannot read the study {path}: {error.strerror}.", code="missing-file"
        ) from None
    study = parse_study(_decode(content))
    study._origin = FileOrigin(Path(path).absolute().parent)
    return study


def save_study(study: Study, path: str | os.PathLike[str], *, with_data: bool = False) -> None:
    """Write a study file, whole or not at all.

    Args:
        study: from `example`, `make_study` or `load_study`.
        path: of the TOML file.
        with_data: also write, beside it, the data of the objects that the study was made from.

    >>> import tempfile, fatiguekit as fk
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_study(fk.example("bracket"), f"{folder}/bracket.toml")
    """
    check.instance("study", study, Study)
    named = {name for _, name in files_named(study.model_dump())}
    held = {name: file for name, file in study._origin.in_memory.items() if name in named}
    if held and not with_data:
        raise InputError(
            "This study was made from objects in memory, which a study file cannot hold. Give "
            f"with_data=True to write them beside it, as {', '.join(held)}, and keep the files "
            "together.",
            code="data-in-memory",
        )
    for name, file in held.items():
        write_whole(Path(path).parent / name, file.content)
    write_whole(path, study_text(study))


def study_data(study: Study) -> dict[str, Any]:
    """A study as plain data, with its defaults spelt out so that a saved study keeps them."""
    return study.model_dump(exclude_none=True)


def study_text(study: Study) -> str:
    return tomli_w.dumps(study_data(study))


def parse_study(text: str) -> Study:
    return study_from_data(_parsed(text))


def unchecked_data(content: bytes) -> dict[str, Any]:
    """What a study file holds, not yet checked."""
    return _parsed(_decode(content))


def _parsed(text: str) -> dict[str, Any]:
    check_outline(text)
    try:
        return tomli.loads(text)
    except tomli.TOMLDecodeError as error:
        raise InputError(
            f"That is not a saved study, or it is not valid TOML: {error.msg:.150} (at line "
            f"{error.lineno}, column {error.colno}).{_toml_hint(error)}",
            code="invalid-toml",
        ) from None


def make_study(data: dict[str, Any]) -> Study:
    """A study from the keys and tables of a study file, as Python dicts and lists.

    A History, Spectrum, Cycles, SNTests, fit, Sample or DataFrame may stand for a table or for its
    `file`; an SNCurve, MeanStressCorrection or WeibullRanges for its table; and a Series for a
    list. Each brings its unit. The study keeps a copy.

    Args:
        data: the keys. Stresses are in its `unit`, and `format` is 1 unless it is given.

    >>> import fatiguekit as fk
    >>> lives = fk.Sample([410, 520, 590, 640, 700], unit="h")
    >>> make_study({"kind": "fitting", "sample": lives}).sample.file.endswith(".csv")
    True
    """
    if not isinstance(data, dict):
        raise InputError(f"A study's data must be a dict, not {data!r:.60}.", code="wrong-type")
    converter = ObjectConverter(data, _schema_for(data))
    try:
        with collect_warnings() as warnings:
            plain = converter.plain(data)
    except InputError as error:
        error.restate(with_full_keys(error.notice, converter.schema))
        raise
    except RecursionError:
        raise InputError(
            "A study's data hold themselves, or are nested too deeply.", code="over-limit"
        ) from None
    study = study_from_data({"format": 1, **plain})
    study._origin = FileOrigin(
        in_memory=converter.files,
        warnings=tuple(warnings),
        conversions=tuple(converter.conversions),
    )
    return study


def study_from_data(data: dict[str, Any]) -> Study:
    """The study that plain `data` describe, once its format, keys and values are checked."""
    version = data.get("format")
    if type(version) is not int or version < 1:
        raise InputError(
            f"A study starts with the line: format = {FORMAT} (a number, with no quotes)",
            code="missing-key",
            key="format",
        )
    if version > FORMAT:
        raise InputError(
            f"The study has format {version}, and this version of fatiguekit reads up to "
            f"{FORMAT}. Upgrade fatiguekit.",
            code="newer-format",
            key="format",
        )
    if UNFINISHED in data:
        raise InputError(
            "This study was saved while a field held an error. Open it on its page to finish it, "
            f"or correct it here and delete the table [{UNFINISHED}].",
            code="unfinished-study",
        )
    return validated(_schema_for(data), data)


def _schema_for(data: dict[str, Any]) -> type[Study]:
    return study_class(check.choice("kind", data.get("kind", ""), KINDS))


def of_kind(study: Study, kind: str) -> Study:
    """The study, or an error that names its page if it is of another kind."""
    if study.kind != kind:
        raise InputError(
            f"That study belongs on the {KINDS[study.kind].title} page. Open it there.",
            code="wrong-kind",
            key="kind",
        )
    return study


def link_token(study: Study) -> str:
    """A study's text, compressed and in URL-safe base64."""
    return (
        base64.urlsafe_b64encode(zlib.compress(study_text(study).encode(), 9)).decode().rstrip("=")
    )


def study_from_token(token: str) -> Study:
    try:
        unpacker = zlib.decompressobj()
        content = unpacker.decompress(
            base64.urlsafe_b64decode(token + "=="), limits.STUDY_BYTES + 1
        )
    except (ValueError, zlib.error):
        content = b""
    limits.refuse_above(
        limits.STUDY_BYTES,
        len(content),
        "Bytes to which the link unpacks",
        "Ask for its study file.",
    )
    if not content or not unpacker.eof:
        raise InputError(
            "The link is damaged or cut short. Ask for it again, or for its study file.",
            code="damaged-link",
        )
    return parse_study(_decode(content))


def _decode(content: bytes) -> str:
    remedy = "Put long tables in files of their own."
    limits.refuse_above(limits.STUDY_BYTES, len(content), "Bytes in the study", remedy)
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return re.sub(r"\r+\n?", "\n", content.decode("utf-16" if wide else "utf-8-sig"))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"Line {line} of the study is not UTF-8 text. Save it as UTF-8.", code="unreadable-file"
        ) from None


def _toml_hint(error: tomli.TOMLDecodeError) -> str:
    """A sentence on the likely cause of a syntax error, from the line that holds it."""
    line = error.doc.split("\n")[error.lineno - 1]
    for character in line[max(error.colno - 2, 0) :][:4]:
        if not (character.isascii() or character.isalpha() or character in "“”‘’"):
            name = unicodedata.name(character, "control character").lower()
            usual = "" if unicodedata.category(character) == "Cf" else _plain(character)
            remedy = f"Type {usual!r} in its place." if usual else "Delete it."
            return f" The character there is a {name} (U+{ord(character):04X}). {remedy}"
    for pattern, hint in (
        ("[“”‘’]", " Use straight quotes."),
        (r"\\", " Write a path with / between its folders."),
        (r"=\s*-?\d+,\d", " Write decimals with a point, and no thousands separator."),
    ):
        if re.search(pattern, line[:1000]):
            return hint
    return ""


def _plain(character: str) -> str:
    """The key on a keyboard that a word processor replaced, if there is one."""
    usual = "-" if character in "−–—‐‑" else unicodedata.normalize("NFKC", character)
    return usual if usual.isascii() else ""
