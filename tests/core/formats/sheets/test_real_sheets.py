"""Sheets of the kinds that organisers make: each is read rightly, or says what is in doubt."""
# Each sample stays on one line, where it reads as a whole.
# ruff: noqa: E501

import pytest

import popmatch
from tests.support.samples import rankings, refusal, warnings_of

LISTS = [["Optics", "Logic"], ["Logic", "Maps"], ["Maps", "Optics"]]


def choices(header, *leads):
    rows = (f"{lead}{','.join(houses)}" for lead, houses in zip(leads, LISTS, strict=True))
    return "\n".join([header, *rows])


def named(header):
    return choices(header, "Ann,", "Bob,", "Cy,")


def matrix(header, *ends):
    rows = ["Ann,1,2,", "Bob,,1,2", "Cy,2,,1"]
    return "\n".join(
        [header, *(row + end for row, end in zip(rows, ends or [""] * 3, strict=True))]
    )


SAME = {
    "no headings": named("").lstrip(),
    "unknown headings": named("Wie,Liefst,Anders"),
    "German": named("Name,Erstwunsch,Zweitwunsch"),
    "French": named("Nom,Vœu n°1,Vœu n°2"),
    "Spanish": named("Nombre,Primera opción,Segunda opción"),
    "bare ordinals": named("Name,1st,2nd"),
    "bare numbers": named("Name,1,2"),
    "numbered projects": named("Name,Project 1,Project 2"),
    "run together": named("name,choice1,choice_2"),
    "questions": named(
        "What is your name?,Q2. Which is your first choice?,Q3. And your second choice?"
    ),
    "grid of choices": named(
        "Name,Your top 2 choices [1st choice],Your top 2 choices [2nd choice]"
    ),
    "one heading over several": named("Name,Choices"),
    "favourite first": "Name,Favourite,2nd choice,3rd choice\nAnn,Optics,Logic\nBob,Logic,Maps\nCy,Maps,Optics",
    "reasons": "Name,Choice 1,Reason for choice 1,Choice 2\nAnn,Optics,fun,Logic\nBob,Logic,,Maps\nCy,Maps,fun,Optics",
    "supervisors": "Name,Choice 1,Choice 1 supervisor,Choice 2,Choice 2 supervisor\nAnn,Optics,Lee,Logic,Wu\nBob,Logic,Wu,Maps,Wu\nCy,Maps,Wu,Optics,Lee",
    "worst first": "Name,Choice 2,Choice 1\nAnn,Logic,Optics\nBob,Maps,Logic\nCy,Optics,Maps",
    "placeholders": "Name,1st,2nd,3rd\nAnn,Optics,Logic,N/A\nBob,Logic,Maps,-\nCy,Maps,Optics,No third choice",
    "anonymous e-mail": choices(
        "ID,Email,Name,Choice 1,Choice 2", "1,anonymous,Ann,", "2,anonymous,Bob,", "3,anonymous,Cy,"
    ),
    "name asked again": choices("ID,Name,Name2,Choice 1,Choice 2", "1,,Ann,", "2,,Bob,", "3,,Cy,"),
    "name in a sentence": choices(
        "Group,Please write your name here,Choice 1,Choice 2", "A,Ann,", "A,Bob,", "B,Cy,"
    ),
    "an abandoned form": choices("Timestamp,Name,1st,2nd", "x,Ann,", "x,Bob,", "x,Cy,") + "\nx,,,",
    "tutors' addresses": choices(
        "Name,Tutor,1st,2nd", "Ann,t@x.org,", "Bob,t@x.org,", "Cy,t@x.org,"
    ),
    "unknown numbered headings": "Имя,Выбор 2,Выбор 1\nAnn,Logic,Optics\nBob,Maps,Logic\nCy,Optics,Maps",
    "Markdown": "| Name | 1st | 2nd |\n|---|:--|---|\n| Ann | Optics | Logic |\n| Bob | Logic | Maps |\n| Cy | Maps | Optics |",
    "spaces after commas": named("Name,1st,2nd").replace(",", ", "),
    "blank corner": matrix(",Optics,Logic,Maps"),
    "title and blank corner": "Exported,2026\n" + matrix(",Optics,Logic,Maps"),
    "totals": matrix("Name,Optics,Logic,Maps,Total", ",3", ",3", ",3") + "\nTotal,3,3,3,9",
    "year and comments": matrix("Name,Optics,Logic,Maps,Year,Comments", ",2,", ",1,hi", ",3,"),
    "dashes": "Name,Optics,Logic,Maps\nAnn,1,2,-\nBob,x,1,2\nCy,2,n/a,1",
    "ordinal cells": "Name,Optics,Logic,Maps\nAnn,First,Second,\nBob,,First,Second\nCy,Second,,First",
    "labelled cells": "Name,Optics,Logic,Maps\nAnn,1 (best),2,\nBob,,1 (best),2\nCy,2,,1 (best)",
    "two tiers": "Name,Rank the topics,,\n" + matrix(",Optics,Logic,Maps"),
    "Qualtrics": "Progress,Q1,Q2_1,Q2_2,Q2_3\nProgress,Your name,Please rank - Optics,Please rank - Logic,Please rank - Maps\n"
    '"{""ImportId"":""p""}",a,b,c,d\n100,Ann,1,2,\n100,Bob,,1,2\n100,Cy,2,,1',
    "transposed": "Project,Ann,Bob,Cy\nOptics,1,,2\nLogic,2,1,\nMaps,,2,1",
    "arrows": "Name,Ranking\nAnn,Optics > Logic\nBob,Logic>Maps\nCy,Maps > Optics",
    "commas": 'Name,Preferences\nAnn,"Optics, Logic"\nBob,"Logic, Maps"\nCy,"Maps,Optics"',
    "numbered lines": 'Name,Wishes\nAnn,"1. Optics\n2. Logic"\nBob,"1) Logic\n2) Maps"\nCy,"Maps\nOptics"',
    "Python lists": "name,prefs\nAnn,\"['Optics', 'Logic']\"\nBob,\"['Logic', 'Maps']\"\nCy,\"['Maps', 'Optics']\"",
    "cell without headings": "Ann,Optics;Logic\nBob,Logic;Maps\nCy,Maps;Optics",
    "pairs by house": "Topic,Rank,Student\nOptics,1,Ann\nLogic,1,Bob\nLogic,2,Ann\nMaps,1,Cy\nMaps,2,Bob\nOptics,2,Cy",
    "pairs with choice": "Name,Choice,Rank\nAnn,Logic,2\nAnn,Optics,1\nBob,Logic,1\nBob,Maps,2\nCy,Maps,1\nCy,Optics,2",
    "pairs without headings": "Ann,Optics,1\nAnn,Logic,2\nBob,Logic,1\nBob,Maps,2\nCy,Maps,1\nCy,Optics,2",
    "pairs with merged names": "Name,Project,Rank\nAnn,Optics,1\n,Logic,2\nBob,Logic,1\n,Maps,2\nCy,Maps,1\n,Optics,2",
    "pairs without ranks": "Name,Project\nAnn,Optics\nAnn,Logic\nBob,Logic\nBob,Maps\nCy,Maps\nCy,Optics",
}


@pytest.mark.parametrize("kind", SAME)
def test_the_same_lists_in_many_shapes(kind):
    assert rankings(SAME[kind]) == dict(zip(["Ann", "Bob", "Cy"], LISTS, strict=True))


@pytest.mark.parametrize(
    ("text", "agents"),
    [
        (
            choices("First name,Last name,1st,2nd", "Ann,Lee,", "Ann,Wu,", "Cy,Lee,"),
            ["Ann Lee", "Ann Wu", "Cy Lee"],
        ),
        (
            choices("Timestamp,Email,1st,2nd", "x,a@x.org,", "x,b@x.org,", "x,c@x.org,"),
            ["a@x.org", "b@x.org", "c@x.org"],
        ),
        (choices("Student number,1st,2nd", '="007",', "008,", "009,"), ["007", "008", "009"]),
        (choices("1st,2nd", "", "", ""), ["a1", "a2", "a3"]),
        (choices("", "", "", ""), ["a1", "a2", "a3"]),
        (
            "Name;1st;2nd\nLee, A;Optics;Logic\nWu, B;Logic;Maps\nXi, C;Maps;Optics",
            ["Lee, A", "Wu, B", "Xi, C"],
        ),
    ],
)
def test_who_the_agents_are(text, agents):
    assert rankings(text) == dict(zip(agents, LISTS, strict=True))


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("Name,A,B,C,D\nAnn,1,2,2,4\nBob,1,1,2,3\nCy,1.5,1.5,3,4", ["A", ["B", "C"], "D"]),
        ("Name,First aid,Time,Second life\nAnn,3,1,2", ["Time", "Second life", "First aid"]),
        ("Name,Project 1,Project 2,Project 3\nAnn,2,3,1", ["Project 3", "Project 1", "Project 2"]),
        ("Name,Choice 1,Choice 2,Choice 3\nAnn,2,3,1\nBob,1,2,3", ["2", "3", "1"]),
        ("Name,101,102,103\nAnn,2,3,1\nBob,1,2,3", ["103", "101", "102"]),
        (
            "Name,Mon 9:00,Mon 10:00,Tue 9:00\nAnn,maybe,no,yes\nBob,yes,yes,no",
            ["Tue 9:00", "Mon 9:00"],
        ),
        ("Name,A,B\nSum,1,2\nAnn,2,1\nSum,3,3", ["B", "A"]),
        ("Name,A,B,C\nAnn,x,,x\nBob,,x,", [["A", "C"]]),
        ("Name,1st,2nd\nAnn,A / B,C\nBob,B,A", [["A", "B"], "C"]),
        ("Name,1st,2nd\nAnn,P1: Optics,P2: I/O\nBob,P2: I/O,P1: Optics", ["P1: Optics", "P2: I/O"]),
        ("Project,Ann,Bob\nP1: Optics,2,1\nP2: Maps,1,2", ["P2: Maps", "P1: Optics"]),
        ("Name,Ranking\nAnn,A > B = C\nBob,C > A", ["A", ["B", "C"]]),
        ('Name,Ranking\nAnn,"[h3, (h1, h4), h2]"', ["h3", ["h1", "h4"], "h2"]),
        ("Name,Ranking\nAnn,h3 (h1 h4) h2\nBob,h1 h2", ["h3", ["h1", "h4"], "h2"]),
        (
            'Name,Ranking\nAnn,"Optics (Lee, Wu), Maps"\nBob,"Maps, Logic"',
            ["Optics (Lee, Wu)", "Maps"],
        ),
        ("Name,Choice\nAnn,Old maps\nBob,Old books\nCy,Old maps", ["Old maps"]),
        ("Name,1st,2nd\nAnn,=1+1,<b>x</b>\nBob,$$x$$,@{x}", ["=1+1", "<b>x</b>"]),
        ('Name\t1st\t2nd\nAnn\t"Smart" homes\t5" disks\nBob\tA\tB', ["Smart homes", '5" disks']),
        ("reviewer,paper,bid\nAnn,7,maybe\nAnn,8,yes\nAnn,9,conflict", ["8", "7"]),
        ("Student,Supervisor,Project,Rank\nAnn,Lee,A,1\nAnn,Lee,B,2", ["A", "B"]),
        ("Name,Course,Rank,A,B\nAnn,CS,1,2,1\nBob,Law,2,1,2", ["B", "A"]),
        ("Name,Room,Rank\nAnn,A,1\nBob,A,1\nAnn,B,1\nCy,B,1", [["A", "B"]]),
        ("agent,house,rank\nAnn,7,2\nAnn,9,1\nAnn,3,2", ["9", ["7", "3"]]),
        (",Ann,Bob,Cy\nA,1,1,1\nB,3,3,2\nC,2,2,3\nD,4,4,4", ["A", "C", "B", "D"]),
    ],
)
def test_what_the_cells_mean(text, first):
    assert rankings(text)["Ann"] == first


@pytest.mark.parametrize(
    "text",
    [
        "Name,A,B\nCapacity,2,3\nAnn,1,2\nMax,2,1",
        "Project,Places,Ann,Bob\nA,2,1,2\nB,3,2,1",
        "Name,Project,Rank,Places\nAnn,A,1,2\nAnn,B,2,3\nBob,b,1,3",
    ],
)
def test_capacities_inside_the_sheet(text):
    instance = popmatch.load(text).instance
    assert (len(instance.agents), instance.houses, instance.capacities) == (2, ("A", "B"), (2, 3))


GROUPS = "Name,Tutorial,A,B,C\nAnn,1,1,2,3\nBob,2,2,1,3\nCy,1,3,2,1\nDi,2,1,3,2"


@pytest.mark.parametrize(
    ("text", "row", "option", "value", "first"),
    [
        ("Name,A,B,C\nAnn,9,4,7\nBob,1,2,3", 2, "numbers", "scores", ["A", "C", "B"]),
        ("Name,A,B,C\nAnn,1,0,2\nBob,1,2,3", 2, "numbers", "ranks", ["A", "C"]),
        ("Name,A,B,C\nAnn,1,0,2\nBob,0,2,1", 2, "numbers", "costs", ["B", "A", "C"]),
        ("Name,Rate these [A],Rate these [B]\nAnn,1,2", 2, "numbers", "scores", ["B", "A"]),
        (
            "Name,Order (2 = best) [A],Order (2 = best) [B]\nAnn,1,2",
            2,
            "numbers",
            "scores",
            ["B", "A"],
        ),
        ("Scores from 1 to 2\nName,A,B\nAnn,1,2", 3, "numbers", "scores", ["B", "A"]),
        ("Name,A,B\nAnn,1 (worst),2 (best)", 2, "numbers", "scores", ["B", "A"]),
        ("Name,Project,Points\nAnn,A,1\nAnn,B,2", 2, "numbers", "scores", ["B", "A"]),
        ("Name,1,2,3\nAnn,2,3,1\nBob,1,2,3", 1, "layout", "matrix", ["3", "1", "2"]),
        ("Name,Option 1,Option 2\nAnn,2,1\nBob,1,2", 1, "layout", "choices", ["2", "1"]),
        ("Ann,2,3,1\nBob,1,2,3", None, "layout", "choices", ["2", "3", "1"]),
        ("Name,Project 1,Project 2\nAnn,17,4\nBob,4,9", 1, "layout", "choices", ["17", "4"]),
        ("Name,Mark,A,B\nAnn,65,1,2\nBob,71,2,1\nCy,58,2,1", 1, "columns", [3, 4], ["A", "B"]),
        (GROUPS, 1, "columns", ["A", "B", "C"], ["A", "B", "C"]),
        ("Name,Choice 1,Choice 3\nAnn,A,B", 1, "columns", [3, "choice 1"], ["B", "A"]),
        ("Name,1st,2nd\nAnn,A,Maps, old\nBob,A,B", 2, "columns", ["B"], ["A"]),
        ("Name,X [A],X [B],Y [A],Y [B]\nAnn,1,2,2,1", 1, "columns", ["d", "e"], ["B", "A"]),
        (
            "Name,Email,1st,2nd\nAnn,a@x.org,A,B\nA. Lee,A@x.org,B,A",
            3,
            "duplicate_agents",
            "first",
            ["A", "B"],
        ),
        (
            'Name,Ranking\nAnn,"Maps, old, Art"\nBob,"Art, Maps, old"\nCy,"Law, Art"',
            None,
            "separator",
            ",",
            ["Maps", "old", "Art"],
        ),
    ],
)
def test_doubts_name_the_option_that_settles_them(text, row, option, value, first):
    error = refusal(text)
    assert (error.line, error.option) == (row, option)
    assert error.sheet.preview
    assert rankings(text, **{option: value})["Ann"] == first


def test_listed_houses_keep_their_commas():
    text = 'Name,Ranking\nAnn,"Maps, old, Art"\nBob,"Art, Maps, old"'
    assert rankings(text, capacities={"Maps, old": 1, "Art": 1})["Bob"] == ["Art", "Maps, old"]


def test_namesakes_can_be_told_apart():
    text = "Name,Email,1st,2nd\nAnn,a@x.org,A,B\nAnn,b@x.org,B,A"
    assert "agent_columns" in refusal(text).reason
    assert list(rankings(text, agent_columns=["Name", "Email"])) == ["Ann a@x.org", "Ann b@x.org"]


@pytest.mark.parametrize(
    ("text", "row", "cause"),
    [
        ('Name,1st,2nd\nAnn,"A,B\nBob,"B",A\nCy,A,B\n', 2, "quotation mark"),
        ('Name,1st,2nd\nAnn,A,B\nBob,B,"Maps, o', 3, "quotation mark"),
        ("Name,1st,2nd\nAnn,A,B\n,B,A", 3, "name in column A ('Name') is missing"),
        ("Name,1st,2nd\nAnn,A,#REF!", 2, "spreadsheet error"),
        ("Name,A,B\nAnn,1,2\nBob,2,1\nCy,1,l", 4, "'l' is not a rank"),
        ("Name,A,A\nAnn,1,2", 1, "listed twice"),
        ("Name,Art,art\nAnn,1,2", 1, "listed twice"),
        ('Name,Ranking\na,"X, Y"\nb,"Z, Y"\nc,"X, Y"\nd,"Z, Y"\ne,"X, Y > Z, Y"', 6, "commas"),
        ('Name,Ranking\nAnn,"Room 1, east"\nBob,"Room 2, east"', None, "may be one house"),
        ("Name,Project,Rank\nAnn,A,1\nAnn,B,", 3, "rank of 'B' is missing"),
        ("Name,Project,Rank,Places\nAnn,A,1,2\nBob,A,1,3", 3, "capacity 2 further up"),
        ("Name,1st,2nd\nAnn,A,B\n\nProject,Places\nA,1", 4, "another table"),
        ("Name,1st,2nd\n", 1, "no agents"),
        ("Name,A,B\nAnn,High,Low\nBob,Low,High", 2, "in words"),
    ],
)
def test_faults_are_named_with_their_row(text, row, cause):
    error = refusal(text)
    assert (error.line, cause in error.reason) == (row, True)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (SAME["unknown headings"], "read as choices, best first"),
        (SAME["placeholders"], "read as empty: 'N/A' (row 2)"),
        (SAME["totals"], "totals were left out"),
        (SAME["pairs without ranks"], "no ranks"),
        ("Name,1st,2nd,Hut\nAnn,A,B,C\nBob,C,A,B", "not read: D ('Hut')"),
        ("Name,A,B,Time\nAnn,1,2,3\nBob,2,1,3", "not read: D ('Time')"),
        ("Name,1st,2nd\nAnn,,B\nBob,A,B", "moved up into an empty one: 'Ann' (row 2)"),
        (
            "Name,1st,2nd\nAnn,A,B\n\nPrinted on Monday",
            "rank no house stay unmatched: 'Printed on Monday' (row 4)",
        ),
        ("Name,1st,2nd\nAnn,Café,Art\nBob,Cafe,Art", "look alike"),
        ("Name,1st,2nd\nAnn,A,B\nBob,B,A\nCy,A", "row 4 is shorter"),
        ("Name,1st,2nd,Notes\nAnn,Maps, old,B,\nBob,B,A,", "more cells than the others: 2"),
        ('Name,Ranking\nAnn,A;B\nBob,"B, A"\nCy,B;A', "look like lists were kept as one house"),
        ("Name,Room,Rank\nAnn,A,1\nAnn,B,2\nAnn,C,1\nBob,A,1", "start again"),
        ("Name,1st,2nd,,Room,Places\nAnn,A,B,,A,2\nBob,B,A,,B,2", "F ('Places')"),
        ("Name,A,B\nAnn,1st,3rd", "skip a number"),
    ],
)
def test_assumptions_are_reported(text, warning):
    assert warning in warnings_of(text)
