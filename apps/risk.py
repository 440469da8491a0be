"""From a few tests to a B-life by simulation, updated by service experience."""

from functools import partial

from fatiguekit.ui.forms.risk import drivers, experience, lives, part
from fatiguekit.ui.forms.risk.steps import heading
from fatiguekit.ui.page import StudyPage

page = StudyPage("risk", list(lives.EXAMPLES.values()))
page.own_start = partial(lives.own_start, page)
page.layout(
    main=[
        page.answer(),
        heading(page, 1),
        page.form(*lives.tests(page)),
        page.folded("Edit the tests", part.typed_tests()),
        page.folded("More on the material, the simulation and the files", *lives.more()),
        page.understood(),
        page.plots("material", "lives"),
        heading(page, 2),
        page.form(part.factors()),
        page.form(*part.usage(), *drivers.controls()),
        page.folded("Edit the drivers", drivers.editor()),
        page.plots("sensitivity", "angle"),
        heading(page, 3),
        page.form(*experience.experience()),
        page.folded("More on the fitted tail", *experience.fit()),
        page.plots("update", "tail"),
        heading(page, 4),
        page.form(*experience.target()),
        page.text(partial(experience.plan, page)),
        page.plots("testing"),
        page.small_print(),
    ],
).servable()
