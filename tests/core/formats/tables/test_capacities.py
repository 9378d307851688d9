import pytest

import popmatch
from tests.support.samples import as_xlsx, refusal, warnings_of

LISTS = "Name,Choice 1,Choice 2\nAnn,Optics,Old maps\nBob,Old maps,\n"
INSTANCE = popmatch.Instance(
    {"Ann": ["Optics", "Old maps"], "Bob": ["Old maps"]}, {"Optics": 2, "Old maps": 3}
)


@pytest.mark.parametrize(
    "capacities",
    [
        {"Optics": 2, "Old maps": 3},
        '{"Optics": 2, "Old maps": 3}',
        '{"houses": {"Optics": 2, "Old maps": 3}, "agents": {}}',
        "Optics,2\nOld maps,3\n",
        "Optics: 2\nOld maps = 3\n",
        "# seats\nOptics 2\nOld maps 3\n",
        "What;How many\nOptics;2,0\nOld maps;3 places\nTotal;5\n",
        "Spring term 2026\n\nProject\tPlaces\n Optics \t2\n\nOld maps\t3\n",
        "Places,Project\n2,Optics\n3,Old maps\n",
        "No,Supervisor,Title,Min,Max students\n1,Lee,Optics,0,2\n2,Lee,Old maps,,3\n",
        "Project code,Description,Capacity\nP1,Optics,2\nP2,Old maps,3\n",
        "Project,Optics,Old maps\nPlaces,2,3\n",
        "Optics,Old maps\n2,3\n",
    ],
)
def test_forms(capacities):
    reading = popmatch.load(LISTS, capacities=capacities)
    assert (reading.instance, reading.warnings) == (INSTANCE, ())


def test_a_workbook():
    data = as_xlsx(
        {"Read me": [["Hello"]], "Sheet2": [["Room", "Beds"], ["Optics", "2"], ["Old maps", "3"]]}
    )
    assert popmatch.load(LISTS, capacities=data).instance == INSTANCE


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Optics,3,0", "already on row 2"),
        ("OPTICS,3,0", "already on row 2"),
        ("Old maps,,0", "is missing"),
        ("Old maps,2.5,0", "whole number"),
        ("Old maps,1.000,0", "whole number"),
        ("Old maps,-1,0", "whole number"),
        ("Old maps,2-4,0", "whole number"),
        (",3,0", "name is missing"),
        ("Old maps,3,one", "the minimum of 'Old maps' must be a whole number"),
    ],
)
def test_faults_are_named_with_their_row(row, cause):
    error = refusal(LISTS, capacities=f"Project,Places,Minimum\nOptics,2,0\n{row}\n")
    assert str(error).startswith("the capacities, row 3: ")
    assert cause in error.reason


def test_two_columns_of_numbers_are_ambiguous():
    assert (
        "could hold"
        in refusal(LISTS, capacities="Project,Autumn,Spring\nOptics,1,2\nx,3,4\n").reason
    )


def test_a_missing_house_is_reported_where_it_is_ranked():
    places = {"Optics": 2, "Old map": 3}
    error = refusal(LISTS, capacities=places)
    assert error.line == 2
    assert "'Old maps' is missing from the capacities (did you mean 'Old map'?)" in error.reason
    assert popmatch.load(LISTS, capacities=places, capacity=7).instance.capacities == (2, 3, 7)
    assert "given capacity 7: 'Old maps'" in warnings_of(LISTS, capacities=places, capacity=7)


def test_capacities_give_the_spelling_and_replace_those_in_the_file():
    instance = popmatch.load(LISTS, capacities={"old maps": 1, "spare": 4, "OPTICS": 2}).instance
    assert (instance.houses, instance.capacities) == (("old maps", "spare", "OPTICS"), (1, 4, 2))
    text = "houses: x = 5, y\na: x"
    assert popmatch.load(text, capacities={"X": 2, "y": 3}).instance.capacities == (2, 3)
    assert popmatch.load(text, capacity=4).instance.capacities == (4, 4)


def test_a_house_with_no_places_stays_on_the_lists():
    reading = popmatch.load("a: (x, y), z\nb: x", capacities="x,0\ny,1\nz,2\n")
    lists = {"a": [["x", "y"], "z"], "b": ["x"]}
    assert reading.instance == popmatch.Instance(lists, {"x": 0, "y": 1, "z": 2})
    assert "no places" in reading.warnings[0]


def test_the_two_files_swapped():
    assert "table of capacities" in refusal("Project,Places\nOptics,2\n").reason
    assert "the capacities" in str(refusal(LISTS, capacities=LISTS))
