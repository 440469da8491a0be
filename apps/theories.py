"""Miner's rule beside its rivals on one sequence of loads, in either order."""

from fatiguekit.studies.theories import sequence_csv
from fatiguekit.ui import frame
from fatiguekit.ui.controls import Number, Slider, Switch, Text
from fatiguekit.ui.live import side_by_side
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.sequence import load_controls, scale_slider

page = StudyPage("theories")
choosing, blocks, reading = load_controls(
    page,
    {"A history of stress": "history", "Blocks": "blocks"},
    {"lowest": 200, "highest": 440, "decay": 0.02, "levels": 6, "steps": 2000,
     "cycles_per_step": 10, "seed": 0},
)  # fmt: skip
limit = Slider(
    "material.endurance_limit", "", "The amplitude that a new part bears for ever.", 0, 400, 1
)
page.on_result(
    lambda: limit.widget.param.update(
        label=f"Endurance limit ({page.result.study.model_dump()['unit']})"
    )
)
sliders = [
    Switch("reverse", "Reverse the order", "Applies the blocks from last to first."),
    scale_slider(),
    Slider(
        "material.exponent",
        "S-N exponent β",
        "The curve turns about the S-N point, which is set under Material.",
        3,
        20,
        0.1,
    ),
    limit,
    Slider(
        "shanley_power", "Shanley's λ", "Weights the high cycles; 1 is Miner's rule.", 1, 3, 0.05
    ),
    Slider(
        "interaction_power",
        "Freudenthal-Heller interaction",
        "How much the highest load worsens the lower ones; 0 is Miner's rule.",
        0,
        3,
        0.05,
        when=lambda draft: "interaction" not in draft,
    ),
]
material = [
    Number("material.amplitude", "Amplitude of the S-N point", "The curve passes through it."),
    Number("material.cycles", "Cycles of the S-N point", "The life at that amplitude."),
    Number("material.ultimate_strength", "Ultimate strength", "The stress that breaks it at once."),
    Switch("material.goodman", "Goodman's correction", "Lets a tensile mean shorten the life."),
    Number("gatts_rate", "Gatts' constant k", "Left empty, it is matched to the S-N curve."),
    Text("unit", "Unit of stress", "A file in another is converted; typed values are not."),
    Text("title", "Title", "Heads the page and the report."),
]
page.layout(
    sidebar=[
        *map(page.control, [*sliders, *choosing]),
        page.folded("How to read the file", *reading),
        page.folded("Material and units", *material),
    ],
    main=[
        page.understood(),
        page.answer(),
        page.plots("damage", "lives"),
        side_by_side(page.plots("load"), page.control(blocks).view),
        frame.buttons(
            frame.download("Sequence as CSV", "sequence.csv", lambda: sequence_csv(page.result))
        ),
        page.small_print(),
    ],
).servable()
