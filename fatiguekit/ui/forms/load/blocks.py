"""The controls for blocks of cycles: typed in, in a file, or drawn as a test programme."""

from fatiguekit import limits
from fatiguekit.errors import InputError
from fatiguekit.ui.controls import Control, Select
from fatiguekit.ui.draft import Binding, Draft
from fatiguekit.ui.forms.load.place import Place, Sets
from fatiguekit.ui.table_editor import TableColumn, TableEditor

_PROGRAMME = {
    "lowest": ("Lowest amplitude", "Where the exponential distribution starts."),
    "highest": ("Highest amplitude", "Where it is cut off."),
    "decay": ("Decay c", "Per unit of stress: the larger, the rarer the high loads."),
    "levels": ("Levels", "Equal steps of amplitude; Freudenthal's machine had six."),
    "steps": ("Steps", "How many levels are drawn, one after another."),
    "cycles_per_step": ("Cycles in a step", "Applied at each level drawn."),
    "seed": ("Seed", "The same seed gives the same sequence."),
}


_COLUMNS = [
    TableColumn("amplitude", "Amplitude", "Half the range of stress."),
    TableColumn("mean", "Mean", "The stress midway between peak and valley."),
    TableColumn("cycles", "Cycles", "How many in one pass."),
]


def controls(at: Place) -> Sets:
    in_file, whole = at.has("file"), ("levels", "steps", "seed")
    stresses = {"As the heading says": None, "Amplitudes": "amplitude", "Ranges": "range"}
    main = [
        *at.upload("Upload the blocks", "A table of stresses and cycles, a block a row.", in_file),
        *(
            at.number(f"programme.{key}", *words, "programme", key in whole)
            for key, words in _PROGRAMME.items()
        ),
        at.scale(),
        at.number("duration_s", "Duration of one pass (s)", "Optional: turns cycles into time."),
        at.gate(),
    ]
    reading = [
        Select(
            at.key("stress_is"), "The stresses are", "Ranges are halved.", stresses, when=in_file
        ),
        at.number("multiplier", "Multiplier", "1000 for cycles in thousands.", "file"),
        at.stress_per_unit("a force or a moment"),
        *at.reading({"stress_column": "the blocks' stress", "cycles_column": "the blocks' cycles"}),
    ]
    return main, reading


def editor(at: Place) -> Control:
    """`[load]` holds typed blocks as rows, and `[blocks]` as columns."""

    def read(draft: Draft) -> list[dict[str, float]]:
        table = draft[at.table]
        mean = table.get("mean", 0.0)
        means = mean if isinstance(mean, list) else [mean] * len(table["amplitude"])
        rows = zip(table["amplitude"], means, table.get("count", ()), strict=False)
        return [{"amplitude": a, "mean": m, "cycles": n} for a, m, n in rows]

    def write(draft: Draft, rows: list[dict[str, float]]) -> None:
        for number, row in enumerate(rows, 1):
            if "amplitude" not in row or "cycles" not in row:
                raise InputError(f"Blocks, row {number}: give its amplitude and its cycles.")
        for key, name in (("amplitude", "amplitude"), ("mean", "mean"), ("count", "cycles")):
            draft[at.table][key] = [row.get(name, 0.0) for row in rows]

    in_rows = at.table == "load"
    return TableEditor(
        "load.blocks" if in_rows else Binding(read, write),
        "Blocks",
        "The blocks are applied in order, and the sequence repeats. Stresses are in the study's "
        "unit.",
        _COLUMNS,
        most=limits.TYPED_BLOCKS,
        when=at.has("blocks" if in_rows else "amplitude"),
    )
