import random

import pytest

import popmatch
from tests.support.samples import CAPACITIES, INSTANCE, SHEETS, as_csv, as_xlsx, refusal
from tests.support.shared import DATA, needs_shared


def test_read_goes_by_content_and_takes_paths_as_strings(tmp_path):
    (tmp_path / "bids.json").write_text(as_csv(SHEETS["form"]), encoding="utf-8")
    (tmp_path / "seats.txt").write_text(as_csv(CAPACITIES), encoding="utf-8")
    path, seats = str(tmp_path / "bids.json"), str(tmp_path / "seats.txt")
    assert popmatch.read(path, capacities=seats) == INSTANCE
    assert popmatch.convert(path, "text", capacities=seats) == popmatch.dumps(INSTANCE, "text")


def test_read_warns_and_names_the_file(tmp_path):
    path = tmp_path / "lists.txt"
    path.write_text("a: x\nb: X\n")
    with pytest.warns(UserWarning, match="lists.txt: names that differ only in case"):
        popmatch.read(path)
    path.write_text("a: x\nb: (x\n")
    with pytest.raises(popmatch.ReadError, match=r"lists\.txt, line 2: a bracket"):
        popmatch.read(path)


def test_a_missing_file_or_a_folder(tmp_path):
    assert "cannot be opened" in refusal(tmp_path / "absent").reason
    assert "cannot be opened" in refusal(tmp_path).reason


@pytest.mark.parametrize(
    "options",
    [
        {"capacity": 0},
        {"capacity": True},
        {"layout": "wide"},
        {"columns": "B"},
        {"delimiter": ";;"},
    ],
)
def test_bad_options(options):
    with pytest.raises(popmatch.InputError, match=f"{next(iter(options))} must be"):
        popmatch.load("a: h", **options)


def test_a_misspelt_option():
    with pytest.raises(TypeError, match="capacty"):
        popmatch.load("a: h", capacty=2)


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(data) + 1)
        end = start + rng.choice([0, 0, 1, 1, 5, 40, len(data)])
        other = rng.randrange(len(data) + 1)
        data[start:end] = rng.choice(
            [
                b"",
                rng.randbytes(2),
                data[other : other + 30],
                bytes([rng.choice(b'",;:#()[]{}\n 01=')]),
            ]
        )
    return bytes(data)


SEEDS = [
    *(as_csv(rows).encode() for rows in [*SHEETS.values(), CAPACITIES]),
    *(popmatch.dumps(INSTANCE, to).text.encode() for to in ("json", "text", "csv", "preflib")),
    b"2 2\n1: 2 1\n2: (1 2)\n1: 0: 2:\n2: 0: 1:\n",
    b"2\n1,x\n2,y\n2,2,1\n2,{1,2}\n",
    b"# NUMBER ALTERNATIVES: 2\n# CATEGORY NAME 1: a\n# CATEGORY NAME 2: b\n1: {},{1,2}\n",
    b"Topic,Ann,Bob,Places\nOptics,1,2,2\nLogic,2,1,1\n",
    b"Topic,Min,Max,Tutor,Tutor limit,Fixed\nOptics,1,2,Lee,2,a\nLogic,0,1,Lee,2,\n",
    b"Supervisor,Capacity,Projects\nLee,1,Optics Logic\nWu,2,3 4\n",
    b'{"matching": {"Student 1": "Optics", "Student 2": null}}',
]
OPTIONS = [
    *[{}] * 10,
    *({"layout": layout} for layout in popmatch.LAYOUTS),
    *({"layout": layout, "columns": [2], "agent_columns": []} for layout in popmatch.LAYOUTS),
    *({"format": kind} for kind in ("json", "text", "preflib", "glasgow", "sheet")),
    *({"header_row": 0}, {"header_row": 2}, {"columns": [3, 2]}, {"columns": []}, {"capacity": 2}),
    *({"numbers": "scores"}, {"duplicate_agents": "last", "duplicate_houses": "first"}),
    *({"scale": "1st choice > 2"}, {"where": "A=Student 1"}, {"unranked": "last"}, {"last_row": 3}),
    *({"delimiter": " "}, {"delimiter": "]"}, {"separator": "i"}, {"categories": 1}),
]


def attempt(function, *arguments, **options):
    """Whether it gave a result. Any error but our own fails the test."""
    try:
        function(*arguments, **options)
    except popmatch.InputError as error:
        assert 0 < len(str(error)) < 1500
        return False
    return True


@pytest.mark.parametrize("rounds", [15, pytest.param(40, marks=pytest.mark.thorough)])
@pytest.mark.parametrize("seed", range(len(SEEDS)))
def test_any_bytes_give_an_instance_or_our_own_error(seed, rounds):
    rng = random.Random(seed)
    results = 0
    for _ in range(rounds):
        data = damaged(SEEDS[seed], rng) if rng.random() < 0.95 else rng.randbytes(30)
        results += attempt(popmatch.load, data, **rng.choice(OPTIONS))
        second = {rng.choice(["capacities", "groups", "fixed"]): data}
        results += attempt(popmatch.load, "a: Optics", **second)
        results += attempt(popmatch.load_matching, data, rng.choice([None, INSTANCE]))
        results += attempt(popmatch.load_graph, data)
    assert results


def test_a_damaged_workbook_gives_an_instance_or_our_own_error():
    rng, data = random.Random(0), as_xlsx({"Lists": SHEETS["form"], "Seats": CAPACITIES})
    assert not all([attempt(popmatch.load, damaged(data, rng)) for _ in range(60)])  # noqa: C419


@needs_shared
@pytest.mark.parametrize(
    "layout", ["choices", "form-export", "form-grid", "long", "rank-matrix", "ranking-cell"]
)
def test_shared_sheets(layout):
    path = DATA / "sheets" / f"{layout}.csv"
    reading = popmatch.load(path, capacities=DATA / "sheets" / "capacities.csv")
    assert (popmatch.count(reading.instance).to_dict()["count"], reading.warnings) == ("3", ())
    assert popmatch.solve(popmatch.read(path)).matching is None


@needs_shared
def test_shared_glasgow_file():
    instance = popmatch.load(DATA / "sheets" / "glasgow-style.txt").instance
    assert popmatch.count(instance).to_dict()["count"] == "30"


@needs_shared
def test_the_old_preflib_layout_agrees_with_the_new():
    folder = DATA / "preflib"
    old = popmatch.read(folder / "old-format-00009-00000001.soc")
    new = popmatch.read(folder / "00009-00000001.soc")
    assert (old.houses, sorted(old.preferences)) == (new.houses, sorted(new.preferences))
