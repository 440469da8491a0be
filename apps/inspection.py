"""How often to inspect for cracks, to hold the risk of fracture to a target."""

from fatiguekit.plots import markup
from fatiguekit.ui.forms import inspection, inspection_knowledge
from fatiguekit.ui.forms.load import scale_slider
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.parts import html, side_by_side

page = StudyPage("inspection")
load = inspection.load_controls(page)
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
        side_by_side(load.form, load.table),
        load.reading,
        html(markup.heading("The crack and its growth")),
        page.form(*inspection.crack_controls(), *growth),
        page.reading("How to read the file of crack paths", *paths_reading),
        inspection_knowledge.uncertain_stress(page),
        inspection_knowledge.past(page),
        page.folded("Service life and units", *inspection.service_controls()),
        page.small_print(),
    ],
).servable()
