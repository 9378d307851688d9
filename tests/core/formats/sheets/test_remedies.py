"""Sheets that could be misread: what is read at once, what is asked, and what is left out."""
# Each sample stays on one line, where it reads as a whole.
# ruff: noqa: E501

import shlex

import pytest

import popmatch
from tests.support.command import run
from tests.support.remedies import lists_of, verdict
from tests.support.samples import rankings, refusal, warnings_of
from tests.support.shared import DATA, needs_shared


def lists(text):
    return lists_of(popmatch.load(text.replace("; ", "\n"), format="text").instance)


THREE = "a1: x, y; a2: y, z; a3: z, x"
AT_ONCE = {
    "a draw number": ("a1,3,x,y\na2,1,y,z\na3,2,z,x", THREE),
    "a constant and gaps": ("T,a1,,x,y\nT,a2,y,z,\nT,a3,,z,x", THREE),
    "spaces": ("a1 x y\na2 y z\na3 z x", THREE),
    "sizes first": ("3 3\na1 h1 h2\na2 h2 h3", "a1: h1, h2; a2: h2, h3"),
    "a space, then commas": ("a1 x,y\na2 y,z\na3 z,x", THREE),
    "aligned": ("Name    Old maps  Art\nA. Lee  2         1", "A. Lee: Art, Old maps"),
    "no corner": ("x,y,z\na1,1,2,\na2,,1,2\na3,2,,1", THREE),
    "comments": ("# a, b\nName,1st,2nd\na1,x,y\n#a9,x,z\na2,y,z\n# late\na3,z,x", THREE),
    "first and last": ("Last,First,1st,2nd\nLee,A,x,y\nLee,B,y,x", "Lee A: x, y; Lee B: y, x"),
    "an agent called Max": ("Max,x,y\nBo,y,z\nCy,z,x", "Max: x, y; Bo: y, z; Cy: z, x"),
    "down the rows": (",a1,a2,a3\nFirst choice,x,y,z\nSecond choice,y,z,x", THREE),
    "bids": ("member #,member name,paper,bid\n1,a1,7,maybe\n1,a1,8,yes\n2,a2,7,yes", "a1: 8, 7; a2: 7"),
    "houses from 0": ("Who/What,0,1,2\n0,2,,1\n1,,1,2\n2,1,2,", "0: 2, 0; 1: 1, 2; 2: 0, 1"),
    "lists of any length": ("s1,p,q,r,t\ns2,q\ns3,r,p", "s1: p, q, r, t; s2: q; s3: r, p"),
    "one first choice for all": ("s1,E,A,B\ns2,E,B,A\ns3,E,A,C\ns4,E,C,B", "s1: E, A, B; s2: E, B, A; s3: E, A, C; s4: E, C, B"),
    "running numbers": ("Name,Top two\na1,1. x 2. y\na2,1. y 2. z\na3,1. z 2. x", THREE),
    "a decimal comma": ("Name;1st;2nd\na1;7;8,0\na2;8;", "a1: 7, 8; a2: 8"),
    "one choice": ("Name,Choice 1\np,x\nq,y", "p: x; q: y"),
    "one pair": ("agent,house,rank\na,,\nb,x,1", "a:; b: x"),
    "one house ranked": ("id,h1,h2\na1,1,\na2,1,", "a1: h1; a2: h1"),
    "one agent's pairs": ("a1,h2,2\na1,h1,1", "a1: h1, h2"),
    "lines in a cell": ('Name,Top two\na1,"1. x\n2. y"\na2,"1. y\n2. z"\na3,"1. z\n2. x"', THREE),
    "addresses second": ("7,a@x.org,1\n8,a@x.org,2\n8,b@x.org,1\n7,b@x.org,2", "a@x.org: 7, 8; b@x.org: 8, 7"),
    "any filler under labels": ("ID,Name,Rank them,,\nz,z,p,q,r\n1,a1,2,1,3\n2,a2,3,2,1", "a1: q, p, r; a2: r, q, p"),
    "short lists first": ("Al,2\nBo,4\nCy,3,4\nDi,2,1", "Al: 2; Bo: 4; Cy: 3, 4; Di: 2, 1"),
    "whole numbers": ("Name,1st,2nd\na1,7,8.0\na2,8,", "a1: 7, 8; a2: 8"),
    "decimal codes": ("Name,1st,2nd\na1,1.0,1.1\na2,1.10,1.0", "a1: 1.0, 1.1; a2: 1.10, 1.0"),
    "padding": ("Name,1st,2nd,3rd\na1,4,2,0\na2,2,0,0", "a1: 4, 2; a2: 2"),
    "a box in each column": ("Name,Q1_1,Q1_2,Q1_3\na1,x,,z\na2,,y,z\na3,x,y,", "a1: (x, z); a2: (y, z); a3: (x, y)"),
    "several columns for a house": ("Name,x,x - Text,y,y - Text\na1,2,1. Choice,1,2. Choice\na2,1,2. Choice,2,1. Choice", "a1: x, y; a2: y, x"),
    "placeholders under labels": ("ID,Name,Rank them,,\n-,-,11,12,21\n1,a1,2,1,3\n2,a2,3,2,1", "a1: 12, 11, 21; a2: 21, 12, 11"),
    "a form that branches": ("Name,Arts choice 1,Arts choice 2,Labs choice 1,Labs choice 2\na1,x,y,,\na2,,,y,z\na3,z,x,,", THREE),
    "supervisors who are ticked": (",Dr A,Dr B,Dr C\na1,x,,x\na2,,x,", 'a1: ("Dr A", "Dr C"); a2: Dr B'),
    "dates in the rows": (",s1,s2\n2026-03-01,2,3\n2026-03-02,1,1\n2026-03-03,3,2", "s1: 2026-03-02, 2026-03-01, 2026-03-03; s2: 2026-03-02, 2026-03-03, 2026-03-01"),
    "headings like the codes": ("Name,P1,P2\na1,P04,P02\na2,P10,P03\na3,P07,P04", "a1: P04, P02; a2: P10, P03; a3: P07, P04"),
    "codes with titles": ("Name,Q1,Q2\na1,2 - Art,1 - Law\na2,1 - Law,3 - Maps", "a1: 2 - Art, 1 - Law; a2: 1 - Law, 3 - Maps"),
    "codes with titles in a cell": ("Name,Ranking\na1,1. Law > 2. Art\na2,2. Art > 1. Law", "a1: 1. Law, 2. Art; a2: 2. Art, 1. Law"),
    "a column for each verdict": ("Name,Favourite,Good,Okay\na1,x,y;z,w\na2,w;z,,x\na3,y,x,z", "a1: x, (y, z), w; a2: (w, z), x; a3: y, x, z"),
    "one first choice under unknown headings": ("Navn,Valg a,Valg b,Valg c\na1,x,y,z\na2,x,z,y\na3,x,y,z", "a1: x, y, z; a2: x, z, y; a3: x, y, z"),
    "equal lists": ("s1,Art,Law\ns2,Art,Law\ns3,Art,Law\ns4,Art,Law", "s1: Art, Law; s2: Art, Law; s3: Art, Law; s4: Art, Law"),
    "a poll's days over its hours": ("Poll\n,Mon,,Tue\n,9h,11h,9h\na1,OK,,(OK)\na2,,OK,OK\nCount,1,1,2", "a1: Mon 9h, Tue 9h; a2: (Mon 11h, Tue 9h)"),
    "ballots that start short": ("x\nx\ny,x\nz,y\nx,z", "a1: x; a2: x; a3: y, x; a4: z, y; a5: x, z"),
    "given and family names": ("Al,Lee,12,Art,Law\nBo,Wu,13,Law,Maps\nCy,Ng,11,Maps,Art", "Al Lee: Art, Law; Bo Wu: Law, Maps; Cy Ng: Maps, Art"),
    "words run together": ("Name,FirstChoiceProject,SecondChoiceProject\na1,x,y\na2,y,z\na3,z,x", THREE),
    "Japanese": ("氏名,第１希望,第２希望\na1,x,y\na2,y,z\na3,z,x", THREE),
    "a standing beside the names": ("id,rank,1st,2nd\na1,2,x,y\na2,1,y,z\na3,3,z,x", THREE),
    "headings behind a hash": ("# Wanted,1st choice,2nd choice\na1,x,y\na2,y,z\na3,z,x", THREE),
    "two numbered questions": ("Name,P1,P2,W1,W2\na1,x,y,p,q\na2,y,z,q,p\na3,z,x,p,q", THREE),
    "a partner with a comma": ('Name,Preferred partner,Valg a,Valg b\n"Lee, A","Wu, B",x,y\n"Wu, B","Lee, A",y,z\n"Ng, C","Wu, B",z,x', '"Lee, A": x, y; "Wu, B": y, z; "Ng, C": z, x'),
    "semicolons inside commas": ("20405,2;12;6,200\n20411,12;3;2,237\n20415,6;2;3,213", "20405: 2, 12, 6; 20411: 12, 3, 2; 20415: 6, 2, 3"),
    "a misspelt last heading": ("id,pref1,pref2,prf3\na1,x,y,z\na2,y,z,x", "a1: x, y, z; a2: y, z, x"),
    "a grid beside the choices": ("Name,Fit [x],Fit [y],Fit [z],1st,2nd\na1,Good,Good,Bad,x,y\na2,Bad,Good,Good,y,z\na3,Good,Bad,Good,z,x", THREE),
    "spaces and a final semicolon": ("a1 x y;\na2 y z;\na3 z x;", THREE),
    "hospitals that rank": ("Hospital,x,y,z\nH1,1,2,3\nH2,1,3,2\nH3,2,3,1\nH4,1,3,2", "H1: x, y, z; H2: x, z, y; H3: z, x, y; H4: x, z, y"),
    "rows that nobody ranked": ("Topic;s1;s2\nOld maps;;\nNew maps;;\nFine art;;\nLaw 1;1;1", "s1: Law 1; s2: Law 1"),
    "a first row that says no": ("a1,No,x > y\na2,Yes,y > z\na3,Yes,z > x", THREE),
    "small numbers as names": ("Navn,Skills,Ranking\n1,Java,x > y\n2,SQL,y > z\n3,C,z > x", "1: x, y; 2: y, z; 3: z, x"),
    "small numbers under an empty corner": (",Skills,1st,2nd\n1,Java,x,y\n2,SQL,y,z\n3,C,z,x", "1: x, y; 2: y, z; 3: z, x"),
    "ticks under letters": ("Navn,A,B,C,D\nAl,x,,x,\nBo,,x,,x\nCy,x,x,,", "Al: (A, C); Bo: (B, D); Cy: (A, B)"),
    "one row of one house": ("p,B\nq,A\nr,A", "p: B; q: A; r: A"),
}  # fmt: skip
ASKED = {
    "words": ("Name,x,y,z\na1,Love it,Fine,Cannot\na2,Cannot,Love it,Fine\na3,Fine,Cannot,Love it", "scale", THREE),
    "own labels": ("Name,x,y,z\na1,My own idea,,\na2,Backup,1st pick,2nd pick", "scale", "a1: x; a2: y, z, x"),
    "colours": ("Name,x,y,z\na1,Green,Amber,Amber\na2,Red,Green,Green\na3,Green,Green,Red", "scale", "a1: x, (y, z); a2: (y, z), x; a3: (x, y), z"),
    "a load beside the slots": ("Name,M9,M11,M14,T9,T11,T14,Load\na1,3,0,0,1,0,0,2\na2,0,2,0,0,3,3,1\na3,0,0,3,0,0,0,2", "columns", "a1: M9, T9; a2: (T11, T14), M11; a3: M14"),
    "a quiz": ("Name,Question 1,Answer 1,Question 2,Answer 2,Question 3,Answer 3\na1,One?,41,Two?,7,Sure?,I agree\na2,One?,7,Two?,19,Sure?,I agree\na3,One?,19,Two?,41,Sure?,I agree", "layout", "a1: 41, 7; a2: 7, 19; a3: 19, 41"),
    "infinity": (",x,y,z\na1,0,5,inf\na2,∞,2,3\na3,9,Inf,4", "numbers", THREE),
    "sections": ("Code,Title,a1,a2\nTerm,,,\nK1,Knots,5,0\nK2,Kites,2,4", "numbers", "a1: K1, K2; a2: K2"),
    "rounds": ("Name,When,1st,2nd\na1,am,x,y\na1,pm,y,x\na2,am,y,z\na2,pm,x,z", "where", "a1: x, y; a2: y, z"),
    "rounds of pairs": ("Name,When,Topic,Rank\na1,am,x,1\na1,am,y,2\na1,pm,z,1\na2,am,y,1\na2,pm,w,1", "where", "a1: x, y; a2: y"),
    "rounds side by side": ("a1,x,y,y,x\na2,y,x,x,y\na3,x,y,x,y\na4,y,x,y,x", "columns", "a1: x, y; a2: y, x; a3: x, y; a4: y, x"),
    "ticks": ('Name,Days\na1,"x, y"\na2,"x, z"\na3,"y, z"', "layout", "a1: (x, y); a2: (x, z); a3: (y, z)"),
    "a name with a comma": ('Name,Ranking\na1,"Maps, old, Art"\na2,"Law, Maps, old"\na3,"Art, Law"', "separator", 'a1: "Maps, old", Art; a2: Law, "Maps, old"; a3: Art, Law'),
    "codes joined": ("Name,Choices\na1,B1_B2\na2,B2", "separator", "a1: B1, B2; a2: B2"),
    "credits beside scores": ("Code,Credits,a1,a2\nK1,15,3,0\nK2,30,1,3\nK3,15,0,2", "columns", "a1: K1, K2; a2: K2, K3"),
    "numbered houses with gaps": ("Al,,,31,40\nBo,20,31,,\nCy,,,40,17", "layout", "Al: 31, 40; Bo: 20, 31; Cy: 40, 17"),
    "namesakes": ("Name,Email,1st,2nd\nAl,a@x.org,x,y\nAl,b@x.org,y,x", "duplicate_agents", 'Al: x, y; "Al (b@x.org)": y, x'),
    "sums without a label": ("Name,x,y,z\na1,1,2,\na2,,1,2\na3,2,,1\n,3,3,3", "last_row", THREE),
    "a second table": ("Name,1st,2nd\na1,x,y\na2,y,z\na3,z,x\n\nTopic,Seats\nx,2\ny,1\nz,1", "last_row", THREE),
}  # fmt: skip


@pytest.mark.parametrize("kind", AT_ONCE)
def test_read_at_once(kind):
    text, expected = AT_ONCE[kind]
    assert verdict(text, lists(expected)) == "right"


@pytest.mark.parametrize("kind", ASKED)
def test_the_first_remedy_is_right(kind):
    text, option, expected = ASKED[kind]
    error = refusal(text)
    assert error.option == option
    assert set(error.choices) <= {remedy.options.get(option) for remedy in error.remedies}
    assert error.remedies[0].options[option] == error.choices[0]
    assert lists_of(popmatch.load(text, **error.remedies[0].options).instance) == lists(expected)


@pytest.mark.parametrize("kind", AT_ONCE)
def test_every_column_is_used_or_named(kind):
    sheet = popmatch.load(AT_ONCE[kind][0]).sheet
    filled = {
        c for n, cells in sheet.preview if n > sheet.header_row for c, x in enumerate(cells, 1) if x
    }
    assert filled <= {*sheet.agent_columns, *sheet.columns, *sheet.left_out}
    assert all(repr(sheet.headings[column - 1]) in sheet.describe() for column in sheet.left_out)


def test_rows_that_are_left_out_are_named():
    told = warnings_of(
        "Term 1\nName,Day,1st,2nd\na1,mon,x,y\n# late\na1,tue,y,x\nTotal,,1,1.5", where="Day=mon"
    )
    assert all(f"(row {row})" in told for row in (1, 4, 5, 6))


def test_one_remedy_holds_all_that_its_reading_needs():
    error = refusal("Name,1st,2nd\na1,x,y\na1,y,y")
    given = {remedy.example: dict(remedy.options) for remedy in error.remedies[1:]}
    assert given == {
        "a1: y": {"duplicate_agents": "last", "duplicate_houses": "first"},
        "a1: x, y": {"duplicate_agents": "first"},
    }
    assert "ranks 'y' twice" in str(error)


def test_a_remedy_that_fails_is_not_offered():
    assert refusal("Name,x,y\na1,0,-1\na2,-2,0").choices == ("costs",)
    error = refusal("Name,1st,2nd\na1,x,y\na1,y,x\na2,x,#REF!")
    assert (error.option, error.choices, error.line) == (None, (), 3)
    assert "row 4: a cell shows the spreadsheet error" in error.reason


def test_a_scale_leaves_out_other_words():
    text = "Name,x,y,z,w\na1,Maybe,keen,Willing,Never"
    assert rankings(text, scale="Keen > Willing = Maybe") == {"a1": ["y", ["x", "z"]]}
    assert "did you mean 'Maybe'" in warnings_of(text, scale="keen > Mayb")
    assert refusal(text, scale="Good > Bad").choices == ("keen > Willing > Maybe",)
    scale = [['5 = "best"'], ["a > b", "c"]]
    text = 'Name,x,y,z\na1,c,"5 = ""best""",a > b'
    assert rankings(text, scale=popmatch.write_scale(scale)) == {"a1": ["y", ["x", "z"]]}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Name,x,y,z\na1,1,conflict,\na2,1,2,3", {}),
        ("Name,x,y,z\na1,4,inf,\na2,1,2,3", {"numbers": "costs"}),
        ("Name,x,y,z\na1,Keen,Clash,\na2,Keen,Keen,Keen", {"scale": "Keen"}),
        ("Name,1st,2nd,Conflicts\na1,x,,y\na2,y,z,", {}),
        ("Name,Paper,Rank,Conflict\na1,x,1,\na1,y,,yes\na2,z,1,", {}),
    ],
)
def test_unranked_houses_come_last_and_conflicts_stay_out(text, options):
    assert rankings(text, **options)["a1"] == ["x"]
    assert rankings(text, unranked="last", **options)["a1"] == ["x", "z"]


def test_several_tests_keep_the_rows_that_pass_them_all():
    rows = [f"{a},{d},{b},{a}{d}{b},z" for a in ("a1", "a2") for d in "mt" for b in "12"]
    text = "\n".join(["Name,Day,Block,1st,2nd", *rows])
    expected = "a1: a1t2, z; a2: a2t2, z"
    assert lists_of(popmatch.load(text, where=["day=T", "C=2.0"]).instance) == lists(expected)
    assert verdict(text, lists(expected)) == "later"
    assert refusal(text, where="Day=w").choices == ("Day=m", "Day=t")


def test_the_capacities_tell_houses_from_other_numbers():
    text, seats = "Name,Skill,Speed,x,y\na1,0.5,3,1,2\na2,1.5,4,2,1", {"x": 1, "y": 1}
    assert verdict(text, lists("a1: x, y; a2: y, x"), capacities=seats) == "first"
    assert "B ('Skill') and C ('Speed')" in refusal(text, capacities=seats).reason


def test_people_who_share_an_address_can_be_kept_apart():
    text = "Name,Email,1st,2nd\na1,home@x.org,x,y\na2,home@x.org,y,z\na3,c@x.org,z,x"
    assert refusal(text).choices == ("last", "first", "apart")
    assert lists_of(popmatch.load(text, duplicate_agents="apart").instance) == lists(THREE)


def test_numbers_that_are_no_ranks_may_be_houses():
    rows = ["a1,1,2,3", "a2,2,1,3", "a3,1,3,2", "a4,3,2,1", "a5,2,3,"]
    error = refusal("\n".join(["Name,Project 1,Project 2,Project 3", *rows]))
    assert (error.option, error.choices[:2]) == ("layout", ("matrix", "choices"))


def test_the_description_says_which_end_is_best():
    text = "Name,x,y\na1,1,2\na2,2,1"
    assert "the lowest number is best" in popmatch.load(text).sheet.describe()
    assert "the highest number is best" in popmatch.load(text, numbers="scores").sheet.describe()
    assert "best" not in popmatch.load("Name,1st,2nd\na1,1,2\na2,2,1").sheet.describe()


def test_a_row_that_lists_the_houses_is_pointed_out():
    assert "also read as agents: 'x' (row 1)" in warnings_of("x,y,z\na1,z,x\na2,y,x\na3,x,z")
    assert "also read as agents" not in warnings_of("Name,1st,2nd\np,q,r\nq,r,p\nr,p,q")


def test_a_layout_that_nearly_won_is_named():
    for text, layout in ((",x,y", "transposed"), ("Name,Topic 1,Topic 2", "choices")):
        (doubt,) = popmatch.load(f"{text}\na1,1,2\na2,2,1").doubts
        assert [remedy.options for remedy in doubt.remedies] == [{"layout": layout}]
    assert warnings_of("Name,x,y\na1,1,2\na2,2,1") == ""


def test_scores_under_an_unknown_heading_may_be_either_way_up():
    text = "Sigel,Ann,Bob\nK1,5,0\nK2,3,5\nK3,0,3"
    assert verdict(text, lists("Ann: K1, K2; Bob: K2, K3")) == "later"


def test_bids_under_unknown_headings_may_be_from_either_side():
    text = "Nummer,Gebot,Wer\n7,yes,Al\n8,maybe,Al\n8,yes,Bo\n9,maybe,Bo\n9,yes,Al"
    assert verdict(text, lists("Al: (7, 9), 8; Bo: 8, 9")) in ("first", "later")


def test_rankings_that_keep_one_order_are_pointed_out():
    text = "Name,Preferences\na1,z;x\na2,z;y\na3,x;y\na4,z;x"
    assert "tick boxes" in warnings_of(text)
    assert "tick boxes" in warnings_of('Name,Choices\na1,"A, B, C"\na2,"A, C"\na3,"B, C"')
    assert warnings_of(text, layout="cell") == warnings_of(text + "\na5,y;z") == ""


def test_rows_in_memory():
    assert rankings([["Name", "1st", "2nd"], ["a1", 7, 8.0], ["a2", 8, float("nan")]]) == {
        "a1": ["7", "8"],
        "a2": ["8"],
    }


def pasted(*arguments):
    """Run a command or, if it is refused, the first command line that the refusal offers."""
    status, out, err = run(*arguments)
    if status:
        line = next(line for line in err.splitlines() if "popmatch convert" in line)
        status, out, err = run(*shlex.split(line[line.index("popmatch convert") :])[1:])
    assert status == 0, err
    return popmatch.load(out).instance


def test_the_offered_command_survives_a_shell(tmp_path):
    (path := tmp_path / "my bids.csv").write_text("Name,x,y\na1,Yes!,Can't\na2,$ maybe,Yes!")
    assert pasted("convert", path).rankings() == {"a1": ["x"], "a2": ["y", "x"]}


@needs_shared
@pytest.mark.parametrize("number", range(1, 23))
def test_the_troubles_give_their_lists_on_the_command_line(number):
    files = sorted((DATA / "troubles").glob(f"{number:02}-*"), key=lambda path: len(path.name))
    sheet, answer = files[0], next(path for path in files if "expected" in path.name)
    more = [
        word for path in files if ".capacities." in path.name for word in ("--capacities", path)
    ]
    found = pasted("convert", sheet, *more)
    if number == 14:
        assert refusal(sheet).choices == ("day=mon", "day=tue")
        assert found.rankings()["S2"] == ["Film", "Clay"]
        return
    expected = popmatch.load(answer).instance
    assert list(lists_of(found).values()) == list(lists_of(expected).values())
    # Its note allows the respondents' numbers as well as their addresses.
    assert found.agents == expected.agents or number == 12
    seats = [dict(zip(i.houses, i.capacities, strict=True)) for i in (found, expected)]
    assert seats[0] == seats[1]
