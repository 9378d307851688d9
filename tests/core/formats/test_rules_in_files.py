import pytest

import popmatch
from popmatch.formats.common.draft import Draft
from popmatch.formats.common.finishing import finish
from popmatch.formats.common.rulebook import Rulebook
from tests.support.command import run
from tests.support.samples import (
    AWKWARD_NAMES,
    random_instance,
    rankings,
    refusal,
    warnings_of,
    with_random_rules,
)
from tests.support.shared import DATA, needs_shared

# Files that users have saved look like these, so they must never change.
JSON = """{
  "format": "popmatch/2",
  "houses": {"attic": 1, "garden": 2, "loft": 1},
  "agents": {
    "s1": ["attic", ["garden", "loft"]],
    "s2": ["garden"],
    "s3": []
  },
  "groups": {
    "Wing A": {"capacity": 2, "houses": ["attic", "garden"]},
    "Wing B": {"capacity": 0, "houses": []}
  },
  "minimums": {"garden": 1},
  "fixed": {"s3": "loft"}
}
"""
TEXT = """houses: attic, garden = 2, loft
group: Wing A = 2: attic, garden
group: Wing B = 0:
minimum: garden: 1
fixed: s3: loft

s1: attic, (garden, loft)
s2: garden
s3:
"""
INSTANCE = popmatch.Instance(
    {"s1": ["attic", ["garden", "loft"]], "s2": ["garden"], "s3": []},
    {"attic": 1, "garden": 2, "loft": 1},
    groups={
        "Wing A": {"capacity": 2, "houses": ["attic", "garden"]},
        "Wing B": {"capacity": 0, "houses": []},
    },
    minimums={"garden": 1},
    fixed={"s3": "loft"},
)
KEYWORDS = ["group", "Groups", "minimum", "minimums", "fixed"]


@pytest.mark.parametrize(("to", "stored"), [("json", JSON), ("text", TEXT)])
def test_the_stored_formats_are_frozen(to, stored):
    assert popmatch.load(stored) == popmatch.Reading(INSTANCE, to, ())
    assert popmatch.dumps(INSTANCE, to).text == stored


@pytest.mark.parametrize("to", ["json", "text", "csv", "preflib"])
def test_every_export_keeps_the_rules_or_warns(to):
    for seed in range(300):
        names = [AWKWARD_NAMES, [*KEYWORDS, "7", "12"], ["a1", "a2", "a3", "a4", "a5"]][seed % 3]
        instance = with_random_rules(random_instance(seed, names), seed, names)
        written = popmatch.dumps(instance, to)
        assert to not in ("json", "text") or not written.warnings
        assert written.warnings or popmatch.load(written.text).instance == instance, seed


@pytest.mark.parametrize(
    ("text", "old", "new", "line", "cause"),
    [
        (JSON, '"houses": []', '"houses": ["attic"]', 11, "'Wing A' (line 10) and 'Wing B'"),
        (JSON, '"houses": []', '"houses": ["lofts"]', 11, "did you mean 'loft'"),
        (JSON, '"houses": []', '"houses": "loft"', 11, "must be written as in"),
        (JSON, '"capacity": 0', '"capacity": -1', 11, "whole number"),
        (JSON, '"capacity": 0, ', "", 11, "must be written as in"),
        (JSON, '{"garden": 1}', '{"garden": 3}', 13, "minimum of 3 but only 2 seats"),
        (JSON, '{"garden": 1}', '{"garden": true}', 13, "whole number"),
        (JSON, '{"garden": 1}', "[1]", 13, "must be an object"),
        (JSON, '"s3": "loft"', '"s4": "loft"', 14, "not an agent"),
        (JSON, '"s3": "loft"', '"s3": ["loft"]', 14, "must be written as in"),
        (JSON, '"s3": "loft"', '"s3": "loft", "s2": "loft"', 14, "'s2' does not fit"),
        (JSON, '"loft": 1', '"loft": 0', 14, "which has no seats"),
        (TEXT, "= 0:", "= 0: loft", 5, "the group 'Wing B' has room for 0"),
        (TEXT, "= 0:", "= 0: lofts", 3, "did you mean 'loft'"),
        (TEXT, "B = 0:", "A = 1:", 3, "another limit on line 2"),
        (TEXT, "B = 0:", "B: loft", 3, "the like of group:"),
        (TEXT, "= 0:", "= few:", 3, "whole number"),
        (TEXT, "garden: 1", "garden: 1, attic", 4, "the like of minimums:"),
        (TEXT, "garden: 1", "garden: 1, garden: 2", 4, "another minimum"),
        (TEXT, "s3: loft", "s3: loft, s3: attic", 5, "fixed to another house"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_faults_are_named_with_their_line(text, old, new, line, cause):
    error = refusal(text.replace(old, new))
    assert cause in error.reason
    assert error.line == line
    if error.option:
        assert popmatch.load(text.replace(old, new), **{error.option: error.choices[0]})


@pytest.mark.parametrize("text", [JSON, TEXT], ids=["json", "text"])
def test_rules_are_set_aside_only_when_asked_and_never_in_silence(text):
    for kind in ("groups", "minimums", "fixed"):
        reading = popmatch.load(text, ignore=kind)
        assert reading.instance == INSTANCE.ignoring(kind) != INSTANCE
        assert [kind in warning for warning in reading.warnings] == [True]


def test_the_first_version_has_no_rules():
    reading = popmatch.load(JSON.replace("popmatch/2", "popmatch/1"))
    assert not reading.instance.rules
    assert 'rules are read with "format": "popmatch/2"' in reading.warnings[0]
    assert popmatch.load(JSON.replace('"format": "popmatch/2",', "")).instance == INSTANCE


@pytest.mark.parametrize("word", KEYWORDS)
def test_agents_may_be_called_like_rules(word):
    assert popmatch.load(f'{word}: x, "y: 1", 10:30').instance.rankings() == {
        word: ["x", "y: 1", "10:30"]
    }
    assert rankings(f"{word}: x = 2") == {word: [["x", "2"]]}
    assert "a rule has two colons" in warnings_of(f"{word}: x = 2")


def test_a_house_with_no_seats_is_closed_in_every_format():
    for text in (
        JSON.replace('"garden": 2', '"garden": 0'),
        TEXT.replace("garden = 2", "garden = 0"),
    ):
        instance = popmatch.load(text).instance
        assert instance.rankings() == INSTANCE.rankings()
        assert (instance.capacities, instance.groups) == ((1, 0, 1), INSTANCE.groups)
        assert not instance.minimums
        assert "minimums of houses with no places were dropped: 'garden'" in warnings_of(text)
    assert rankings("1 2\n1: 2 1\n1: 0: 1:\n2: 0: 0:\n") == {"1": ["2", "1"]}
    assert rankings("# NUMBER ALTERNATIVES: 2\n1: 2,1\n", capacities={"h1": 1, "h2": 0}) == {
        "a1": ["h2", "h1"]
    }


def finished(*books):
    draft = Draft({})
    draft.add("s1", 1, draft.strict(["Project 7", "Project 0", "Optics"], 1))
    draft.rulebooks += books
    return finish(draft), "\n".join(draft.warnings)


def test_rules_from_other_files_add_up_and_account_for_every_name():
    members, limits = Rulebook("projects.csv", "row"), Rulebook("limits.csv", "row")
    members.group("Supervisor A", 2, houses=["7", "0", "9"])
    members.group("Supervisor B", 3, houses=["optics"])
    limits.group("supervisor a", 2, capacity=1)
    limits.fix("s2", "Logic", 3)
    instance, warnings = finished(members, limits)
    assert instance.named_rules() == {
        "groups": {"Supervisor A": {"capacity": 1, "houses": ["Project 7", "Project 0"]}},
        "fixed": {"s2": "Logic"},
    }
    for case in ("'9' (projects.csv, row 2)", "left out: 'Supervisor B'", "'s2'", "'Logic'"):
        assert case in warnings


def test_a_later_file_wins_with_a_warning():
    table = "Supervisor,Capacity,Projects\nWing B,1,attic\n"
    reading = popmatch.load(JSON, groups=table)
    assert reading.instance.named_rules()["groups"] == {
        "Wing A": {"capacity": 2, "houses": ["garden"]},
        "Wing B": {"capacity": 1, "houses": ["attic"]},
    }
    assert "'attic' is in another group (line 10)" in reading.warnings[-1]


@needs_shared
@pytest.mark.parametrize(("year", "count"), [(4, "96"), (6, "18"), (7, "0")])
def test_project_bids_with_their_supervisors_limits(year, count):
    bids = DATA / "preflib" / f"00038-0000000{year}.soi"
    outcome = run("count", bids, "--groups", bids.with_suffix(".dat"), "--json")
    assert (outcome.json()["count"], "warning" in outcome.err) == (count, False)


def test_groups_for_another_instance_are_refused():
    book = Rulebook("other.csv", "row")
    book.group("Supervisor A", 2, 1, ["Logic"])
    with pytest.raises(popmatch.ReadError, match=r"other\.csv, row 2: no group names any"):
        finished(book)
