"""The default control for a key, made from its declaration in the study's schema."""

from collections.abc import Callable, Mapping
from typing import Any, TypedDict, Unpack

from pydantic import BaseModel

from fatiguekit.studies.keys import KeyInfo, keys_of, unit_of
from fatiguekit.ui.controls import (
    ColumnInput,
    Control,
    ControlOptions,
    Number,
    NumberList,
    Select,
    Slider,
    Switch,
    TextInput,
)
from fatiguekit.ui.draft import Binding, Draft, read_key
from fatiguekit.ui.table_editor import TableColumn


class FieldOptions(TypedDict, total=False):
    """What a form may add to a key's declaration.

    Attributes:
        when: whether the control is shown. By default, whenever the key's table is there.
        binding: reads and writes the draft, where that takes more than the one key.
        label, help: for a table that serves twice, whose own words cannot tell the two apart.
        unit: where the page knows it better than the declaration does.
        choices: the label of each value, where they are known only to the page.
    """

    when: Callable[[Draft], Any]
    binding: Binding
    label: str
    help: str
    unit: str | Callable[[Draft], Any]
    choices: Mapping[Any, str]


def default_control(key: str, info: KeyInfo, **options: Unpack[FieldOptions]) -> Control:
    """A box, a list or a switch, according to what the key holds."""
    words, more = control_arguments(key, info, options)
    if choices := options.get("choices", info.choices):
        may_be_absent = info.default is None and not info.required and None not in choices
        labels = {"Not given": None} if may_be_absent and "choices" not in options else {}
        labels |= {label: value for value, label in choices.items()}
        return Select(*words, labels, default=info.default, **more)
    if info.holds in ("number", "whole"):
        return Number(*words, whole=info.holds == "whole", **more)
    if info.holds == "switch":
        return Switch(*words, default=bool(info.default), **more)
    kinds = {"text": TextInput, "column": ColumnInput, "list": NumberList}
    return kinds[info.holds](*words, **more)


def default_slider(
    key: str,
    info: KeyInfo,
    ends: Callable[[Draft], tuple[float, float] | None] | None = None,
    **options: Unpack[FieldOptions],
) -> Slider:
    """A slider over the key's usual range, or between `ends` that follow the draft."""
    words, more = control_arguments(key, info, options)
    assert info.declared.usual is not None, f"{key} has no usual range"
    whole = info.holds == "whole"
    return Slider(
        *words, *info.declared.usual, log=info.declared.log, whole=whole, ends=ends, **more
    )


def default_columns(row: type[BaseModel], fresh: Mapping[str, str]) -> list[TableColumn]:
    """A column for each single value of a row. `fresh` has the cells of a new row."""
    return [
        TableColumn(
            name,
            column.declared.label,
            column.declared.help,
            numeric=column.holds in ("number", "whole"),
            whole=column.holds == "whole",
            fresh=fresh.get(name),
            choices={True: "yes", False: "no"} if column.holds == "switch" else column.choices,
            default=column.default if column.holds == "switch" else None,
        )
        for name, column in keys_of(row).items()
        if column.holds != "list" and column.section is None
    ]


def control_arguments(
    key: str, info: KeyInfo, options: FieldOptions
) -> tuple[tuple[Binding, str, str], ControlOptions]:
    """The binding, label and help of a key's control, and its unit and when it is shown."""
    declared, table = info.declared, key.rpartition(".")[0]

    def has_its_table(draft: Draft) -> bool:
        return not table or read_key(draft, table) is not None

    def unit(draft: Draft) -> str:
        return unit_of(declared, lambda name: read_key(draft, name))

    binding = options.get("binding", Binding.to(key))._replace(key=key)
    words = binding, options.get("label", declared.label), options.get("help", declared.help)
    return words, {"when": options.get("when", has_its_table), "unit": options.get("unit", unit)}
