"""Controls for the load of the theories and inspection pages."""

from collections.abc import Mapping

from fatiguekit import limits
from fatiguekit.ui.choices import alternatives, has
from fatiguekit.ui.controls import Choice, Control, Draft, Number, Slider, read_key
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.table_editor import TableColumn, TableEditor
from fatiguekit.ui.uploads import column_question, reading_options, upload

_PROGRAMME = {
    "lowest": ("Lowest amplitude", "Where the exponential distribution starts."),
    "highest": ("Highest amplitude", "Where it is cut off."),
    "decay": ("Decay c", "Per unit of stress: the larger, the rarer the high loads."),
    "levels": ("Levels", "Equal steps of amplitude; Freudenthal's machine had six."),
    "steps": ("Steps", "How many levels are drawn, one after another."),
    "cycles_per_step": ("Cycles in a step", "Applied at each level drawn."),
    "seed": ("Seed", "The same seed gives the same sequence."),
}


def scale_slider() -> Control:
    return Slider("load.scale", "Scale of the load", "Multiplies every stress.", 0.5, 1.5, 0.01)


def load_controls(
    page: StudyPage, kinds: Mapping[str, str], programme: Mapping[str, float]
) -> tuple[list[Control], Control, list[Control]]:
    """The controls that choose the load, the table of blocks, and those for reading a file.

    `kinds` are what a file may hold, and `programme` is the test programme first offered.
    """
    sources = {
        "Typed blocks": {"load.blocks": page.draft["load"]["blocks"]},
        "A random test programme": {"load.programme": dict(programme)},
        "A file": {
            "load.file": "",
            "load.holds": "history",
            "load.stress_is": None,
            "load.multiplier": None,
        },
    }
    in_file = has("load.file")

    def of_blocks(draft: Draft) -> bool:
        return in_file(draft) and read_key(draft, "load.holds") == "blocks"

    choosing = [
        alternatives("Load", "Where the sequence of cycles comes from.", sources),
        Choice("load.holds", "The file holds", "This decides how it is read.", kinds, when=in_file),
        upload("load", "Upload the load", "A table in CSV, text or xlsx.", when=in_file),
        column_question(page, "load"),
        *(
            Number(
                f"load.programme.{key}",
                *words,
                whole=key in ("levels", "steps", "seed"),
                when=has("load.programme"),
            )
            for key, words in _PROGRAMME.items()
        ),
    ]
    columns = [
        TableColumn("amplitude", "Amplitude", "Half the range of stress."),
        TableColumn("mean", "Mean", "The stress midway between peak and valley."),
        TableColumn("cycles", "Cycles", "How many in one pass."),
    ]
    blocks = TableEditor(
        "load.blocks",
        "Blocks",
        "Applied from the top, and then again. Stresses are in the study's unit.",
        columns,
        most=limits.TYPED_BLOCKS,
        when=has("load.blocks"),
    )
    names = {
        "column": "the record or spectrum",
        "time_column": "time",
        "stress_column": "the blocks' stress",
        "cycles_column": "the blocks' cycles",
    }
    stresses = {"As the heading says": None, "Amplitudes": "amplitude", "Ranges": "range"}
    holes = {"Stop and say where": None, "Count each side apart": "split", "Bridge them": "bridge"}
    reading = [
        Choice(
            "load.stress_is", "The stresses are", "Ranges are halved.", stresses, when=of_blocks
        ),
        Number("load.multiplier", "Multiplier", "1000 for cycles in thousands.", when=of_blocks),
        Choice(
            "load.holes", "Holes in a record", "Where samples are missing.", holes, when=in_file
        ),
        *reading_options("load", names),
    ]
    return choosing, blocks, reading
