import pytest

import popmatch
from tests.support.command import run

APART = popmatch.Instance({"a1": [["x", "y"]], "a2": ["y"], "a3": [["x", "y"]]})


def test_the_header_is_complete_and_equal_orders_share_a_line():
    written = popmatch.dumps(APART, "preflib", name="bids")
    assert written.text.splitlines() == [
        "# FILE NAME: bids.toi",
        "# TITLE: bids",
        "# DESCRIPTION: ",
        "# DATA TYPE: toi",
        "# MODIFICATION TYPE: original",
        "# RELATES TO: ",
        "# RELATED FILES: ",
        "# PUBLICATION DATE: ",
        "# MODIFICATION DATE: ",
        "# NUMBER ALTERNATIVES: 2",
        "# NUMBER VOTERS: 3",
        "# NUMBER UNIQUE ORDERS: 2",
        "# ALTERNATIVE NAME 1: x",
        "# ALTERNATIVE NAME 2: y",
        "2: {1,2}",
        "1: 2",
    ]
    assert written.suffix == ".toi"
    assert ["another order" in warning for warning in written.warnings] == [True]


def test_a_name_cannot_add_lines():
    text = popmatch.dumps(APART, "preflib", name="x\n5: 1").text
    assert len(popmatch.load(text).instance.agents) == 3


@pytest.mark.parametrize(
    ("lists", "narrowest", "wider"),
    [
        ("a1: x, y", "soc", "soi toc toi"),
        ("a1: x, y\na2: x", "soi", "toi"),
        ("a1: (x, y)", "toc", "toi"),
        ("a1: (x, y)\na2: x", "toi", ""),
    ],
)
def test_an_ending_never_contradicts_the_data_type(tmp_path, lists, narrowest, wider):
    source = tmp_path / "lists.txt"
    source.write_text(lists)
    for ending in ("soc", "soi", "toc", "toi", "cat"):
        target = tmp_path / f"out.{ending}"
        outcome = run("convert", source, "-o", target)
        if ending == narrowest or ending in wider:
            assert f"# DATA TYPE: {ending}\n" in target.read_text()
            assert target.read_text().startswith(f"# FILE NAME: out.{ending}\n")
            assert (f"out.{narrowest}" in outcome.err) == (ending != narrowest)
        else:
            assert (outcome.status, target.exists()) == (2, False)
            assert ending == "cat" or f"use 'out.{narrowest}'" in outcome.err


def test_random_instances_are_marked_synthetic():
    text = run("generate", "--agents", 2, "--houses", 3, "--to", "preflib").out
    assert "# MODIFICATION TYPE: synthetic\n" in text
