"""The tables that go with the preferences: seats, minimums, shared limits and fixed places."""
# Each sample stays on one line, where it reads as a whole.
# ruff: noqa: E501

import pytest

import popmatch
from tests.support.command import run
from tests.support.samples import as_xlsx, refusal, warnings_of
from tests.support.shared import DATA, needs_shared

LISTS = "Name,1st,2nd\na1,K1,K2\na2,L1,K1\n"
SEATS = {"K1": 2, "K2": 1, "L1": 3}
GROUPS = {"A": {"capacity": 2, "houses": ["K1", "K2"]}, "B": {"capacity": 1, "houses": ["L1"]}}


def terms(source=LISTS, **options):
    instance = popmatch.load(source, **options).instance
    return dict(zip(instance.houses, instance.capacities, strict=True)), instance.named_rules()


def rows(text):
    return [line.split(",") for line in text.splitlines()]


@pytest.mark.parametrize(
    "table",
    [
        "Supervisor,Seats,Ref\nA,2,K1\nA,1,K2\nB,3,L1",
        "K1 2 A\nK2 1 A\nL1 3 B",
        "A K1 2\nA K2 1\nB L1 3",
        "1,K1,2\n2,K2,1\n3,L1,3",
        "Title,Places\nK1: Knots,2\nK2: Kites,1\nL1: Logic,3",
        "Code,Room,Seats\nAutumn,,\nK1,101,2\nK2,102,1\nL1,103,3\nTotal,,6",
    ],
)
def test_the_houses_are_in_the_column_whose_cells_were_ranked(table):
    assert terms(capacities=table) == (SEATS, {})


def test_numbers_match_whatever_their_format():
    assert terms("Name,1st,2nd\na1,007,12", capacities="7,2\n12.0,3")[0] == {"007": 2, "12": 3}


def test_what_a_table_leaves_out_is_named():
    reading = popmatch.load(
        LISTS, capacities="Code,Tutor,Seats,Floor\nAll,,,\nK1,A,2,9\nK2,A,1,8\nL1,B,3,9"
    )
    assert reading.notes[0].endswith("Left out: 'Tutor', 'Floor' and row 2.")
    assert "not read: D ('Floor')" in reading.warnings[0]


@pytest.mark.parametrize(
    "table",
    [
        "Project,Min,Max\nK1,1,2\nK2,,1\nL1,0,3",
        "Thema,Mindestens,Höchstens\nK1,1,2\nK2,0,1\nL1,0,3",
        "Project,Places\nK1,1-2\nK2,1\nL1,0 to 3",
        ",K1,K2,L1\nMin,1,0,0\nMax,2,1,3",
    ],
)
def test_minimums(table):
    assert terms(capacities=table) == (SEATS, {"minimums": {"K1": 1}})
    assert terms(capacities=table, ignore="minimums") == (SEATS, {})


@pytest.mark.parametrize(
    "options",
    [
        {
            "capacities": "Project,Capacity,Supervisor,Supervisor capacity\nK1,2,A,2\nK2,1,A,\nL1,3,B,1"
        },
        {
            "capacities": "Staff,Max per staff member,Code,Max students\nA,2,K1,2\nA,2,K2,1\nB,1,L1,3"
        },
        {"capacities": "Project,Capacity,Lecturer,Capacity\nK1,2,A,2\nK2,1,A,2\nL1,3,B,1"},
        {
            "capacities": "Project,Seats,Host\nK1,2,A\nK2,1,A\nL1,3,B",
            "groups": "Name,Max\nA,2\nB,1",
        },
        {"capacities": "K1 2 A\nK2 1 A\nL1 3 B", "groups": "A 2\nB 1"},
        {"capacities": SEATS, "groups": 'Group,Capacity,Houses\nA,2,"K1, K2"\nB,1,L1'},
        {"capacities": SEATS, "groups": "Supervisor,Project,Limit\nA,K1,2\n,K2,\nB,L1,1"},
        {"capacities": SEATS, "groups": "A,2,K1,K2\nB,1,L1"},
        {"capacities": SEATS, "groups": "A 2 K1 K2\nB 1 L1"},
        {"capacities": SEATS, "groups": "A = 2: K1, K2\nB = 1: L1"},
        {"capacities": SEATS, "groups": GROUPS},
        {"capacities": "Thema,Plätze,Leitung,Last Leitung\nK1,2,A,2\nK2,1,A,2\nL1,3,B,1"},
        {
            "capacities": "Project,Seats,Host\nK1,2,A\nK2,1,A\nL1,3,B",
            "groups": "Name,Key,Max\nAl,A,2\nBo,B,1",
        },
    ],
)
def test_shared_limits(options):
    assert terms(**options) == (SEATS, {"groups": GROUPS})
    assert terms(**options, ignore=["groups"]) == (SEATS, {})


def test_a_limit_is_never_taken_for_seats():
    single = (dict.fromkeys(SEATS, 1), {"groups": GROUPS})
    assert (
        terms(capacities="Project,Supervisor,Supervisor capacity\nK1,A,2\nK2,A,2\nL1,B,1") == single
    )
    assert terms(capacities="Supervisor,Capacity,Projects\nA,2,K1 K2\nB,1,L1") == single
    assert "nothing says which houses" in refusal(LISTS, capacities="Supervisor,Limit\nA,2").reason
    table = "Supervisor,Capacity,Project\nA,2,K1\nA,2,K2\nB,1,L1\nB,1,L2"
    assert refusal(LISTS, capacities=table).choices == ("none", "B")
    assert terms(capacities=table, capacity_column="none")[1] == {"groups": GROUPS}
    assert terms(capacities=table, capacity_column="B")[0] == {"K1": 2, "K2": 2, "L1": 1, "L2": 1}


def test_supervisors_who_are_ranked_have_seats():
    assert terms("a1: A, B", capacities="Supervisor,Supervisor capacity\nA,2\nB,3") == (
        {"A": 2, "B": 3},
        {},
    )


@pytest.mark.parametrize(
    "options",
    [
        {"fixed": "a2,K2"},
        {"fixed": "Project,Student,Why\nK2,a2,own idea"},
        {"fixed": "a2: K2"},
        {"fixed": {"a2": "K2"}},
        {"capacities": "Project,Seats,Pre-assigned\nK1,1,\nK2,1,a2\nL1,1,"},
        {"source": "Name,1st,2nd,Fixed\na1,K1,K2,\na2,L1,K1,K2"},
        {"source": "Name,1st,2nd,Locked\na1,K1,K2,no\na2,K2,K1,yes"},
        {"source": "Name,K1,K2,Fixed project\na1,1,2,\na2,1,,K2"},
    ],
)
def test_fixed_places(options):
    assert terms(**options)[1] == {"fixed": {"a2": "K2"}}


def test_rules_inside_a_matrix():
    text = "Project,Supervisor,Supervisor limit,Seats,Min,a1,a2\nK1,A,2,2,1,1,2\nK2,A,2,1,,2,\nL1,B,1,3,,,1"
    expected = (SEATS, {"groups": GROUPS, "minimums": {"K1": 1}})
    assert terms(text) == expected
    assert (
        terms(
            [
                ["Name", *row[1:]] if row[0] == "Project" else row
                for row in map(list, zip(*rows(text.replace("Min", "Minimum")), strict=True))
            ]
        )
        == expected
    )


def test_each_sheet_of_a_workbook_finds_its_use():
    sheets = {
        "Staff": rows("Name,Max students\nA,2\nB,1"),
        "Answers": rows(LISTS),
        "Projects": rows("Project,Supervisor,Seats,Min\nK1,A,2,1\nK2,A,1,0\nL1,B,3,0"),
        "Pre-assigned": rows("Student,Project\na2,L1"),
    }
    rules = {"groups": GROUPS, "minimums": {"K1": 1}, "fixed": {"a2": "L1"}}
    assert terms(as_xlsx(sheets)) == (SEATS, rules)
    assert warnings_of(as_xlsx(sheets)) == ""
    assert terms(as_xlsx(sheets), capacity=4) == (dict.fromkeys(SEATS, 4), rules)
    del sheets["Answers"]
    assert terms(capacities=as_xlsx(sheets)) == (SEATS, rules)


def test_two_columns_without_headings_may_be_the_fewest_and_the_most():
    table = "K1,1,2\nK2,0,1\nL1,0,3"
    best = refusal(LISTS, capacities=table).remedies[0]
    assert best.example == "K1 = 1 to 2, K2 = 1, L1 = 3"
    assert terms(capacities=table, **best.options) == (SEATS, {"minimums": {"K1": 1}})


def test_a_table_beside_the_preferences():
    assert terms("Name,1st,2nd,,Topic,Seats\na1,K1,K2,,K1,2\na2,L1,K1,,K2,1\n,,,,L1,3") == (
        SEATS,
        {},
    )


def test_a_table_of_other_houses_is_no_reason_to_invent_seats():
    error = refusal(LISTS, capacities="Room,Seats\nattic,2\nloft,1")
    assert ("no column names the houses" in error.reason, error.option) == (True, None)


@needs_shared
@pytest.mark.parametrize(("year", "count"), [(4, "96"), (6, "18"), (7, "0")])
@pytest.mark.parametrize("flag", ["--groups", "--capacities"])
def test_a_preflib_file_with_its_limits(year, count, flag):
    bids = DATA / "preflib" / f"00038-0000000{year}.soi"
    assert run("count", bids, flag, bids.with_suffix(".dat"), "--json").json()["count"] == count
