"""How often to inspect for cracks, to hold the risk of fracture to a target."""

from fatiguekit.plots import markup
from fatiguekit.ui.forms import inspection
from fatiguekit.ui.forms.load import scale_slider
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.parts import Html, side_by_side

page = StudyPage("inspection")
load = inspection.load_controls(page)
page.layout(
    sidebar=[*map(page.control, [*inspection.plan_controls(page), scale_slider(page)])],
    main=[
        page.understood(),
        page.answer(),
        page.plots("probability", "hazard"),
        page.plots("paths", "fit"),
        Html(markup.heading("The load")),
        page.text(inspection.units_sentence),
        side_by_side(load.form, load.table),
        load.reading,
        Html(markup.heading("The crack and its growth")),
        *inspection.crack_form(page),
        inspection.uncertainty_form(page),
        inspection.past_form(page),
        page.folded("Service life and units", *inspection.service_controls(page)),
        page.small_print(),
    ],
).servable()
