"""The points of a reading are the sum of named signs, each of which is in one table."""

import inspect
import re

import pytest

from popmatch.formats.sheets import weighing
from popmatch.formats.sheets.evidence import cell, choices, matrix, pairs
from popmatch.formats.sheets.evidence.weights import Sign
from popmatch.formats.sheets.grid import Grid, Row
from popmatch.formats.sheets.plan import Plan

ROWS = [Row(2, ("Ann", "Art", "Law")), Row(3, ("Bob", "Law", "Art"))]
GRID = Grid(1, ("Name", "1st choice", "2nd choice"), ROWS)


def reasons(layout, listed=(), start=0):
    plan = Plan(GRID, layout, GRID.columns[:1], GRID.columns[1:])
    weighed = weighing.assess(plan, {}, listed, start=start)
    assert weighed.points == pytest.approx(sum(reason.points for reason in weighed.reasons))
    return {reason.name: reason.points for reason in weighed.reasons}


def test_a_reading_lists_the_signs_for_and_against_it():
    assert reasons("choices")["HEADED_AS_CHOICES"] > 0 > reasons("matrix")["HOUSES_CALLED_CHOICES"]
    assert "CHOICES_HAVE_GAPS" not in reasons("choices")
    assert reasons("choices", start=-2)["START_OF_TABLE"] == -2


def test_a_sign_counts_by_the_part_of_the_sheet_that_shows_it():
    assert reasons("choices", {"art"})["HOUSES_HAVE_SEATS"] == Sign.HOUSES_HAVE_SEATS.weight / 2


def test_every_sign_in_the_table_is_looked_for():
    source = "".join(map(inspect.getsource, (weighing, cell, choices, matrix, pairs)))
    assert set(re.findall(r"\bSign\.(\w+)", source)) == set(Sign.__members__)
