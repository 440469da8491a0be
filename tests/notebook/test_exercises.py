import numpy as np
import pytest

import fatiguekit as fk
from fatiguekit.errors import warn
from fatiguekit.notebook import Exercise, warnings_shown
from fatiguekit.notebook.display import recording

AMPLITUDE = Exercise(150, "Halve the range.", {"That is the range.": 300, "That is the mean.": 200})


@pytest.mark.parametrize("given", [150, 152.9, np.float32(147.1), np.array([150]), [150.0]])
def test_a_number_within_the_tolerance_is_right(given):
    assert AMPLITUDE.judge(given) == ("right", "Right: 150.")


@pytest.mark.parametrize("given", [..., None])
def test_no_answer_is_not_a_wrong_one(given):
    assert AMPLITUDE.judge(given)[0] == "unanswered"


@pytest.mark.parametrize(
    ("given", "hint"),
    [
        (299, "That is the range."),
        (201, "That is the mean."),
        (153.1, "That is too high. Halve the range."),
        (-150, "That is too low. Halve the range."),
    ],
)
def test_the_hint_fits_the_mistake_and_keeps_the_answer_back(given, hint):
    assert AMPLITUDE.judge(given) == ("wrong", f"Not yet: you have {given}. {hint}")


def test_of_two_near_mistakes_the_nearer_gives_the_hint():
    exercise = Exercise(1, "", {"First.": 100, "Second.": 101})
    assert exercise.judge(100.9)[1].endswith("Second.")


def test_a_small_probability_is_judged_relatively_and_a_percentage_is_recognised():
    exercise = Exercise(2e-9, "")
    assert [exercise.judge(p)[0] for p in (0, 1e-9, 2.01e-9)] == ["wrong", "wrong", "right"]
    assert "percentage" in exercise.judge(2e-7)[1]


@pytest.mark.parametrize(
    "given", ["150", True, np.nan, np.inf, 150j, [], (150, 0), [[1], [1, 2]], len, 10**400]
)
def test_what_is_not_one_number_gets_a_message_and_no_error(given):
    verdict, message = AMPLITUDE.judge(given)
    assert verdict == "wrong" and "one finite number" in message


def test_an_exercise_that_would_pass_its_own_mistake_is_refused():
    with pytest.raises(fk.InputError, match="would pass as right"):
        Exercise(100, "", {"Too near.": 101})
    with pytest.raises(fk.InputError, match="answer"):
        Exercise(np.nan, "")


def test_the_verdict_is_shown_as_text_and_not_as_markup():
    with recording() as outputs:
        AMPLITUDE.check("<b>")
    assert "&lt;b&gt;" in outputs[0].text and "<b>" not in outputs[0].text


def test_warnings_are_shown_in_their_place_among_printed_lines():
    with recording() as outputs:
        print("before")
        with warnings_shown():
            warn(fk.RecordWarning, "Too short.")
        print("after")
    before, notice, after = (output.text for output in outputs)
    assert (before, after) == ("before\n", "after\n") and "Too short." in notice
