"""The home page: what each app is for."""

from html import escape

from fatiguekit.plots import markup
from fatiguekit.plots.report import CAUTION
from fatiguekit.studies.kinds import KINDS
from fatiguekit.ui.frame import frame
from fatiguekit.ui.live import html

cards = "".join(
    f'<a class="fk-fact fk-card" href="{kind.module}"><b>{escape(kind.title)}</b>'
    f"<span>{escape(kind.purpose)}</span></a>"
    for kind in KINDS.values()
)
grid = "grid-template-columns: repeat(auto-fill, minmax(min(290px, 100%), 1fr))"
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
        html(f'<div class="fk-facts" style="{grid}">{cards}</div>'),
        html(markup.paragraph(f"For the course, run: fatiguekit lab. {CAUTION}", quiet=True)),
    ],
).servable()
