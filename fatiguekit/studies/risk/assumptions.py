"""What a B-life study takes for granted, in words."""

from fatiguekit.studies.risk.compute import RiskOutcome
from fatiguekit.studies.risk.schema import RiskStudy

RECONSTRUCTED = (
    "The component's stress equations are reconstructions. Volume I of JPL 92-15, which holds the "
    "originals, was not available; these are textbook forms chosen to fit its printed runs."
)
_DISK = (
    "The disk's stress is a maximum stress at the tests' own stress ratio, and is converted as "
    "they are. kt divides it: that is the stress concentration of the notched specimens."
)
_DUCTS = (
    "The reference histories repeat for the whole life. All their cycles take the mean stress of "
    "the largest, relaxed by yielding; no credit is taken for a compressive mean. Pressure "
    "stiffens an elbow against ovality, so a higher pressure can lengthen the life: assess the "
    "lowest pressure too."
)
_OWN_PART = (
    "The amplitude and the mean are products of the named factors. The mean is relaxed by "
    "yielding and enters by Goodman's rule; no credit is taken for a compressive mean. Damage "
    "adds by Miner's rule."
)


def assumptions(outcome: RiskOutcome) -> list[str]:
    study = outcome.study
    beta = {
        "material": "that of the material's scatter alone",
        "tail": "the slope of that same tail, which leaves α poorly determined",
    }.get(str(study.tail.beta), "given")
    tail = (
        "The fitted tail is Weibull with a Gamma-distributed rate, fitted from a failure "
        f"probability of {study.tail.low:g} to {study.tail.high:g}. Its Weibull shape k is {beta}."
    )
    return [
        *([] if study.lives else _simulation_assumptions(study)),
        "A B-life's interval covers the sampling error of a finite number of lives, not the model "
        "uncertainty.",
        *_update_assumptions(outcome),
        *([tail] if outcome.tail_update else []),
        *(f"On the fitted tail, which is for comparison only: {n}" for n in outcome.tail_notices),
    ]


def _simulation_assumptions(study: RiskStudy) -> list[str]:
    material = study.material
    assert material is not None
    component = [_OWN_PART] if study.stress else [RECONSTRUCTED, _DUCTS if study.duct else _DISK]
    if study.duct and study.duct.gate_range:
        component.append(f"Ranges below {study.duct.gate_range:g} {study.unit} do no damage.")
    return [
        *component,
        "The drivers (the uncertain inputs) are independent. Strength is Weibull about an S-N "
        "curve of uncertain exponent, with no endurance limit; beyond the tests the curve is "
        "extrapolated.",
        "The statistical uncertainty in the curve's level and scatter, from the limited number of "
        "tests, is included."
        if material.fit_uncertainty
        else (
            "At each exponent the curve's level and scatter are taken as known, so the assurance "
            "does not cover them. Set material.fit_uncertainty to include their uncertainty."
        ),
        "A part whose stress reaches the ultimate strength has a life of zero."
        if material.ultimate_strength
        else "The static strength is not checked, since no ultimate strength is given.",
    ]


def _update_assumptions(outcome: RiskOutcome) -> list[str]:
    source = outcome.source
    if source.designs is None or source.simulator is None:
        lacks = "A table of lives has no designs" if outcome.study.lives else "There is no scatter"
        return [
            f"{lacks} for Bayes' rule to work on, so the update is JPL's, on the fitted tail. It "
            "can overstate the updated and the assured lives severalfold.",
            "All parts of the design share that tail's one unknown rate, and tested parts see "
            "service loads. Scatter from part to part is thus treated as something that tests can "
            "remove, which overstates the benefit of a failure-free test.",
        ]
    per_part = ", ".join(source.simulator.per_part)
    return [
        "The update applies Bayes' rule to the simulated designs, each of which is one sample of "
        "the inputs that all parts share. Tested parts see service loads.",
        f"Each part has its own strength, and its own {per_part}. All parts share the S-N "
        "curve and the other drivers."
        if per_part
        else (
            "Each part has its own strength, and all share the S-N curve and the drivers. If a "
            "driver really varies from part to part, that overstates the benefit of a "
            "failure-free test: name it in simulation.per_part."
        ),
    ]
