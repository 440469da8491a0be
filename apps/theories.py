"""Miner's rule beside its rivals on one sequence of loads, in either order."""

from fatiguekit.plots import markup
from fatiguekit.ui.forms import theories
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.parts import Html, side_by_side

page = StudyPage("theories")
load = theories.load_controls(page)
page.layout(
    sidebar=theories.sidebar(page),
    main=[
        page.understood(),
        page.answer(),
        page.plots("damage", "lives"),
        Html(markup.heading("The load")),
        load.form,
        load.reading,
        side_by_side(page.plots("load"), load.table),
        theories.download(page),
        page.small_print(),
    ],
).servable()
