"""The combined-loading page's controls."""

from fatiguekit.ui.controls import Choice, Control, Draft, Number, Slider, Switch, Text

_LOADS = ("bending", "tension")


def _may_be_correlated(draft: Draft) -> bool:
    """Only normal amplitudes can be. A correlation that is left over stays on show, to undo."""
    return bool(draft["correlation"]) or all(draft[k]["distribution"] == "normal" for k in _LOADS)


def _amplitude(load: str) -> list[Control]:
    name = load.capitalize()
    return [
        Slider(
            f"{load}.mean", f"{name} mean", "The average amplitude, in the plot's unit.", 0, 300, 1
        ),
        Slider(f"{load}.deviation", f"{name} deviation", "Its standard deviation.", 0, 50, 0.5),
    ]


def _curve(load: str) -> list[Control]:
    name = load.capitalize()
    return [
        Number(f"{load}.fatigue_limit", f"{name} fatigue limit", "Alone, less does no damage."),
        Number(f"{load}.top", f"{name} top of the curve", "Where its straight part ends."),
        Number(f"{load}.exponent", f"{name} S-N exponent", "Life falls by this power of stress."),
        Number(f"{load}.cycles_at_limit", f"{name} cycles at the limit", "The life at the knee."),
    ]


def sliders() -> list[Control]:
    return [
        Switch(
            "summed_stress",
            "Sum the stresses",
            "Off, the two damages add as in the paper, which can be very unsafe.",
        ),
        *_amplitude("bending"),
        *_amplitude("tension"),
        Slider(
            "correlation",
            "Correlation",
            "At 1 the two amplitudes rise together; at −1 one falls as the other rises.",
            -1,
            1,
            0.05,
            when=_may_be_correlated,
        ),
        Slider(
            "life", "Required life (cycles)", "What the part must last.", 1e4, 1e9, 0.05, log=True
        ),
        *(
            Choice(
                f"{load}.distribution",
                f"Distribution of {load}",
                "It keeps the mean and the deviation above.",
                {"Normal": "normal", "Weibull": "weibull", "Log-normal": "lognormal"},
            )
            for load in _LOADS
        ),
        Switch(
            "spare_safe_region", "Spare the safe region", "Parts in the safe triangle never fail."
        ),
    ]


def material() -> list[Control]:
    return [
        *_curve("bending"),
        *_curve("tension"),
        Text("unit", "Unit of stress", "Names the unit of every stress. Nothing is converted."),
        Text("title", "Title", "Heads the page and the report."),
    ]
