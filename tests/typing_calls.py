"""Calls for mypy to judge; nothing runs them. An ignore that is not needed is itself an error."""

import io
from pathlib import Path
from typing import assert_type

import networkx as nx
import numpy as np

import popmatch
from popmatch import Count, Instance, OddsVerdict, Solution, Verdict

LISTS = {"a1": ["h1", "h2"], "a2": ["h1"]}


def accepted(graph: "nx.DiGraph[str]") -> None:
    assert_type(popmatch.solve({"a1": ["h1", ["h2", "h3"]], 2: [{"h1", "h2"}]}), Solution)
    assert_type(popmatch.solve(LISTS, "fair", fallback=False), Solution)
    assert_type(popmatch.solve(dict(enumerate([np.arange(3)]))), Solution)
    assert_type(popmatch.solve({"agents": LISTS, "houses": {"h1": 2, "h2": 1}}), Solution)
    assert_type(popmatch.solve({"format": "popmatch/1", "agents": LISTS}), Solution)
    assert_type(popmatch.count("bids.txt"), Count)
    assert_type(popmatch.count(Path("bids.csv"), capacities="seats.csv", seed=1), Count)
    assert_type(popmatch.count(graph), Count)
    assert_type(popmatch.read(io.StringIO("a1: h1"), capacity=2), Instance)
    assert_type(popmatch.read(io.BytesIO(b"a1: h1"), capacities=io.StringIO("h1: 2")), Instance)
    popmatch.read("bids.csv", **popmatch.ReadOptions(capacity=2))
    assert_type(popmatch.load([["Name", "First"], ["Ann", "Art"]]).instance, Instance)
    assert_type(popmatch.check(LISTS, {"a1": "h1", "a2": None}), Verdict)
    assert_type(popmatch.check(LISTS, popmatch.solve(LISTS)), Verdict)
    assert_type(popmatch.check(LISTS, popmatch.sample(LISTS)), Verdict)
    assert_type(popmatch.check(LISTS, popmatch.odds(LISTS)), OddsVerdict)
    assert_type(popmatch.check(LISTS, "ours.csv"), Verdict | OddsVerdict)
    popmatch.sample(LISTS, odds=popmatch.sample(LISTS, lottery="mixed"))
    popmatch.SwitchingGraph(LISTS, popmatch.solve(LISTS)).reduction({"a1": "h1"})
    assert_type(popmatch.finish(popmatch.MatchingSpace.steps(LISTS)), popmatch.MatchingSpace)
    popmatch.experiment([LISTS, "bids.txt"], measure="all")
    popmatch.list(LISTS, 5, place="most", close_short=True, weights={"a1": 2})


def refused() -> None:
    popmatch.solve(5)  # type: ignore[arg-type]
    popmatch.solve([["h1"], ["h2"]])  # type: ignore[arg-type]
    popmatch.solve({"h1", "h2"})  # type: ignore[arg-type]
    popmatch.solve(LISTS, "largest")  # type: ignore[arg-type]
    popmatch.solve(LISTS, optimise="fair")  # type: ignore[call-arg]
    popmatch.count("bids.txt", seed="1")  # type: ignore[arg-type]
    popmatch.count("bids.txt", place="everyone")  # type: ignore[arg-type]
    popmatch.count(None)  # type: ignore[arg-type]
    popmatch.check(LISTS, 3)  # type: ignore[call-overload]
    popmatch.check(LISTS, popmatch.count(LISTS))  # type: ignore[call-overload]
    popmatch.sample(LISTS, lottery="fair")  # type: ignore[arg-type]
    popmatch.read("bids.csv", capacity=[1, 2])  # type: ignore[arg-type]
    popmatch.SwitchingGraph(5, {})  # type: ignore[arg-type]
