import random

import pytest

import popmatch
from tests.support.samples import AWKWARD_NAMES, as_xlsx

INSTANCE = popmatch.Instance({"a1": ["h1", "Old maps"], "a2": ["h1"], "a3": ["h1"]})
MATCHING = {"a1": "Old maps", "a2": "h1", "a3": None}


@pytest.mark.parametrize(
    "text",
    [
        '{"a1": "Old maps", "a2": "h1", "a3": null}',
        '{"matching": {"a1": "Old maps", "a2": "h1", "a3": null}, "obstacle": null}',
        '{"matchings": [{"a1": "Old maps", "a2": "h1", "a3": null}], "seed": 1}',
        "a1,Old maps\na2,h1\na3,\n",
        "Student;Project\na1;Old maps\na2;h1\na3;-\n",
        "Results\n\nProject,Name,Rank\nOld maps,a1,2\nh1,a2,1\n(unmatched),a3,\n",
        "matching,agent,house,seed\n1,a1,Old maps,7\n1,a2,h1,7\n1,a3,,7\n",
        "# a note\na1: Old maps\na2: h1\na3: unmatched\n",
    ],
)
def test_forms(text):
    assert popmatch.load_matching(text) == MATCHING
    assert popmatch.load_matching(text.encode("utf-16"), INSTANCE) == MATCHING


def test_the_instance_settles_headings_and_spellings(tmp_path):
    path = tmp_path / "result"
    path.write_bytes(as_xlsx({"S": [["Wer", "Was"], ["A1", "old MAPS"], ["a2", "h1"], ["a3", ""]]}))
    assert popmatch.read_matching(path, INSTANCE) == MATCHING


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("a1,h1", "already on row 1"),
        ("a9,h1", "agent 'a9' is not in the instance"),
        ("a2,Old map", "did you mean 'Old maps'"),
        ("a2,Old maps", "did not rank it"),
        ("a2,h1", "already full"),
        ("a2,h1,h2", "two columns"),
    ],
)
def test_faults_are_named_with_their_row(row, cause):
    with pytest.raises(popmatch.ReadError, match=f"row 2: .*{cause}"):
        popmatch.load_matching(f"a1,h1\n{row}\n", INSTANCE)


def test_a_misspelt_first_row_is_not_taken_for_headings():
    instance = popmatch.Instance({"Annabel": ["Optics"], "Bob": ["Logic"]})
    with pytest.raises(popmatch.ReadError, match=r"row 1: .*did you mean 'Annabel'"):
        popmatch.load_matching("Anabel,Optic\nBob,Logic\n", instance)


def test_a_fallback_is_read_as_the_matching():
    instance = popmatch.Instance({agent: ["x", "y", "z"] for agent in "abc"})
    solution = popmatch.solve(instance)
    for to in ("json", "csv"):
        text = popmatch.dumps_result(solution, to)
        assert popmatch.load_matching(text, instance) == solution.fallback.matching


@pytest.mark.parametrize("to", ["json", "text", "csv"])
def test_written_matchings_come_back(to):
    names = AWKWARD_NAMES
    if to == "csv":
        # Reading a sheet tidies spaces, which would make these alike.
        names = [
            name for name in names if name.isprintable() and name.isascii() and " " not in name
        ]
    rng = random.Random(0)
    for _ in range(200):
        matching = dict(zip(rng.sample(names, 3), [*rng.sample(names, 2), None], strict=True))
        instance = popmatch.Instance({a: [h] if h else [] for a, h in matching.items()})
        assert popmatch.load_matching(popmatch.dumps_result(matching, to), instance) == matching


def test_a_file_of_comments_is_not_the_empty_matching():
    with pytest.raises(popmatch.ReadError, match="only comments"):
        popmatch.load_matching("# No matching is popular: 3 agents would all need h1.\n")
