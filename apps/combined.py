"""The reliability of a part under bending and tension at once."""

from fatiguekit.plots import markup
from fatiguekit.ui import combined
from fatiguekit.ui.live import side_by_side
from fatiguekit.ui.page import StudyPage

page = StudyPage("combined-loading")
page.layout(
    sidebar=list(map(page.control, combined.sliders())),
    main=[
        page.text(lambda result: markup.facts(result.facts)),
        page.plots("plane", "probability"),
        # Warnings come and go during a drag. Below the plots, they do not push them about.
        page.text(lambda result: markup.notices(result.warnings)),
        side_by_side(page.plots("reliability"), page.small_print()),
        page.folded("Material, unit and title", *combined.material()),
    ],
    examples=["tie-rod", "kolenda"],
).servable()
