"""The user's word is final, and a reading's options give it again with nothing left to guess."""
# Each sample stays on one line, where it reads as a whole.
# ruff: noqa: E501

import json
import random
from datetime import date

import pytest

import popmatch
from popmatch import formats
from tests.core.formats.sheets.test_remedies import ASKED, AT_ONCE
from tests.support.random_sheets import KINDS, random_sheet
from tests.support.remedies import offered
from tests.support.samples import as_csv, as_xlsx, rankings, refusal

LISTS = "Name,1st,2nd\na1,x,y\na2,y,z\n"
GUESSES = {"layout", "header_row", "agent_columns", "columns", "roles"}


def assert_repeats(source, reading):
    again = popmatch.load(source, **reading.options)
    assert again.instance == reading.instance, reading.options
    assert again.instance.conflicts == reading.instance.conflicts
    assert again.options == reading.options
    assert reading.options.keys() >= GUESSES
    assert len(again.sheet.weighed) <= 1
    assert again.sheet.roles == reading.sheet.roles


def random_seats(houses, rng):
    """A table of seats in one of several shapes."""
    rows = [
        [house, "0", str(rng.randint(1, 5)), f"Tutor {n % 2}", "9"]
        for n, house in enumerate(houses)
    ]
    rows.insert(0, ["Project", "Min", "Max", "Supervisor", "Supervisor capacity"])
    kept = rng.choice([(0, 2), (2, 0), (0, 1, 2), (3, 0, 2), (0, 1, 2, 3, 4)])
    rows = [[row[c] for c in kept] for row in rows]
    if kept == (0, 2):
        rows = rng.choice([rows, rows[1:], list(zip(*rows, strict=True)), [["Spring"], *rows]])
    return as_csv(rows, rng.choice(",;\t"))


@pytest.mark.parametrize("seeds", [4, pytest.param(20, marks=pytest.mark.thorough)])
@pytest.mark.parametrize("kind", KINDS)
def test_the_options_of_a_random_sheet_give_it_again(kind, seeds):
    repeated = 0
    for seed in range(200, 200 + seeds):
        text, lists = random_sheet(kind, seed)
        houses = sorted({house for ties in lists.values() for tie in ties for house in tie})
        seats = {"capacities": random_seats(houses, random.Random(seed))} if seed % 2 else {}
        for reading in list(offered(text, **seats))[:3]:
            assert_repeats(text, reading)
            assert json.loads(json.dumps(reading.options)) == reading.options
            repeated += 1
    assert repeated >= 0.75 * seeds


@pytest.mark.parametrize("kind", [*AT_ONCE, *ASKED])
def test_the_options_of_an_awkward_sheet_give_it_again(kind):
    text = (AT_ONCE | ASKED)[kind][0]
    assert_repeats(text, next(offered(text)))


def rows(text):
    return [line.split(",") for line in text.splitlines()]


@pytest.mark.parametrize(
    ("source", "options"),
    [
        ("Name,1st,2nd,,Room,Seats\na1,x,y,,x,2\na2,y,z,,y,3\n,,,,z,1", {}),
        (LISTS + "\nRoom,Seats\nx,2\ny,1\nz,3", {"last_row": 3}),
        ("Name,Email,1st,2nd\nAl,a@x.org,x,y\nAlan,a@x.org,y,x", {"duplicate_agents": "last"}),
        ("Name,A,B,C,D,Fixed,Veto\na1,1,2,,,B,C\na2,2,,1,,,", {}),
        ("id,School,Course,School,Course\na1,York,Law,Hull,Law", {"columns": "B+C,D+E"}),
        ("Name,x,y\nSeats,2,3\na1,1,2\na2,2,1", {}),
        ("Näme,1st,2nd\na1,é,y\na2,y,é".encode("cp1252"), {}),
        (LISTS, {"capacities": "x = 2\ny = 1\nz = 1", "groups": "A 2 x y", "fixed": "a1,y"}),
        (LISTS, {"capacities": "Supervisor,Capacity,Projects\nA,1,x y"}),
        (LISTS, {"capacities": "x 2 A\ny 1 A\nz 3 B", "groups": "A 2\nB 1"}),
        (LISTS, {"capacities": "Room,North,South\nx,1,2\ny,2,1\nz,1,1", "capacity_column": "C"}),
        ({"Bids": LISTS, "Seats": "Room,Seats\nx,2\ny,1\nz,1", "Fixed": "Name,Room\na1,y"}, {}),
        ({"Bids": LISTS, "Seats": "Room,Min,Seats\nx,1,2\ny,0,1\nz,0,1"}, {"capacity": 5}),
        ({"Bids": LISTS, "Supervisors": "Supervisor,Limit,Projects\nA,1,x y", "Minimums": "Room,Min\nx,1"}, {}),
        ({"Bids": LISTS, "Supervisors": "Supervisor,Limit\nx,2\ny,1\nz,4"}, {}),
    ],
)  # fmt: skip
def test_the_options_spell_out_tables_and_roles(source, options):
    if isinstance(source, dict):
        source = as_xlsx({name: rows(text) for name, text in source.items()})
    assert_repeats(source, popmatch.load(source, **options))


@pytest.mark.parametrize(
    ("source", "options"),
    [
        (LISTS, {"numbers": "scores"}),
        (LISTS, {"scale": "Keen > Willing"}),
        (LISTS, {"separator": ";"}),
        (LISTS, {"number_separator": ":"}),
        (LISTS, {"empty": "99"}),
        (LISTS, {"sheet": "Bids"}),
        (LISTS, {"categories": 2}),
        (LISTS, {"capacity_column": "B"}),
        (LISTS, {"duplicate_seats": "add"}),
        (LISTS, {"groups_sheet": "Staff"}),
        ("Name,x,y\na1,1,2\na2,2,1", {"separator": ","}),
        ("Name,Ranking\na1,x;y\na2,y;x", {"separator": "/"}),
        ('{"a1": ["x"]}', {"header_row": 1}),
        ("a1: x, y", {"numbers": "ranks"}),
        (rows(LISTS), {"delimiter": ";"}),
    ],
)
def test_an_option_that_cannot_take_effect_is_an_error(source, options):
    assert refusal(source, **options).unused == tuple(options)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("Name,1st,2nd\nExample,p,q\na1,x,y\nEnd,,", {"first_row": 3, "last_row": 3}, {"a1": ["x", "y"]}),
        ("p,q,r\nq,p,r\n\nName,1st,2nd\na1,x,y", {"first_row": 4}, {"a1": ["x", "y"]}),
        ("id,x,y\n9,1,9\n8,9,1", {"empty": "9"}, {"9": ["x"], "8": ["y"]}),
        ("Name,Ranking\na1,x;leer\na2,y;x", {"empty": ["LEER"]}, {"a1": ["x"], "a2": ["y", "x"]}),
        ("Name,1st,2nd\na1,x+y,z\na2,z,x", {"separator": "+"}, {"a1": [["x", "y"], "z"], "a2": ["z", "x"]}),
        ("Name,Wishes\na1,x=2;y=1", {"number_separator": "="}, {"a1": ["y", "x"]}),
        ("Name,1st,2nd\na1,x (1),y (5)", {"number_separator": "(", "numbers": "scores"}, {"a1": ["y", "x"]}),
        ("p1,r1,0.5\np1,r2,0.5\np2,r1,0.5\np2,r2,0.5", {"numbers": "scores"}, {"p1": [["r1", "r2"]], "p2": [["r1", "r2"]]}),
        ("Name,Order\na1,{x} {y} {}\na2,{y} {z} {x}", {}, {"a1": ["x", "y"], "a2": ["y", "z", "x"]}),
    ],
)  # fmt: skip
def test_what_can_be_said_of_preferences(text, options, expected):
    assert rankings(text, **options) == expected


def test_a_column_has_the_role_that_it_is_given():
    text = "Name,1st,2nd,Tildelt,Fixed\na1,x,y,y,x\na2,y,x,,"
    for roles in ("Tildelt=fixed", {"D": "fixed"}, ["4=fixed"]):
        assert popmatch.load(text, roles=roles).instance.named_rules() == {"fixed": {"a1": "y"}}
    assert not popmatch.load(text, roles="none").instance.rules
    assert "cannot hold seats" in refusal(text, roles="D=seats").reason
    assert "used twice" in refusal(text, roles="C=fixed", columns="B:C").reason
    with pytest.raises(popmatch.InputError, match="where a role is identifier"):
        popmatch.load(text, roles="D=boss")


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("Hus,Rom,Seats\nx,1,1\nx,2,1\ny,1,1\nz,7,2\nz,8,1", {"duplicate_seats": "add"}),
        ("Hus,Seats\nx,9\ny,1\nz,3\nx,2", {"duplicate_seats": "last"}),
        ("Hus,Nord,Syd\nx,1,1\ny,1,\nz,1,2", {"capacities_roles": "Nord=seats,Syd=seats"}),
        ("Hus,Max,Nyt\nx,9,2\ny,9,1\nz,9,3", {"capacities_roles": "A=house,C=seats"}),
        ("x,9\n2030,1\nx,2\ny,1\nz,3\nI alt,6", {"capacities_header_row": 2, "capacities_last_row": 5}),
        ("x/2\ny/1\nz/3", {"capacities_delimiter": "/"}),
        ("x,y,z\n2,1,3\n9,9,9", {"capacities_layout": "columns", "capacities_last_row": 2}),
        (",Oppe,Quota\n1,x,2\n2,y,1\n,,3\n,Nede,Quota\n1,z,3", {}),
    ],
)  # fmt: skip
def test_what_can_be_said_of_seats(table, options):
    reading = popmatch.load(LISTS, capacities=table, **options)
    assert (reading.instance.houses, reading.instance.capacities) == (("x", "y", "z"), (2, 1, 3))
    assert_repeats(LISTS, reading)


def test_houses_may_be_numbered_by_their_rows():
    text = "Name,1st,2nd\na1,1,2\na2,3,1"
    reading = popmatch.load(text, capacities="4\n4\n7", capacities_roles="none=house,A=seats")
    assert reading.instance.capacities == (4, 4, 7)
    assert_repeats(text, reading)


def test_what_can_be_said_of_rules():
    options = {"fixed": "y,a1\nx,a2", "fixed_roles": "A=house,B=agent", "fixed_last_row": 1}
    options |= {"groups": "x y,7,A,2", "groups_roles": "A=houses,C=group,D=limit"}
    reading = popmatch.load(LISTS, groups_delimiter=",", **options)
    groups = {"A": {"capacity": 2, "houses": ["x", "y"]}}
    assert reading.instance.named_rules() == {"groups": groups, "fixed": {"a1": "y"}}
    assert [table.roles for table in reading.tables] == [
        ("houses", None, "group", "limit"),
        ("house", "agent"),
    ]


def test_a_table_may_be_any_sheet_or_part_of_the_one_with_the_preferences():
    book = as_xlsx({"A": rows(LISTS), "B": rows("a1,y"), "Seats": rows("x,5\ny,5\nz,5")})
    instance = popmatch.load(book, fixed_sheet="B", capacities_sheet="none").instance
    assert (instance.fixed, instance.capacities) == (((0, 1),), (1, 1, 1))
    assert popmatch.load("x,2\ny,1\nz,3\n" + LISTS, capacities_last_row=3).instance.capacities == (
        2,
        1,
        3,
    )


def test_rows_in_memory_keep_the_names_in_their_lists_whole():
    wishes = [["Optics, advanced"], ["a; b", {"Law (old)", 7.0}], []]
    table = [["student", "projects"], *([f"s{n}", own] for n, own in enumerate(wishes))]
    assert formats.load(table).instance.rankings() == {
        "s0": ["Optics, advanced"],
        "s1": ["a; b", ["7", "Law (old)"]],
        "s2": [],
    }
    table = [["Name", "1st", "2nd"], ["a1", date(2026, 3, 4), 12.0], ["a2", 12, float("nan")]]
    assert formats.load(table).instance.rankings() == {"a1": ["2026-03-04", "12"], "a2": ["12"]}
