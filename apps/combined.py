"""The reliability of a part under bending and tension at once."""

from fatiguekit.plots import markup
from fatiguekit.ui.forms import combined
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.parts import side_by_side

page = StudyPage("combined-loading", ["tie-rod", "kolenda"])
page.layout(
    sidebar=list(map(page.control, combined.sidebar(page))),
    main=[
        page.text(lambda result: markup.facts(result.facts)),
        page.plots("plane", "probability"),
        # Warnings come and go during a drag. Below the plots, they do not push them about.
        page.text(page.cautions),
        side_by_side(page.plots("reliability"), page.small_print()),
        page.folded("Material and unit", *combined.material(page)),
    ],
).servable()
