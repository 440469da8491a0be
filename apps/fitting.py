"""Fit an S-N curve to tests, or a distribution to a sample."""

from fatiguekit.ui.forms import fitting
from fatiguekit.ui.forms.assessment.handover import to_the_assessment
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.parts import buttons

page = StudyPage("fitting", ["sn-fit", "miner-sums"])
page.layout(
    sidebar=fitting.controls(page),
    main=[
        page.understood(),
        page.answer(),
        buttons(to_the_assessment(page)),
        page.plots("curve", "weibull", "lognormal"),
        page.small_print(),
    ],
).servable()
