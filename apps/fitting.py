"""Fit an S-N curve to tests, or a distribution to a sample."""

from fatiguekit.ui import fitting
from fatiguekit.ui.page import StudyPage

page = StudyPage("fitting")
page.layout(
    sidebar=fitting.controls(page),
    main=[
        page.understood(),
        page.answer(),
        page.plots("curve", "weibull", "lognormal"),
        page.small_print(),
    ],
    examples=["sn-fit", "miner-sums"],
).servable()
