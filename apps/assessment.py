"""From a record or a spectrum to a failure probability, in four steps from top to bottom."""

from fatiguekit.plots import markup
from fatiguekit.ui.forms.assessment import cases, handover, material, structure
from fatiguekit.ui.forms.assessment.pinned import Pinned
from fatiguekit.ui.parts import Html, buttons, side_by_side

page = cases.AssessmentPage()
pinned = Pinned(page)
page.layout(
    main=[
        page.answer(),
        Html(markup.heading("1. Load")),
        *cases.controls(page),
        page.understood("the load", "the load cases", "the load cases' shares"),
        page.plots("history", "spectrum", "cases"),
        page.plots("matrix", "exceedance", "damage", width=340),
        Html(markup.heading("2. Material")),
        *material.controls(page),
        page.understood("the tests"),
        page.plots("curve"),
        Html(markup.heading("3. Structure")),
        *structure.controls(page),
        page.understood("the sample"),
        page.understood("the hot spots"),
        page.plots("critical"),
        Html(markup.heading("4. Result")),
        page.answer(),
        buttons(pinned.buttons, handover.to_the_explorer(page)),
        pinned.table,
        side_by_side(pinned.plot, page.plots("importance")),
        page.plots("annual", "index", "factor"),
        page.small_print(),
    ],
).servable()
