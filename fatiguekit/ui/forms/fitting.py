"""The fitting page's controls."""

from typing import Any

from fatiguekit.studies import example
from fatiguekit.studies.text import study_data
from fatiguekit.ui.choices import alternatives
from fatiguekit.ui.controls import Number, Slider, TextInput
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.uploads import sample_controls, tests_controls


def controls(page: StudyPage) -> list[Any]:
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
        TextInput(
            "unit", "Unit of stress", "A file in another is converted.", when=lambda d: "tests" in d
        ),
        Slider(
            "probability",
            "Probability of failure",
            "Selects the P-S-N curve or the quantile.",
            1e-4,
            0.5,
            0.05,
            log=True,
        ),
        Slider(
            "tests.confidence",
            "Confidence",
            "The confidence level of the two-sided bounds.",
            0.5,
            0.99,
            0.01,
            when=lambda d: "tests" in d,
        ),
        Slider(
            "sample.confidence",
            "Confidence of the bounds",
            "Two-sided on a fit; one-sided from a known shape.",
            0.5,
            0.99,
            0.01,
            when=lambda d: "sample" in d,
        ),
        Number(
            "sample.shape",
            "Known Weibull shape",
            "Gives a lower bound on life, even with no failures.",
            when=lambda d: "sample" in d,
        ),
    ]
    return [
        *map(page.control, main),
        page.reading("How to read the file", *tests_reading, *sample_reading),
    ]
