"""From a few tests to a B-life by simulation, updated by service experience."""

from functools import partial

from fatiguekit.ui.forms.risk import drivers, experience, material, steps
from fatiguekit.ui.page import StudyPage

page = StudyPage("risk", list(material.EXAMPLES.values()))
page.own_start = partial(material.own_start, page)
page.layout(
    main=[
        page.answer(),
        page.text(steps.first),
        page.form(*material.main_controls(page)),
        page.folded("Edit the tests", material.tests_editor(page)),
        page.folded(
            "More on the material, the simulation and the files", *material.more_controls(page)
        ),
        page.understood(),
        page.plots("material", "lives"),
        page.text(steps.second),
        page.form(drivers.factors_editor()),
        page.form(*drivers.controls(page)),
        page.folded("Edit the drivers", drivers.drivers_editor()),
        page.folded("More on the duct", *drivers.duct_controls(page)),
        page.plots("sensitivity", "angle"),
        page.text(lambda _: steps.THIRD),
        page.form(*experience.experience_controls(page)),
        page.folded("More on the fitted tail", *experience.tail_controls(page)),
        page.plots("update", "tail"),
        page.text(lambda _: steps.FOURTH),
        page.form(*experience.target_controls(page)),
        page.text(partial(experience.plan_html, page)),
        page.plots("testing"),
        page.small_print(),
    ],
).servable()
