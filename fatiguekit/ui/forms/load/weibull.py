"""The controls for a long-term Weibull distribution of ranges."""

from fatiguekit.ui.forms.load.place import Place, Sets


def controls(at: Place) -> Sets:
    main = [
        at.number("shape", "Weibull shape k", "About 1 for waves."),
        at.number("range", "Reference range", "A stress range, and not an amplitude."),
        at.number(
            "once_in", "Exceeded once in (cycles)", "The return period of the reference range."
        ),
        at.number("rate_hz", "Cycles a second", "About 0.16 for waves."),
        at.scale(),
    ]
    return main, []
