"""From a few tests to a B-life by simulation, updated by service experience."""

from functools import partial

from fatiguekit.plots import markup
from fatiguekit.studies import Result
from fatiguekit.studies.risk.compute import RiskOutcome
from fatiguekit.studies.risk.summary import RECONSTRUCTED
from fatiguekit.ui.forms.risk import drivers, experience, material
from fatiguekit.ui.page import StudyPage


def step(title: str, words: str) -> str:
    return markup.heading(title) + markup.paragraph(words)


def first_step(result: Result) -> str:
    if result.outcome_of(RiskOutcome).study.lives:
        return step("1 and 2. The lives", "They come from your table, so nothing is simulated.")
    return step("1. From the tests to the lives", "Each part gets its own S-N curve and drivers.")


def second_step(result: Result) -> str:
    study = result.outcome_of(RiskOutcome).study
    if study.stress:
        return step("2. Your part's stress", "Name its factors, and say how well each is known.")
    words = f"Drivers are the uncertain inputs. {RECONSTRUCTED}"
    return "" if study.lives else step("2. What drives the life", words)


THIRD_STEP = step(
    "3. Add experience", "Lengthen the test, or enter a failure. JPL's fitted tail is shown too."
)
FOURTH_STEP = step(
    "4. Plan the next test", "How much more failure-free testing reaches a target B-life?"
)
page = StudyPage("risk", list(material.EXAMPLES.values()))
page.own_start = partial(material.own_start, page)
page.layout(
    main=[
        page.answer(),
        page.text(first_step),
        page.form(*material.main_controls(page)),
        page.folded("Edit the tests", material.tests_editor(page)),
        page.folded(
            "More on the material, the simulation and the files", *material.more_controls(page)
        ),
        page.understood(),
        page.plots("material", "lives"),
        page.text(second_step),
        page.form(drivers.factors_editor()),
        page.form(*drivers.controls(page)),
        page.folded("Edit the drivers", drivers.drivers_editor()),
        page.folded("More on the duct", *drivers.duct_controls(page)),
        page.plots("sensitivity", "angle"),
        page.text(lambda _: THIRD_STEP),
        page.form(*experience.experience_controls(page)),
        page.folded("More on the fitted tail", *experience.tail_controls(page)),
        page.plots("update", "tail"),
        page.text(lambda _: FOURTH_STEP),
        page.form(*experience.target_controls(page)),
        page.text(partial(experience.plan_html, page)),
        page.plots("testing"),
        page.small_print(),
    ],
).servable()
