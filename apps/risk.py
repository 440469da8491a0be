"""From a few tests to a B-life by simulation, updated by service experience."""

from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.risk import drivers, experience, lives
from fatiguekit.ui.risk.steps import heading

page = StudyPage("risk")
page.layout(
    main=[
        page.answer(),
        heading(page, 1),
        page.form(*lives.tests(page)),
        page.folded("More on the material, the simulation and the files", *lives.more()),
        page.understood(),
        page.plots("material", "lives"),
        heading(page, 2),
        page.form(*drivers.controls()),
        page.folded("Edit the drivers", drivers.editor()),
        page.plots("sensitivity", "angle"),
        heading(page, 3),
        page.form(*experience.experience()),
        page.folded("More on the fit", *experience.fit()),
        page.plots("tail", "update"),
        heading(page, 4),
        page.form(*experience.target()),
        page.text(experience.plan),
        page.plots("testing"),
        page.small_print(),
    ],
    examples=["jpl-disk", "jpl-duct", "jpl-exchanger"],
).servable()
