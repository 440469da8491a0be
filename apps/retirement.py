"""The retirement life of a fleet's part under a spectrum of usage."""

from functools import partial

from fatiguekit.ui.forms import retirement
from fatiguekit.ui.page import StudyPage

page = StudyPage("retirement", ["round-robin"])
page.own_start = partial(retirement.own_start, page)
page.layout(
    sidebar=[
        *map(page.control, retirement.sliders()),
        page.folded("S-N curve and unit", *retirement.curve()),
    ],
    main=[
        page.understood(),
        page.answer(),
        page.plots("probability", "damage"),
        *retirement.usage(page),
        page.control(retirement.spectrum(page)),
        page.control(retirement.fleet()),
        page.small_print(),
    ],
).servable()
