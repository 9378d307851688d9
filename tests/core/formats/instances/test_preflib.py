import pytest

import popmatch
from tests.support.samples import rankings, refusal, warnings_of


def preflib(kind, voters, orders, categories=()):
    lines = [
        "# FILE NAME: sample",
        f"# DATA TYPE: {kind}",
        "# NUMBER ALTERNATIVES: 3",
        f"# NUMBER VOTERS: {voters}",
        *(f"# CATEGORY NAME {n}: {name}" for n, name in enumerate(categories, 1)),
        *(f"# ALTERNATIVE NAME {n}: {name}" for n, name in enumerate("xyz", 1)),
        *orders,
    ]
    return "\n".join(lines) + "\n"


SOI = preflib("soi", 3, ["2: 3,1", "1: 2,1"])
CAT = preflib("cat", 2, ["1: {}, {1, 2}, {}, 3", "1: 3,{},1,2"], ["Yes", "Maybe", "Conflict", "No"])
OLD = "3\n1,x \n2,y \n3,z \n3,3,2\n2,3,1\n1,{2,1},3\n"


@pytest.mark.parametrize(
    ("text", "lists"),
    [
        (preflib("soc", 1, ["1: 2,3,1"]), [["y", "z", "x"]]),
        (SOI, [["z", "x"], ["z", "x"], ["y", "x"]]),
        (preflib("toc", 1, ["1: {3,1},2"]), [[["x", "z"], "y"]]),
        (preflib("toi", 2, ["1: {2, 3}", "1:"]), [[["y", "z"]], []]),
        (OLD, [["z", "x"], ["z", "x"], [["x", "y"], "z"]]),
    ],
)
def test_each_kind(text, lists):
    reading = popmatch.load(text)
    expected = {f"a{n}": houses for n, houses in enumerate(lists, 1)}
    assert reading == popmatch.Reading(popmatch.Instance(expected, ["x", "y", "z"]), "preflib", ())


def test_conflicts_are_left_out_and_empty_categories_skipped():
    assert rankings(CAT) == {"a1": [["x", "y"], "z"], "a2": ["z", "y"]}
    assert popmatch.load(CAT).categories == ("Yes", "Maybe", "Conflict", "No")
    assert "'Yes', 'Maybe' and 'No' count as acceptable" in warnings_of(CAT)


def test_leading_categories_count_the_empty_ones():
    assert rankings(CAT, categories=1) == {"a1": [], "a2": ["z"]}
    assert rankings(CAT, categories=3)["a2"] == ["z", "x"]
    assert "include conflicts" in warnings_of(CAT, categories=3)
    assert refusal(SOI, categories=1).unused == ("categories",)


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("1: 2,1", "1: 2,2", 9, "ranks 'y' twice"),
        ("1: 2,1", "1: 2,4", 9, "no alternative number '4'"),
        ("1: 2,1", "1: 2 1", 9, "not an order"),
        ("1: 2,1", "1: {2,{1}}", 9, "not an order"),
        ("1: 2,1", "one: 2,1", 9, "number of voters"),
        ("1: 2,1", "2: 2,1", 9, "announces 3 voters"),
        ("1: 2,1\n", "", 8, "cut short"),
        ("NAME 3", "NAME 2", 7, "already on line 6"),
        ("soi", "soc", 8, "ranks all 3"),
        ("soi", "wmd", 2, "holds no rankings"),
    ],
)
def test_faults_are_named_with_their_line(old, new, line, cause):
    error = refusal(SOI.replace(old, new))
    assert (error.line, cause in error.reason) == (line, True)


@pytest.mark.parametrize("text", [SOI, CAT, OLD, preflib("toc", 1, ["1: 2,{3,1}"])])
def test_no_truncation_is_silent(text):
    whole = popmatch.load(text).instance
    for end in range(len(text)):
        try:
            reading = popmatch.load(text[:end])
        except popmatch.ReadError:
            continue
        assert reading.instance == whole or any("cut short" in w for w in reading.warnings), end


def test_alternatives_from_zero_without_names_or_with_equal_names():
    text = "# ALTERNATIVE NAME 0: x\n# ALTERNATIVE NAME 1: x\n# ALTERNATIVE NAME 2:\n1: 2,1,0\n"
    assert rankings(text) == {"a1": ["h2", "x (1)", "x"]}
    assert "told apart" in warnings_of(text)


def test_orders_without_their_header_are_not_passed_off_as_agents():
    assert "PrefLib" in warnings_of("12: 1,2,3\n7: 2,1,3\n3: 3,2,1\n")
    assert not warnings_of("1: 1,2,3\n2: 2,1,3\n3: 3,2,1\n")
