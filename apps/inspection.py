"""How often to inspect for cracks, to hold the risk of fracture to a target."""

from fatiguekit.plots import markup
from fatiguekit.ui import inspection
from fatiguekit.ui.live import html, side_by_side
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.sequence import load_controls, scale_slider

page = StudyPage("inspection")
choosing, blocks, reading = load_controls(
    page,
    {"A history of stress": "history", "Blocks": "blocks", "A spectrum": "spectrum"},
    {"lowest": 10, "highest": 70, "decay": 0.1, "levels": 6, "steps": 5000,
     "cycles_per_step": 1, "seed": 0},
)  # fmt: skip
growth, paths_reading = inspection.growth_controls(page)
page.layout(
    sidebar=[*map(page.control, [*inspection.plan_controls(page), scale_slider()])],
    main=[
        page.understood(),
        page.answer(),
        page.plots("probability", "hazard"),
        page.plots("paths", "fit"),
        html(markup.heading("The load")),
        page.text(inspection.units),
        side_by_side(page.form(*choosing), page.control(blocks).view),
        page.folded("How to read the load's file", *reading),
        html(markup.heading("The crack and its growth")),
        page.form(*inspection.crack_controls(), *growth),
        page.folded("How to read the paths' file", *paths_reading),
        page.folded("Service life and units", *inspection.service_controls()),
        page.small_print(),
    ],
).servable()
