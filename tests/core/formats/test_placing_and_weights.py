"""Place, vetoes and weights: in instance files, from a sheet's columns, and in exports."""

import random

import pytest

import popmatch
from popmatch import formats
from tests.support.samples import random_instance, refusal, warnings_of, with_random_rules

# Files that users have saved look like these, so they must never change.
JSON = """{
  "format": "popmatch/3",
  "houses": {"attic": 1, "garden": 2, "loft": 0},
  "agents": {
    "s1": ["attic", ["garden", "loft"]],
    "s2": ["garden"],
    "s3": []
  },
  "minimums": {"garden": 1},
  "place": "all",
  "vetoes": {
    "s3": ["attic", "loft"]
  },
  "weights": {"s2": 3}
}
"""
TEXT = """houses: attic, garden = 2, loft = 0
minimum: garden: 1
rule: place: all
veto: s3: attic, loft
weight: s2: 3

s1: attic, (garden, loft)
s2: garden
s3:
"""
INSTANCE = popmatch.Instance(
    {"s1": ["attic", ["garden", "loft"]], "s2": ["garden"], "s3": []},
    {"attic": 1, "garden": 2, "loft": 0},
    minimums={"garden": 1},
    place="all",
    vetoes={"s3": ["attic", "loft"]},
    weights={"s2": 3},
)


@pytest.mark.parametrize(("to", "stored"), [("json", JSON), ("text", TEXT)])
def test_the_stored_formats_are_frozen(to, stored):
    assert popmatch.load(stored) == popmatch.Reading(INSTANCE, to, ())
    assert popmatch.dumps(INSTANCE, to).text == stored


@pytest.mark.parametrize(
    ("ignored", "version"),
    [("place,vetoes", 3), ("place,vetoes,weights", 2), ("place,vetoes,weights,minimums", 1)],
)
def test_the_lowest_format_that_holds_it_is_written(ignored, version):
    instance = popmatch.load(JSON, ignore=ignored).instance
    assert instance == INSTANCE.ignoring(*ignored.split(","))
    assert f'"popmatch/{version}"' in popmatch.dumps(instance).text


@pytest.mark.parametrize("seed", range(60))
def test_any_instance_comes_back_or_the_export_warns(seed):
    rng = random.Random(seed)
    names = ["rule", "place", "all", "veto", "weights", "a: b", "h1 h2", "x", "X", "7"]
    instance = with_random_rules(random_instance(seed, names), seed)
    needed = {house for house, _ in instance.minimums} | {house for _, house in instance.fixed}
    seats = [
        n if h in needed or rng.random() < 0.7 else 0 for h, n in enumerate(instance.capacities)
    ]
    agents, houses = range(len(instance.agents)), set(range(len(seats))) - needed
    instance = instance.replace(
        capacities=seats,
        place=rng.choice(["any", "any", "most", "all"]),
        weights={agent: rng.choice([1, 1, 1, 7]) for agent in agents},
        vetoes={
            agent: [h for h in houses if not instance.rank(agent, h) and rng.random() < 0.2]
            for agent in agents
        },
    )
    for to in ("json", "text", "csv"):
        written = popmatch.dumps(instance, to)
        assert not written.warnings or to == "csv"
        assert written.warnings or popmatch.load(written.text).instance == instance


@pytest.mark.parametrize("to", ["csv", "preflib"])
def test_exports_say_what_they_lose(to):
    told = " ".join(popmatch.dumps(INSTANCE, to).warnings)
    assert "rules on whom to place, vetoes or weights" in told


@pytest.mark.parametrize(
    ("text", "old", "new", "line", "cause"),
    [
        (JSON, '"s2": 3', '"s2": 0', 14, "the weight of 's2' must be a whole number from 1"),
        (JSON, '"s2": 3', '"s2": 1.5', 14, "not 1.5"),
        (JSON, '"s2": 3', '"s2": true', 14, "not True"),
        (JSON, '"s2": 3', '"s22": 3', 14, "'s22' has a weight but is not an agent (did you"),
        (JSON, '"s3": ["attic", "l', '"s4": ["attic", "l', 12, "'s4' has a veto but is not"),
        (JSON, '"s3": ["attic", "l', '"s1": ["attic", "l', 12, "'s1' both ranks and vetoes"),
        (JSON, '"attic", "loft"]\n', '"cellar"]\n', 12, "'cellar' is not in"),
        (JSON, '"all"', '"some"', 10, "place must be any, most or all"),
        (JSON, '"all"', "1", 10, '"place" must be'),
        (TEXT, "s2: 3", "s2: -1", 5, "the weight of 's2' must be"),
        (TEXT, "veto: s3", "veto: s2: garden\nveto: s3", 4, "'s2' both ranks and vetoes"),
        (TEXT, "place: all", "place: none", 3, "place must be"),
        (TEXT, "place: all", "place: all, place: most", 3, "place is 'all' on line 3"),
    ],
)
def test_faults_are_named_with_their_line(text, old, new, line, cause):
    error = refusal(text.replace(old, new))
    assert (error.line, cause in error.reason) == (line, True), error


def test_an_older_version_does_not_gain_rules():
    reading = popmatch.load(JSON.replace("popmatch/3", "popmatch/2"))
    assert reading.instance.rules == ("minimums",)
    assert '"format": "popmatch/3"' in reading.warnings[0]
    assert "rule: place: all" in warnings_of("place: all\ns1: attic")


def test_the_option_overrides_the_file_and_last_ties_keep_vetoes():
    assert popmatch.load(JSON, place="most").instance == INSTANCE.replace(place="most")
    assert popmatch.load(TEXT, unranked="last").instance.rankings()["s3"] == ["garden"]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Name,x,y,z\na1,1,conflict,\na2,1,2,3", {}),
        ("Name,x,y,z\na1,Keen,Clash,\na2,Keen,Keen,Keen", {"scale": "Keen"}),
        ("Name,x,y,z,Veto\na1,1,,,Y\na2,1,2,3,", {}),
        ("Name,1st,2nd,Conflicts\na1,x,,y; w\na2,y,z,none", {}),
        ("Name,1st,2nd,Nie\na1,x,,y\na2,y,z,", {"roles": "Nie=conflict"}),
        ("Name,Paper,Rank,Conflict\na1,x,1,\na1,y,,yes\na2,z,1,", {}),
        (
            "# NUMBER ALTERNATIVES: 2\n# ALTERNATIVE NAME 1: x\n# ALTERNATIVE NAME 2: y\n"
            "# CATEGORY NAME 1: Yes\n# CATEGORY NAME 2: Conflict\n1: 1,2\n1: {1,2},{}\n",
            {},
        ),
    ],
)
def test_conflicts_are_vetoes_whenever_all_are_placed(text, options):
    reading = popmatch.load(text, **options)
    placing = popmatch.load(text, place="all", **options).instance
    assert placing.named_rules() == {"place": "all", "vetoes": {"a1": ["y"]}}
    assert reading.instance.with_rules(place="all") == placing
    assert not reading.instance.rules
    assert "conflicts" in reading.unkept[0]


def test_a_choice_that_is_a_conflict_stops_only_the_placing_of_all(tmp_path):
    (path := tmp_path / "bids.csv").write_text("Name,1st,2nd,Veto\na1,x,y,y\na2,y,z,")
    assert "'y' for 'a1' (row 2)" in warnings_of(path)
    with pytest.raises(popmatch.ReadError, match="row 2: 'a1' has 'y' as a conflict"):
        formats.load(path, place="all")


def weights(cells, first, **options):
    rows = [["Name", "Standing", "1st", "2nd"]]
    rows += ([f"a{n}", cell, *"xyx"[n % 2 : n % 2 + 2]] for n, cell in enumerate(cells))
    instance = popmatch.load(rows, priority="Standing", priority_first=first, **options).instance
    return [dict(instance.weights).get(agent, 1) for agent in range(len(cells))]


@pytest.mark.parametrize(
    ("cells", "high", "low"),
    [
        (["9", "10", "2,5", "9.0"], [2, 3, 1, 2], [2, 1, 3, 2]),
        (["950", "1,200", "15,000"], [1, 2, 3], [3, 2, 1]),
        (["900 €", "15.000 €", "1.200,50 €"], [1, 3, 2], [3, 1, 2]),
        (["GPA 3.25", "GPA 3.5"], [1, 2], [2, 1]),
        (["3.75/4", "3.8/4", "-1/4"], [2, 3, 1], [2, 1, 3]),
        (["Dec 20, 2025", "3 February 2026", "Jan 5, 2026"], [1, 3, 2], [3, 1, 2]),
        (["3", "", "1"], [3, 1, 2], [2, 1, 3]),
        (["Low", "High", "Medium"], [1, 3, 2], [3, 1, 2]),
        (["Yes", "No", "yes"], [2, 1, 2], [1, 2, 1]),
        (["Year 10", "Year 9"], [2, 1], [1, 2]),
        (["13/01/2026 9:00:00", "02/02/2026 8:00:00"], [1, 2], [2, 1]),
        (["2026/03/01 1:00:00 PM GMT+1", "2026/03/01 9:00:00 AM GMT+1"], [2, 1], [1, 2]),
    ],
)
def test_distinct_priorities_become_weights(cells, high, low):
    assert (weights(cells, "high"), weights(cells, "low")) == (high, low)
    assert set(weights(cells, "high", ignore="weights")) == {1}


def test_priorities_are_never_guessed_or_taken_for_preferences():
    text = "Name,x,y,Year\na1,1,2,3\na2,2,1,1\na3,1,2,2"
    assert refusal(text, priority="Year").choices == ("high", "low")
    reading = popmatch.load(text, priority="D", priority_first="low")
    assert reading.instance.houses == ("x", "y")
    assert reading.instance.named_rules() == {"weights": {"a2": 3, "a3": 2}}
    assert refusal(text, priority_first="low").unused == ("priority_first",)
    assert "'x', 'y' and 'Year'" in refusal(text, priority="Nope").reason


@pytest.mark.parametrize(
    ("low", "high", "sure"),
    [("Junior", "Senior", False), ("950", "1.200", False), ("9", "10", True), ("No", "Yes", True)],
)
def test_an_order_that_is_unsure_is_shown_as_a_doubt(low, high, sure):
    rows = [["Name", "Year", "1st", "2nd"], ["a1", low, "x", "y"], ["a2", high, "y", "x"]]
    doubts = popmatch.load(rows, priority="Year", priority_first="high").doubts
    assert [f"last: {high!r} and {low!r}" in x.message for x in doubts] == ([] if sure else [True])


def test_a_fixed_place_on_a_conflict_is_blamed_on_its_table():
    error = refusal("Name,1st,2nd,Veto\na1,x,y,z\na2,y,z,", fixed="a1,z", place="all")
    assert "the fixed places, row 1: 'a1' is fixed to 'z'" in error.problem
    assert [remedy.options for remedy in error.remedies] == [{"ignore": "fixed"}]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["3", "soon", "1"], "row 3: the priority 'soon' has no place among numbers"),
        (["01/02/2026", "02/01/2026"], "which number is the month"),
    ],
)
def test_priorities_without_an_order_are_refused(cells, cause):
    with pytest.raises(popmatch.ReadError, match=cause):
        weights(cells, "high")


def test_an_agent_with_several_rows_has_one_priority():
    text = "Name,Topic,Rank,Year\na1,x,1,3\na1,y,2,\na2,x,1,2\na2,y,2,2"
    options = {"priority": "Year", "priority_first": "high"}
    assert popmatch.load(text, **options).instance.weights == ((0, 2),)
    assert refusal(text[:-1] + "4", **options).line == 5


def test_a_table_of_seats_gives_titles_to_numbered_houses():
    seats = "No,Title,Supervisor,Seats\n1,Old maps,Lee,2\n2,Optics,Wu,1"
    reading = popmatch.load("Name,1st,2nd\na1,1,2\na2,2,1", capacities=seats)
    assert reading.titles == {"1": "Old maps", "2": "Optics"}
