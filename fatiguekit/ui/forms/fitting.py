"""The fitting page's controls."""

from fatiguekit.studies import example
from fatiguekit.studies.text import study_data
from fatiguekit.ui.choices import alternatives, has
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.parts import Element
from fatiguekit.ui.uploads import sample_controls, tests_controls


def controls(page: StudyPage) -> list[Element]:
    """The sidebar: what to fit, its data, and the options of the fit."""
    subjects = {
        label: {key: study_data(example(name))[key] for key in (table, "title", "note")}
        for label, name, table in (
            ("An S-N curve to tests", "sn-fit", "tests"),
            ("A distribution to a sample", "miner-sums", "sample"),
        )
    }
    tests, tests_reading = tests_controls(page, "tests")
    sample, sample_reading = sample_controls(page, "sample", "Upload lives or Miner sums")
    main = [
        alternatives("Fit", "Each starts on synthetic data until you upload yours.", subjects),
        *tests,
        *sample,
        page.field("unit", when=has("tests")),
        *map(page.slider, ("probability", "tests.confidence", "sample.confidence")),
        page.field("sample.shape"),
    ]
    return [
        *map(page.control, main),
        page.reading("How to read the file", *tests_reading, *sample_reading),
    ]
