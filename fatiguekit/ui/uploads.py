"""Controls that bring a file into a study, and answer its reader's questions."""

import re
from collections.abc import Sequence
from typing import Any, Unpack

from fatiguekit.files.table import ChooseColumn
from fatiguekit.studies.schema import TableFile
from fatiguekit.studies.sections.keys import LIVES_OPTIONS
from fatiguekit.ui.choices import has
from fatiguekit.ui.controls import Control, ControlOptions, File, Select
from fatiguekit.ui.draft import Binding, Draft, read_key, write_key
from fatiguekit.ui.messages import question_label
from fatiguekit.ui.page import StudyPage

FILE_OPTIONS = tuple(key for key in TableFile.model_fields if key != "file")
"""The keys that may stand beside any file."""


def upload(
    table: str,
    label: str,
    meaning: str,
    typed: Sequence[str] = (),
    **options: Unpack[ControlOptions],
) -> File:
    """The upload of a table's file. It replaces the `typed` keys, and changes no other."""

    def write(draft: Draft, name: str) -> None:
        for key in typed:
            write_key(draft, f"{table}.{key}", None)
        write_key(draft, f"{table}.file", name)

    replaced = tuple(f"{table}.{key}" for key in typed)
    binding = Binding.to(f"{table}.file")._replace(write=write, covers=replaced)
    return File(binding, label, meaning, **options)


def column_question(page: StudyPage, *tables: str) -> Control:
    """A list of a file's columns, shown once the reader will not guess. It stays, to be changed.

    It serves the file of any of the `tables`, or of any of their rows.
    """
    asked: dict[str, str] = {}

    def file_beside(draft: Draft, key: str) -> Any:
        return read_key(draft, f"{key.rpartition('.')[0]}.file")

    def is_asked(draft: Draft) -> bool:
        if isinstance(error := page.error, ChooseColumn) and page.is_on_show(error.key):
            key = page.draft_key(error.key)
            if re.sub(r"(\.\d+)?\.\w+$", "", key) in tables:
                asked.update(key=key, file=file_beside(draft, key))
                choice.choices = {"Choose…": None, **{name: name for name in error.columns}}
                choice.label, choice.binding = question_label(key), binding._replace(covers=(key,))
                choice.meaning = f"{error.notice.file} has several. Which one is meant?"
        return bool(asked.get("file")) and asked["file"] == file_beside(draft, asked["key"])

    binding = Binding(
        lambda d: read_key(d, asked["key"]), lambda d, v: write_key(d, asked["key"], v)
    )
    choice = Select(binding, "Column", "", {"Choose…": None}, when=is_asked)
    return choice


def reading_fields(page: StudyPage, table: str, *keys: str) -> list[Control]:
    """The controls for these `keys`, and for those that any file has, while there is a file."""
    return page.fields(table, *keys, *FILE_OPTIONS, when=lambda d: read_key(d, f"{table}.file"))


def tests_controls(page: StudyPage, table: str) -> tuple[list[Control], list[Control]]:
    """The main controls for S-N tests, and those for reading their file."""
    meaning, typed = (
        "A table of stress, cycles and any run-out marks.",
        ("amplitude", "cycles", "runout"),
    )
    main = [
        upload(table, "Upload S-N tests", meaning, typed, when=has(table)),
        column_question(page, table),
        *page.fields(table, "model", "distribution"),
    ]
    keys = "stress_is", "stress_column", "cycles_column", *LIVES_OPTIONS
    return main, reading_fields(page, table, *keys)


def sample_controls(page: StudyPage, table: str, label: str) -> tuple[list[Control], list[Control]]:
    """The main controls for a sample, and those for reading its file."""
    meaning = "Values with any run-outs, counts or inspections."
    main = [
        upload(
            table, label, meaning, ("values", "runout", "count", "last_intact"), when=has(table)
        ),
        column_question(page, table),
        *page.fields(table, "method", "parameters"),
    ]
    return main, reading_fields(page, table, "column", *LIVES_OPTIONS)


def forget_file(draft: Draft, table: str, *keys: str) -> None:
    """Remove a table's file, with the usual options for reading it and these `keys`."""
    for key in ("file", *FILE_OPTIONS, *keys):
        write_key(draft, f"{table}.{key}", None)
