import pytest

import popmatch
from tests.support.samples import rankings, refusal, warnings_of

# Files that users have saved look like this, so it must never change.
STORED = """{
  "format": "popmatch/1",
  "houses": {"h3": 1, "é \\"x\\"": 1000000000, "h1": 2, "spare": 1},
  "agents": {
    "a1": ["h1", ["h3", "é \\"x\\""]],
    "a2": []
  }
}
"""


def test_the_stored_format_is_frozen():
    houses = {"h3": 1, 'é "x"': 10**9, "h1": 2, "spare": 1}
    instance = popmatch.Instance({"a1": ["h1", ["h3", 'é "x"']], "a2": []}, houses)
    assert popmatch.load(STORED) == popmatch.Reading(instance, "json", ())
    assert popmatch.dumps(instance).text == STORED


@pytest.mark.parametrize(
    "text",
    [
        '{"a": ["1", "2"]}',
        '{"a": [1, [2]]}',
        '{"agents": {"a": ["1", "2"]}}',
        '{"agents": {"a": [1, 2]}, "houses": [1, 2]}',
        '{"agents": {"a": [1, 2]}, "houses": {"1": 1.0, "2": 1}}',
    ],
)
def test_shorter_forms(text):
    assert popmatch.load(text).instance == popmatch.Instance({"a": ["1", "2"]})


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ('"a2"', '"a1"', 6, "'a1' was already on line 5"),
        ('"a2"', '"\\u00611"', 6, "'a1' was already on line 5"),
        ('"spare"', '"h3"', 3, "'h3' was already on line 3"),
        ('"format"', '"agents"', 4, "'agents' was already on line 2"),
        ("[]", '["h1", "h1"]', 6, "'a2' ranks 'h1' twice"),
        ("[]", '["spar"]', 6, "did you mean 'spare'"),
        ("[]", '["H1"]', 6, "did you mean 'h1'"),
        ("[]", "[[]]", 6, "choice 1 of 'a2'"),
        ("[]", '[[["h1"]]]', 6, "choice 1 of 'a2'"),
        ("[]", "[true]", 6, "choice 1 of 'a2'"),
        ("[]", '"h1"', 6, "must be a list"),
        ("[]", "[],", 7, "not valid JSON"),
        ('"a2"', '" "', 6, "empty name"),
        *(('"h1": 2', f'"h1": {bad}', 3, "capacity of 'h1'") for bad in (-1, 1.5, "NaN", '"2"')),
        ('{\n  "format', '// a, b\n{\n  "format', 1, "not valid JSON"),
        ("popmatch/1", "popmatch/4", None, "this release reads"),
        ('"a2"', '"\\ud800"', None, "surrogate"),
        ('"h1": 2', '"h1": ' + "9" * 5000, None, "too many digits"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_faults_are_named_with_their_line(old, new, line, cause):
    error = refusal(STORED.replace(old, new))
    assert cause in error.reason
    # Python 3.13 moved the blame for a trailing comma from the next line to the comma's own.
    assert error.line == line or (new == "[]," and error.line == line - 1)


def test_every_truncation_is_refused():
    for end in range(len(STORED) - 1):
        refusal(STORED[:end])


def test_names_are_exact():
    text = '{"a": ["X", "x", " x"]}'
    assert rankings(text) == {"a": ["X", "x", " x"]}
    assert "kept apart" in warnings_of(text)


def test_unknown_keys_are_reported():
    assert "'capacities'" in warnings_of('{"agents": {"a": ["h"]}, "capacities": {"h": 2}}')
