"""The home page: what each app is for."""

from fatiguekit.plots import markup
from fatiguekit.ui import frame

frame.show_home(
    markup.heading("How likely is this part to fail by fatigue under random load?"),
    markup.paragraph(
        "And how much does the answer depend on the statistics we assume? Every page opens "
        "on a worked example. If you are new here, start with the explorer."
    ),
    frame.page_cards(),
    markup.paragraph(f"For the course, run: fatiguekit lab. {markup.CAUTION}", quiet=True),
)
