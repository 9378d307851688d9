import pytest

import popmatch
from tests.support.samples import rankings, refusal, warnings_of

# Files that users have saved look like this, so it must never change.
STORED = """houses: h2 = 3, Old maps, "a, b", spare

Student 1: Old maps, (h2, "a, b")
"houses": h2
"line\\nbreak":
"""


def test_the_stored_format_is_frozen():
    lists = {"Student 1": ["Old maps", ["h2", "a, b"]], "houses": ["h2"], "line\nbreak": []}
    instance = popmatch.Instance(lists, {"h2": 3, "Old maps": 1, "a, b": 1, "spare": 1})
    assert popmatch.load(STORED) == popmatch.Reading(instance, "text", ())
    assert popmatch.dumps(instance, "text").text == STORED


@pytest.mark.parametrize(
    "ranking",
    [
        "h3, (h1, h4), h2",
        "[h3, (h1, h4), h2]",
        "h3 (h1 h4) h2",
        "h3 (h1, h4) h2",
        "h3,{h1,h4},h2,",
        "h3; [h1; h4]; h2",
        "h3 > h1 = h4 > h2",
        "h3>h1=h4>h2",
        "h3 ≻ h1 ~ h4 ≻ h2",
        '["h3", ["h1", "h4"], "h2"]',
        "['h3', ('h1', 'h4'), 'h2']",
        "“h3”, (h1, h4), h2  # the last is a long shot",
        "\th3\t(h1\th4)\u00a0h2",
    ],
)
def test_notations(ranking):
    reading = popmatch.load(f"# a note\n\n  a1 :{ranking}\n")
    assert reading.instance.rankings() == {"a1": ["h3", ["h1", "h4"], "h2"]}
    assert not reading.warnings


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("a: [h1, h2]", ["h1", "h2"]),
        ("a: (h1, h2)", [["h1", "h2"]]),
        ("a: [h1, h2], [h3, h4]", [["h1", "h2"], ["h3", "h4"]]),
        ("a: []", []),
        ("a: Optics Logic", ["Optics", "Logic"]),
        ("a: h1, h2\nb: h1 h3", ["h1", "h3"]),
        ("a: Optics, Logic\nb: Logic Optics", ["Logic", "Optics"]),
        ("a: Optics, Logic\nb: Old maps", ["Old maps"]),
        ("b: Old maps, Logic\na: Old maps", ["Old maps"]),
        ("a: Project 1, Project 2\nb: Project 3", ["Project 3"]),
        ("a: Project 1\nb: Project 3", ["Project 3"]),
        ("houses: Old maps\na: Old maps", ["Old maps"]),
        ("houses: h1 h2 h3\na: h3 h1", ["h3", "h1"]),
        ("a: C#, Project #3, it's, Mon 10:30", ["C#", "Project #3", "it's", "Mon 10:30"]),
        ("a: =1+1, <b>x</b>, $$x$$, @{x}", ["=1+1", "<b>x</b>", "$$x$$", "@{x}"]),
        ("Lee, Ann: h1\nWu, Bo: h2", ["h2"]),
        ("1:12 13\n2:13 12", ["13", "12"]),
    ],
)
def test_what_is_a_name(text, last):
    assert list(rankings(text).values())[-1] == last


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("a3 h1 h2", "a colon"),
        ("a3: h1, (h2", "not closed"),
        ("a3: h1, h2)", "closes no bracket"),
        ("a3: (h1, h2]", "closes no bracket"),
        ("a3: h1, ()", "at least one house"),
        ("a3: (h1, (h2, h3))", "another tie"),
        ("a3: (h1 > h2)", "are tied"),
        ("a3: h1,, h2", "missing before"),
        ("a3: h1 =", "missing after"),
        ("a3: h1 < h2", "double quotes"),
        ('a3: "h1', "not closed"),
        ('a3: "\\q"', "unknown escape"),
        ('a3: ""', "empty name"),
        ("a3: h1 h2, h3", "needs commas"),
        ("a3: Optics (new), h1", "is unclear"),
        ("a3: f(x)", "double quotes"),
        ("a3: h1 a4: h2", "its own line"),
        ("a3: h1, h2, H1", "ranks 'h1' twice"),
        ("a1: h2", "appears twice, here and on line 1"),
        ("houses: h1 = -1", "at least 0"),
        ("houses: h1 (2)", "h2 = 3"),
        ("houses: h1, h1", "listed twice"),
        ("capacity: 2", "houses: h1 = 2"),
    ],
)
def test_faults_are_named_with_their_line(line, cause):
    error = refusal(f"a1: h1, h2\n\n{line}\na2: h2\n")
    assert (error.line, cause in error.reason) == (3, True)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("houses: Optics\na: Optic", "'Optic' (did you mean 'Optics'?) (line 2)"),
        ("a: Optics, Logic\nb: Applied Optics", "read as one house: 'Applied Optics'"),
        ("a: h1, h2\nh1: 2", "also read as agents: 'h1' (line 2)"),
        ("a: Robotics\nb: Robotcs", "look alike"),
        ("a: Old maps\nb: Logic", "several houses: 'Old maps'"),
    ],
)
def test_doubtful_lines_are_reported(text, warning):
    assert warning in warnings_of(text)


def test_the_commonest_spelling_wins_unless_both_are_listed():
    assert popmatch.load("a: OPTICS\nb: Optics\nc: Optics").instance.houses == ("Optics",)
    assert rankings("houses: x, X\na: X, x") == {"a": ["X", "x"]}
    assert "could be" in refusal("houses: ab, AB\na: Ab").reason


def test_an_emptied_editor_is_an_empty_instance_but_an_empty_file_is_refused():
    assert popmatch.load("", format="text").instance == popmatch.Instance({})
    assert "empty" in refusal(b" \n").reason
