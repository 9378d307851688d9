"""What every output says of those who are left out, off their list, or affected by a rule."""

import csv
import io
import re
from dataclasses import replace
from pathlib import Path

import pytest

import popmatch
from popmatch import Instance
from popmatch.wording import sentence
from tests.core.reports.test_handout import facts, sheets
from tests.support.command import run
from tests.support.voting import VARIANTS, all_assignments, tiny_instance

# The one popular matching places s2 and s3, although all three fit.
LEAVES_ONE = "s1: P\ns2: P, Q\ns3: Q, R\n"
# Nobody ranks R, so whoever loses P goes there.
OFF_LIST = "houses: P, R\ns1: P\ns2: P\n"
ANSWERS = [
    "solve",
    "compare",
    "compare --method rank-maximal",
    "list",
    "sample",
    "sample --lottery mixed",
    "odds",
    "odds --lottery mixed",
]


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def said(text, line, *more):
    Path("bids.txt").write_text(text)
    command, *flags = line.split()
    status, out, err = run(command, "bids.txt", *flags, *more)
    assert status == 0, err
    return " ".join((out + err).replace("# ", "").split())


@pytest.mark.parametrize("form", [[], ["--json"], ["--csv", "--quiet"], ["-o", "out.txt"]])
@pytest.mark.parametrize("line", ANSWERS)
def test_an_answer_that_leaves_someone_out_offers_a_flag_that_places_them(line, form):
    text = said(LEAVES_ONE, line, *form)
    assert "2 of 3 agents; 1 more" in text
    flag = re.search(r"add (--place \w+)\.", text)[1].split()
    again = said(LEAVES_ONE, line, *form, *flag)
    assert "more could" not in again and "unmatched" not in again


def test_check_says_whom_a_popular_matching_or_lottery_leaves_out():
    for command in ("solve", "odds"):
        said(LEAVES_ONE, f"{command} -o mine.csv")
        assert re.search("^Popular.*1 more.*--place most", said(LEAVES_ONE, "check mine.csv"))


def test_notebooks_and_workbooks_offer_the_rule_too():
    instance = popmatch.load(LEAVES_ONE).instance
    solution = popmatch.solve(instance)
    results = [solution, popmatch.sample(instance), popmatch.odds(instance)]
    results.append(popmatch.compare(instance))
    for result in results:
        assert "--place most" in facts(sheets(popmatch.to_workbook(instance, result)))["Left out"]
    for result in (*results, popmatch.list(instance), popmatch.check(instance, solution)):
        assert "with_rules(place=&quot;most&quot;)" in result._repr_html_()


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_number_left_out_is_that_of_the_largest_matching(variant):
    for seed in range(15):
        instance = tiny_instance(seed, variant)
        sizes = {own: sum(house >= 0 for house in own) for own in all_assignments(instance)}
        for assignment, size in list(sizes.items())[::7]:
            notes = popmatch.describe(instance.name_matching(assignment), instance).on("left out")
            offered = [offer.options["place"] for note in notes for offer in note.offers]
            more = max(sizes.values()) - size
            assert (offered == ["most"]) == bool(more)
            assert not more or f"; {more} more" in notes[0].text


@pytest.mark.parametrize("line", ANSWERS)
def test_those_off_their_list_are_marked_in_text_csv_and_json(line):
    assert "--place all" in said(OFF_LIST, line)
    assert re.search("off (their )?list", said(OFF_LIST, line, "--place", "all"))
    command, *flags = line.split()
    flags = (command, "bids.txt", *flags, "--place", "all")
    rows = list(csv.DictReader(io.StringIO(run(*flags, "--csv").out)))
    assert {(row["house"], row["off_list"]) for row in rows} == {("P", "false"), ("R", "true")}
    assert re.search("s[12]", str(run(*flags, "--json").json()["off_list"]))


@pytest.mark.parametrize("ending", ["txt", "csv", "json", "xlsx"])
def test_marked_files_are_read_back(ending):
    if ending == "xlsx":
        pytest.importorskip("python_calamine")
    said(OFF_LIST, f"sample --place all -o drawn.{ending}")
    assert said(OFF_LIST, f"check drawn.{ending} --place all").startswith("Popular")
    assert "did not rank it" in run("check", "bids.txt", f"drawn.{ending}").err
    if ending != "txt":
        said(OFF_LIST, f"odds --lottery mixed --place all -o odds.{ending}")
        repeated = said(OFF_LIST, f"sample --place all --seed 3 --odds odds.{ending}")
        assert repeated == said(OFF_LIST, "sample --place all --seed 3 --lottery mixed")


def test_a_vetoed_house_in_a_file_is_refused_with_its_line():
    instance = Instance({"s1": ["P"]}, ["P", "R"], place="all", vetoes={"s1": ["R"]})
    with pytest.raises(popmatch.ReadError, match=r"line 1.*vetoed"):
        popmatch.load_matching("s1: R\n", instance)


def test_the_workbook_and_the_frame_mark_them_too():
    instance = popmatch.load(OFF_LIST, place="all").instance
    drawn = popmatch.sample(instance, seed=1, lottery="mixed")
    book = sheets(popmatch.to_workbook(instance, drawn))
    for name in ("By agent", "By house"):
        assert {row["house"]: row["note"] for row in book[name]} == {
            "P": None,
            "R": "off their list",
        }
    assert {(row["house"], row["off_list"]) for row in book["Odds"]} == {("P", "no"), ("R", "yes")}
    pytest.importorskip("pandas")
    frame = drawn.to_frame()
    assert list(frame[frame["off_list"]]["house"]) == ["R"]


def test_too_few_seats_are_explained_with_who_is_left():
    text = said("s1: P\ns2: P\n", "solve --place all")
    left = re.search(r"(s\d): unmatched", text)[1]
    assert "1 seat" in text and f"Left out: {left}." in text and "add --place" not in text


@pytest.mark.parametrize("line", [*ANSWERS, "count", "convert"])
def test_closed_houses_are_named_once(line):
    short = "houses: P = 2, Q = 3\nminimum: Q: 3\ns1: Q, P\ns2: P\n"
    text = said(short, line, "--close-short")
    assert text.count("minimums: Q. Popularity is among the houses left open.") == 1
    if line != "convert":
        command, *flags = line.split()
        assert run(command, "bids.txt", *flags, "--close-short", "--json").json()["closed"] == ["Q"]


def test_votes_are_shown_with_their_weights():
    instance = Instance({"s1": ["P"], "s2": ["P"]}, weights={"s2": 3})
    told = popmatch.describe(popmatch.check(instance, {"s1": "P"}))
    assert "3 weighted votes to 1, a margin of 2" in told.says("verdict")
    assert [row[-1] for row in told.tables["Votes"].rows()] == [1, 3]
    book = sheets(popmatch.to_workbook(instance, popmatch.solve(instance)))
    assert "weight" not in book["By agent"][0]
    assert popmatch.GLOSSARY["weight"].meaning in facts(book)["Weights"]


def test_what_is_not_proven_is_not_claimed():
    instance = popmatch.load(LEAVES_ONE).instance
    told = popmatch.describe(replace(popmatch.solve(instance), proven_best=False))
    assert "largest" not in told.title and "not proven" in told.says("not proven")
    bound = replace(popmatch.count(instance), exact=False, lower_bound=True)
    huge = popmatch.describe(replace(bound, count="1.238e+20", log10=20.09275), typeset=True)
    assert huge.title == "at least 1.23 × 10²⁰ popular matchings"


def test_the_workbook_shows_the_titles_of_numbered_houses():
    Path("seats.csv").write_text("Project,Title,Capacity\n1,Optics,1\n2,Logic,1\n")
    said("s1: 1, 2\ns2: 1\ns3: 1\n", "solve --capacities seats.csv -o out.xlsx")
    book = sheets(Path("out.xlsx").read_bytes())
    assert {row["house"]: row["title"] for row in book["By house"]} == {"1": "Optics", "2": "Logic"}
    assert book["By agent"][0]["title"] == "Logic"
    assert book["Unplaced"][0]["asked for"] == "1: Optics"


def test_the_odds_and_the_closed_houses_have_their_titles_too():
    Path("seats.csv").write_text("Project,Title,Capacity,Min\n1,Optics,1,0\n2,Logic,3,3\n")
    flags = "--capacities seats.csv --close-short --lottery mixed"
    said("s1: 1, 2\ns2: 1\n", f"odds {flags} -o out.xlsx")
    book = sheets(Path("out.xlsx").read_bytes())
    assert {row["house"]: row["title"] for row in book["Odds"]} == {"1": "Optics", None: None}
    assert "minimums: 2: Logic." in facts(book)["Closed houses"]
    assert run("sample", "bids.txt", *flags.split(), "--odds", "out.xlsx").status == 0


def test_every_method_and_rule_has_its_words():
    kinds = (popmatch.OBJECTIVES, popmatch.COMPARED, popmatch.LOTTERIES, popmatch.METHODS)
    assert {name for kind in (*kinds, popmatch.PLACES) for name in kind} <= set(popmatch.GLOSSARY)


@pytest.mark.parametrize("lottery", popmatch.LOTTERIES)
def test_the_workbooks_command_repeats_a_draw_whose_rules_were_flags(lottery):
    pytest.importorskip("python_calamine")
    text = "houses: P = 2, Q = 4, R\nminimum: Q: 4\ns1: Q, P\ns2: P\ns3: P\n"
    said(text, f"sample --lottery {lottery} --close-short --place all -o THIS-WORKBOOK.xlsx")
    book = sheets(Path("THIS-WORKBOOK.xlsx").read_bytes())
    _, *again = facts(book)["To repeat the draw"].replace("INSTANCE", "bids.txt").split()
    (matching,) = run(*again, "--json").json()["matchings"]
    assert matching == {row["agent"]: row["house"] for row in book["By agent"]}


def test_the_workbook_lists_the_doubts_that_stand():
    rows = "".join(f"s{n},P,Q\n" for n in range(6))
    Path("sheet.csv").write_text(f"Name,First choice,Second choice\n{rows}P,Q,\nQ,P,\n")
    doubts = popmatch.load(Path("sheet.csv")).doubts
    assert run("compare", "sheet.csv", "-o", "out.xlsx").status == 0
    rows = sheets(Path("out.xlsx").read_bytes())["How it was decided"]
    listed = [row["value"] for row in rows if row["item"] == "Doubt about the file"]
    assert doubts and listed == [sentence(doubt.message) for doubt in doubts]
