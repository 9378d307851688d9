"""`popmatch preview`: what it shows, and that its command and options give the same reading."""

import json
import random
import shlex
from pathlib import Path

import pytest

import popmatch
from tests.support.command import run
from tests.support.random_sheets import KINDS, random_sheet

BIDS = "Name,Class,1st choice,2nd choice\nAnn,7a,Art,Law\nBob,7b,Law,Maps\nCy,7a,Art,\n"
SEATS = "Supervisor,Project,Capacity\nA,Art,2\nA,Law,3\nB,Maps,1\n"


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100")


def preview(text, *flags, **files):
    for name, content in {"bids": text, **files}.items():
        Path(f"{name}.csv").write_text(content, encoding="utf-8")
    return run("preview", "bids.csv", *flags)


def under(out, letter):
    """What stands under a column's letter, down to the next empty line."""
    for block in out.split("\n\n"):
        lines = [line for line in block.split("\n") if not line.endswith(":")]
        if lines[1:] and lines[1].startswith("Read as") and letter in lines[0].split():
            start = f"{lines[0]} ".index(f" {letter} ") + 1
            return [line[start:].split("  ")[0] for line in lines[1:]]
    raise LookupError(letter)


def test_each_column_stands_under_its_letter_and_role():
    status, out, err = preview(BIDS)
    assert (status, err) == (0, "")
    assert under(out, "A") == ["[names]", "Name", "Ann", "Bob", "Cy"]
    assert under(out, "B")[0] == "-"
    assert under(out, "D") == ["[2nd choice]", "2nd choice", "Law", "Maps", ""]
    assert "  Bob: Law > Maps\n" in out and "3 houses, with 3 seats, as none were given" in out


def test_a_table_of_seats_is_shown_with_what_it_gives():
    out = preview(BIDS, "--capacities", "seats.csv", seats=SEATS).out
    table = out[out.index("--capacities, from seats.csv") :]
    assert under(table, "B")[0] == "[houses]" and under(table, "C")[0] == "[seats]"
    assert "'Art' (2), 'Law' (3) and 'Maps' (1)" in out


def test_a_table_of_seats_alone_is_shown_as_one():
    status, out, err = preview(SEATS)
    assert status == 2 and "table of capacities" in err
    assert under(out, "B")[0] == "[houses]" and under(out, "C")[0] == "[seats]"


def test_houses_that_are_closed_are_named():
    table = "House,Min,Max\nArt,1,3\nLaw,0,1\nMaps,2,2\n"
    out = preview(BIDS, "--capacities", "seats.csv", "--close-short", seats=table).out
    assert "Closed: Maps\n" in out and "--close-short" in out.splitlines()[-1]


def test_a_wide_sheet_fits_the_screen_and_keeps_its_edges():
    houses = [f"A long title of project {n}" for n in range(40)]
    ranks = [random.Random(seed).sample(range(1, 41), 40) for seed in range(4)]
    rows = [["Name", *houses, "Comments"], *([f"s{n}", *r, "hi"] for n, r in enumerate(ranks))]
    out = preview("\n".join(",".join(map(str, row)) for row in rows)).out
    assert under(out, "AO")[0] == "[a house]" and under(out, "AP")[0] == "-"
    assert all(len(line) <= 100 for line in out.split("\n") if line.startswith("Read as "))


def test_a_question_shows_the_rows_and_then_asks():
    status, out, err = preview(BIDS + "Ann,7a,Maps,Art\n")
    assert status == 2 and under(out, "C")[0] == "[1st choice]"
    assert "popmatch preview bids.csv --duplicate-agents last" in err


def test_a_fault_in_the_seats_shows_both_tables():
    status, out, err = preview(BIDS, "--capacities", "seats.csv", seats=SEATS.replace("3", "many"))
    assert status == 2 and "row 3" in err
    assert "many" in out and "Bob" in out


def test_a_missing_file_is_only_an_error():
    status, out, err = run("preview", "nowhere.csv")
    assert (status, out) == (2, "") and "nowhere.csv" in err


def test_a_doubt_comes_with_a_command_that_ends_it():
    padded = "Name,Choice 1,Choice 2\nAnn,1,2\nBob,2,0\nCy,1,0\n"
    (doubt,) = preview(padded, "--json").json()["doubts"]
    assert doubt["remedies"][0]["options"] == {"empty": "0"}
    assert (
        f"Doubt: {doubt['message']}\n  popmatch preview bids.csv --empty 0" in preview(padded).out
    )
    assert preview(padded, "--json", "--empty", "0").json()["doubts"] == []


def test_a_question_is_data_too():
    status, out, _ = preview(BIDS + "Ann,7a,Maps,Art\n", "--json")
    data = json.loads(out)
    assert status == 2 and data["options"] is None
    assert {"duplicate_agents": "last"} in [r["options"] for r in data["doubts"][0]["remedies"]]


def test_why_lists_the_readings_with_points_that_add_up():
    readings = preview(BIDS, "--json", "--why").json()["readings"]
    assert readings[0]["layout"] == "choices" and readings[0]["points"] > readings[1]["points"]
    for reading in readings:
        assert reading["points"] == pytest.approx(sum(r["points"] for r in reading["reasons"]))
    assert "+7.0  the headings say which choice each column holds" in preview(BIDS, "--why").out
    assert "had to be weighed" in preview("a1: h1, h2\n", "--why").out


def test_cells_cannot_steer_the_terminal():
    assert "\x1b" not in preview(BIDS.replace("Bob", "B\x1b[2Job")).out


@pytest.mark.parametrize("kind", KINDS)
def test_the_command_and_the_options_give_the_same_instance_again(kind):
    for seed in range(6):
        outcome = preview(random_sheet(kind, seed)[0], "--json")
        if outcome.status:
            remedy = json.loads(outcome.out)["doubts"][0]["remedies"][0]["options"]
            flags = [f"--{name.replace('_', '-')}={value}" for name, value in remedy.items()]
            outcome = run("preview", "bids.csv", "--json", *flags)
        first = outcome.json()
        again = run(*shlex.split(first["command"])[1:], "--json").json()
        assert (again["agents"], again["houses"]) == (first["agents"], first["houses"])
        assert (
            popmatch.load(Path("bids.csv"), **first["options"]).instance.rankings()
            == first["agents"]
        )
