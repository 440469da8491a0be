"""The keys of a theories study."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fatiguekit import limits
from fatiguekit.errors import InputError
from fatiguekit.material.curve import SNCurve
from fatiguekit.messages import Key
from fatiguekit.studies.schema import STRESS, Section, Size, SizeOrZero, Study, Unit, declare
from fatiguekit.studies.sections.load import LoadSection


class TheoriesMaterial(Section):
    """An S-N curve through `amplitude` at `cycles`, and the material's strengths."""

    amplitude: Size = declare(
        "Amplitude of the S-N point", "The curve passes through it.", unit=STRESS
    )
    cycles: Annotated[float, Field(ge=1, le=1e15)] = declare(
        "Cycles of the S-N point",
        "The life at that amplitude.",
        1e6,
        usual=(1e3, 1e9, 0.1),
        log=True,
    )
    exponent: Annotated[float, Field(ge=1, le=60)] = declare(
        "S-N exponent β", "The curve rotates about the material's S-N point.", usual=(3, 20, 0.1)
    )
    endurance_limit: SizeOrZero = declare(
        "Endurance limit",
        "The highest amplitude at which a new part has infinite life. With 0, Henry and Gatts are "
        "left out.",
        unit=STRESS,
        usual=(0, 400, 1),
    )
    ultimate_strength: Size = declare(
        "Ultimate strength", "The stress at which the part fails statically.", unit=STRESS
    )
    goodman: bool = declare(
        "Goodman's correction",
        "Lets a tensile mean shorten the life. Otherwise means are ignored, with a warning if they "
        "matter.",
        False,
    )

    @model_validator(mode="after")
    def _limit_is_below_strength(self) -> Self:
        limit, ultimate = Key("endurance_limit"), Key("ultimate_strength")
        if self.endurance_limit >= self.ultimate_strength:
            raise InputError(limit, " must be below ", ultimate, ".", code="out-of-range")
        if 0 < self.endurance_limit < 1e-6 * self.ultimate_strength:
            rule = " is too small to mean anything. Set it to zero."
            raise InputError(limit, rule, code="out-of-range")
        return self

    def curve(self) -> SNCurve:
        return SNCurve.through(**self.model_dump(exclude={"ultimate_strength", "goodman"}))


class TheoriesStudy(Study):
    kind: Literal["theories"] = "theories"
    unit: Unit = declare(
        "Unit of stress", "The unit of every typed stress. A file in another is converted.", "MPa"
    )
    reverse: bool = declare("Reverse the order", "Applies the blocks from last to first.", False)
    shanley_power: Annotated[float, Field(ge=1, le=10)] = declare(
        "Shanley's λ", "Weights the high cycles; 1 is Miner's rule.", 2.0, usual=(1, 3, 0.05)
    )
    interaction_power: Annotated[float, Field(ge=0, le=20)] = declare(
        "Freudenthal-Heller interaction",
        "How much the highest load worsens the lower ones: p in w = (highest amplitude / "
        "amplitude)^p. 0 is Miner's rule, and the default is only an illustration.",
        1.0,
        usual=(0, 3, 0.05),
    )
    interaction: Annotated[list[Size], Field(max_length=limits.TYPED_BLOCKS)] | None = declare(
        "Freudenthal-Heller factors",
        "One w for each block, from tests, in place of the power.",
        None,
    )
    gatts_rate: Size | None = declare(
        "Gatts' rate constant",
        "κ, per unit of stress and cycle. Left empty, it is matched to the S-N curve.",
        None,
    )
    material: TheoriesMaterial = declare("Material", "The S-N curve and the strengths.")
    load: LoadSection = declare("Load", "A record, blocks or a simulated spectrum, which repeats.")
