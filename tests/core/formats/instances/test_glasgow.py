import pytest

import popmatch
from tests.support.samples import refusal

TEXT = "3 2\n1: 2 1\n2: (1 2)\n3:\n1: 0: 2:\n2: 0: 1:\n\nsome notes\nseed: 4\n"


def test_lists_quotas_and_notes():
    instance = popmatch.Instance({"1": ["2", "1"], "2": [["1", "2"]], "3": []}, {"1": 2, "2": 1})
    assert popmatch.load(TEXT) == popmatch.Reading(instance, "glasgow", ())


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("2: 0: 1", "2: 2: 1", 6, "'2' has a minimum of 2 but only 1 seat"),
        ("3 2\n", "3 2 1\n", 8, "expected 'lecturer"),
        ("1: 2 1", "1: 2 7", 2, "house '7'"),
        ("1: 2 1", "1: 2 2", 2, "twice"),
        ("(1 2)", "(1 2", 3, "expected a list"),
        ("\n\nsome", "\n3: 0: 1:\nsome", 7, "announces only"),
        (TEXT[TEXT.index("2: 0") :], "", 5, "cut short"),
    ],
)
def test_faults_are_named_with_their_line(old, new, line, cause):
    error = refusal(TEXT.replace(old, new))
    assert (error.line, cause in error.reason) == (line, True)


LECTURERS = (
    "2 3 2\n1: 1 3\n2: 2\n1: 1: 2: 1\n2: 0: 1: 1\n3: 0: 1: 2\n1: 0: 2: 2: 2 1\n2: 0: 1: 1:\n"
)


def test_lower_quotas_are_minimums_and_lecturers_are_groups():
    reading = popmatch.load(LECTURERS)
    assert reading.instance.named_rules() == {
        "groups": {
            "Lecturer 1": {"capacity": 2, "houses": ["1", "2"]},
            "Lecturer 2": {"capacity": 1, "houses": ["3"]},
        },
        "minimums": {"1": 1},
    }
    assert ["do not vote" in warning for warning in reading.warnings] == [True]
    assert refusal(LECTURERS.replace("3: 0: 1: 2", "3: 0: 1: 7")).line == 6


def test_a_lecturers_lower_quota_is_dropped_only_when_asked():
    text = LECTURERS.replace("2: 0: 1: 1:", "2: 1: 1: 1:")
    error = refusal(text)
    assert (error.line, error.option) == (8, "ignore")
    assert popmatch.load(text, ignore=error.choices).instance.rules == ("groups",)
