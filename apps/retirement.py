"""The retirement life of a fleet's part under a spectrum of usage."""

from functools import partial

from fatiguekit.ui.forms import retirement
from fatiguekit.ui.page import StudyPage

page = StudyPage("retirement", ["round-robin"])
page.own_start = partial(retirement.convert_example_to_mpa, page)
page.layout(
    sidebar=retirement.sidebar(page),
    main=[
        page.understood(),
        page.answer(),
        page.plots("probability", "damage"),
        *retirement.usage(page),
        page.small_print(),
    ],
).servable()
