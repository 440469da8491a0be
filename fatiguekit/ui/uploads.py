"""Controls that bring a file into a study, and answer its reader's questions."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, Unpack

from fatiguekit.files.table import ChooseColumn
from fatiguekit.ui.choices import has
from fatiguekit.ui.controls import Control, ControlOptions, File, Number, Select, TextInput
from fatiguekit.ui.draft import Binding, Draft, read_key, write_key
from fatiguekit.ui.page import StudyPage

_READING_KEYS = (
    "column", "time_column", "frequency_column", "stress_column", "cycles_column", "runout_column",
    "runout_mark", "multiplier", "stress_is", "frequency_unit", "density_unit",
    "sheet", "decimal", "encoding", "sample_rate_hz", "holes", "modulus", "biaxial",
    "unit", "stress_per_unit", "holds", "count_column", "group", "group_column",
)  # fmt: skip
_GROUPS = {"count_column": "counts", "group_column": "groups"}


def upload(
    table: str,
    label: str,
    meaning: str,
    typed: Sequence[str] = (),
    **options: Unpack[ControlOptions],
) -> File:
    """A file for a table of the study. It replaces the `typed` keys, and changes no other."""

    def write(draft: Draft, name: str) -> None:
        for key in typed:
            write_key(draft, f"{table}.{key}", None)
        write_key(draft, f"{table}.file", name)

    control = File(Binding.to(f"{table}.file")._replace(write=write), label, meaning, **options)
    control.replaces = [f"{table}.{key}" for key in typed]
    return control


def forget_file(draft: Draft, table: str) -> None:
    for key in ("file", *_READING_KEYS):
        write_key(draft, f"{table}.{key}", None)


def column_key(key: str) -> Binding:
    """A column or sheet by its name, or by its number from 0."""

    def write(draft: Draft, text: str | None) -> None:
        write_key(draft, key, int(text) if text and re.fullmatch(r"\d{1,3}", text) else text)

    return Binding(lambda draft: read_key(draft, key), write, key)


def column_question(page: StudyPage, table: str) -> Control:
    """A list of a file's columns, shown once the reader will not guess. It stays, to be changed."""
    asked: dict[str, Any] = {}

    def is_asked(draft: Draft) -> bool:
        file, error = read_key(draft, f"{table}.file"), page.error
        if isinstance(error, ChooseColumn) and page.is_on_show(error.key):
            key = page.draft_key(error.key)
            if key.rpartition(".")[0] == table:
                asked.update(file=file, key=key)
                choice.choices = {"Choose…": None, **{name: name for name in error.columns}}
                choice.label = page.key_info(key).declared.label
        return bool(file) and asked.get("file") == file

    binding = Binding(
        lambda d: read_key(d, asked["key"]), lambda d, v: write_key(d, asked["key"], v)
    )
    meaning = "The file has several. Which one is meant?"
    choice = Select(binding, "Column", meaning, {"Choose…": None}, when=is_asked)
    return choice


def reading_options(
    table: str, columns: Mapping[str, str], *, lives: bool = False
) -> list[Control]:
    """What a reader's message may ask for. `columns` maps keys to what each column holds."""

    def has_file(draft: Draft) -> Any:
        return read_key(draft, f"{table}.file")

    controls: list[Control] = [
        *(
            TextInput(
                column_key(f"{table}.{key}"),
                f"Column of {what}",
                "Its name, or its number from 0.",
                when=has_file,
            )
            for key, what in columns.items()
        ),
        TextInput(
            f"{table}.sheet", "Name of the sheet", "For a workbook with several.", when=has_file
        ),
        Select(
            f"{table}.decimal",
            "Decimal mark",
            "Where 1,234 could be read two ways.",
            {"Detect": None, "Point": ".", "Comma": ","},
            when=has_file,
        ),
        TextInput(
            f"{table}.encoding",
            "Encoding",
            "Such as cp1252, if letters come out wrong.",
            when=has_file,
        ),
    ]
    if lives:
        controls += [
            TextInput(
                f"{table}.runout_mark",
                "Mark of a run-out",
                "Where the file's marks could be read either way.",
                when=has_file,
            ),
            Number(
                f"{table}.multiplier",
                "Multiplier",
                "1000 for lives in thousands, if the heading does not say.",
                when=has_file,
            ),
        ]
    return controls


def tests_controls(page: StudyPage, table: str) -> tuple[list[Control], list[Control]]:
    """The main controls for S-N tests, and those for reading their file."""
    shown = has(table)
    models = {"Straight line": "line", "Random fatigue limit": "random-fatigue-limit"}
    stresses = {"As the heading says": None, "Amplitudes": "amplitude", "Ranges": "range"}
    main = [
        upload(
            table,
            "Upload S-N tests",
            "A table of stress, cycles and any run-out marks.",
            ("amplitude", "cycles", "runout"),
            when=shown,
        ),
        column_question(page, table),
        Select(
            f"{table}.model",
            "Model",
            "A fatigue limit bends the curve flat at low stress.",
            models,
            when=shown,
        ),
        Select(
            f"{table}.distribution",
            "Scatter of life",
            "The distribution governs the lower tail of life.",
            {"Log-normal": "lognormal", "Weibull": "weibull"},
            when=shown,
        ),
    ]
    columns = {
        "stress_column": "stress",
        "cycles_column": "cycles",
        "runout_column": "run-out marks",
    }
    kind = Select(
        f"{table}.stress_is",
        "The file's stresses are",
        "Ranges are halved.",
        stresses,
        when=lambda d: read_key(d, f"{table}.file"),
    )
    return main, [kind, *reading_options(table, columns | _GROUPS, lives=True), _group(table)]


def _group(table: str) -> Control:
    return TextInput(
        f"{table}.group",
        "Group to fit",
        "One of the file's materials or series, or all.",
        when=lambda d: read_key(d, f"{table}.file"),
    )


def sample_controls(page: StudyPage, table: str, label: str) -> tuple[list[Control], list[Control]]:
    """The main controls for a sample, and those for reading its file."""
    shown = has(table)
    methods = {"Maximum likelihood": "likelihood", "Line on probability paper": "paper"}
    main = [
        upload(
            table,
            label,
            "Values with any run-outs, counts or inspections.",
            ("values", "runout", "count", "last_intact"),
            when=shown,
        ),
        column_question(page, table),
        Select(
            f"{table}.method",
            "Fit by",
            "Likelihood makes the better use of run-outs.",
            methods,
            when=shown,
        ),
        Select(
            f"{table}.parameters",
            "Parameters",
            "The third is a minimum (location parameter), below which none fail.",
            {"Two": 2, "Three": 3},
            when=shown,
        ),
    ]
    columns = {"column": "values", "runout_column": "run-out marks", **_GROUPS}
    return main, [*reading_options(table, columns, lives=True), _group(table)]
