"""The home page: what each app is for."""

from fatiguekit.plots import markup
from fatiguekit.plots.report import CAUTION
from fatiguekit.ui.frame import frame
from fatiguekit.ui.home import cards
from fatiguekit.ui.live import html

frame(
    None,
    [
        html(markup.heading("How likely is this part to fail by fatigue under random load?")),
        html(
            markup.paragraph(
                "And how much does the answer depend on the statistics we assume? Every page opens "
                "on a worked example. If you are new here, start with the explorer."
            )
        ),
        html(cards()),
        html(markup.paragraph(f"For the course, run: fatiguekit lab. {CAUTION}", quiet=True)),
    ],
).servable()
