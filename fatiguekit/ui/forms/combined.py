"""The combined-loading page's controls."""

from fatiguekit.ui.controls import Control, Number, Select, Slider, Switch, TextInput, stress
from fatiguekit.ui.draft import Draft

_LOADS = ("bending", "tension")


def _may_be_correlated(draft: Draft) -> bool:
    """Only normal amplitudes can be. A correlation that is left over stays on show, to undo."""
    return bool(draft["correlation"]) or all(draft[k]["distribution"] == "normal" for k in _LOADS)


def _amplitude(load: str) -> list[Control]:
    name = load.capitalize()
    return [
        Slider(f"{load}.mean", f"{name} mean", "The average amplitude.", 0, 300, 1, unit=stress),
        Slider(
            f"{load}.deviation",
            f"{name} standard deviation",
            "The scatter of the amplitude.",
            0,
            50,
            0.5,
            unit=stress,
        ),
    ]


def _curve(load: str) -> list[Control]:
    name = load.capitalize()
    return [
        Number(
            f"{load}.fatigue_limit",
            f"{name} fatigue limit",
            "Under this load alone, a lower amplitude does no damage.",
            unit=stress,
        ),
        Number(
            f"{load}.top",
            f"{name} upper stress limit",
            "The highest amplitude for which the S-N line holds.",
            unit=stress,
        ),
        Number(f"{load}.exponent", f"{name} S-N exponent", "Life falls by this power of stress."),
        Number(f"{load}.cycles_at_limit", f"{name} cycles at the limit", "The life at the knee."),
    ]


def sliders() -> list[Control]:
    return [
        Switch(
            "summed_stress",
            "Sum the stresses",
            "If off, the two damages are added as in Kolenda (1992), which can be very "
            "unconservative.",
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
            "life",
            "Required life",
            "The life that the part must reach.",
            1e4,
            1e9,
            0.05,
            log=True,
            unit="cycles",
        ),
        *(
            Select(
                f"{load}.distribution",
                f"Distribution of {load}",
                "It has the mean and the standard deviation above.",
                {"Normal": "normal", "Weibull": "weibull", "Log-normal": "lognormal"},
            )
            for load in _LOADS
        ),
        Switch(
            "spare_safe_region",
            "Infinite life in the safe region",
            "Parts below the combined fatigue limit never fail.",
        ),
    ]


def material() -> list[Control]:
    return [
        *_curve("bending"),
        *_curve("tension"),
        TextInput(
            "unit", "Unit of stress", "Names the unit of every stress. Nothing is converted."
        ),
    ]
