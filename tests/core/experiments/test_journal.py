import csv
import json

import pytest

import popmatch
from popmatch import InputError, experiment
from tests.support.command import run

SWEEP = {"agents": [3, 5], "houses": 3, "length": (0, 3), "trials": 5, "measure": "all"}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "rows.csv"


def test_a_file_cut_anywhere_resumes_to_the_same_bytes(path):
    whole = experiment(**SWEEP, seed=2, output=path)
    data = path.read_bytes()
    assert data == whole.to_csv().encode("utf-8-sig")
    for end in 0, *range(data.index(b"\n") + 1, len(data), 23), len(data):
        path.write_bytes(data[:end])
        again = experiment(**SWEEP, seed=2, output=path)
        assert again.resumed == max(0, data[:end].count(b"\n") - 1)
        assert (again.rows, again.cells, path.read_bytes()) == (whole.rows, whole.cells, data)


def test_rows_are_on_disk_during_the_run_and_bring_their_seed(path, monkeypatch):
    monkeypatch.setattr("popmatch.experiments.run._STEP_SECONDS", 0)
    steps = popmatch.experiment_steps(**SWEEP, output=path)
    seed = next(snapshot for snapshot in steps if snapshot.fraction >= 0.3).partial.seed
    assert path.read_bytes().count(b"\n") == 4
    steps.close()
    resumed = experiment(**SWEEP, output=path)
    assert resumed.resumed == 3 and resumed.to_dict() == experiment(**SWEEP, seed=seed).to_dict()


def test_rows_that_the_last_release_wrote_resume(path):
    path.write_text(
        "agents,houses,length,ties,capacity,skew,trial,seed,popular,count,log10,exact,size,error,"
        "optimize,experiment_seed\n20,40,5,0.2,1,0,1,34894368958,true,4,0.602059991,true,20,,size,1\n"
    )
    sweep = {"agents": 20, "ratio": 2, "ties": 0.2, "trials": 2, "measure": "count,size", "seed": 1}
    assert experiment(**sweep, output=path).resumed == 1
    assert path.read_text("utf-8-sig") == experiment(**sweep).to_csv()


def test_a_run_can_be_extended(path):
    experiment(**SWEEP, seed=2, output=path)
    larger = SWEEP | {"agents": [2, 3, 5], "trials": 7, "seed": 2}
    assert experiment(**larger, output=path).resumed == 10
    assert path.read_text("utf-8-sig") == experiment(**larger).to_csv()


@pytest.mark.parametrize(
    "change",
    [
        {"seed": 3},
        {"trials": 4},
        {"agents": 3},
        {"measure": ()},
        {"optimize": "fair"},
        {"place": "most"},
    ],
)
def test_another_experiments_rows_are_never_overwritten(path, change):
    experiment(**SWEEP, seed=2, output=path)
    data = path.read_bytes()
    with pytest.raises(InputError, match=r"cannot resume from .*rows\.csv"):
        experiment(**SWEEP | change, output=path)
    assert path.read_bytes() == data


@pytest.mark.parametrize("data", [b"Name,Choice 1\ns1,h1\n", b"notes", b"\xff\x00\r\x01\n"])
def test_someone_elses_file_is_never_overwritten(path, data):
    path.write_bytes(data)
    with pytest.raises(InputError, match="cannot resume"):
        experiment(**SWEEP, output=path)
    assert path.read_bytes() == data


def test_changed_and_failed_files_are_read_again(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    texts = {
        "=kept, too.txt": "a1: h1\na2: H1",
        "changed.txt": "a1: h1",
        "mended.txt": "a1: h1, h1",
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    first = experiment(".", output="rows.csv")
    assert '\n"\'=kept, too.txt",' in (tmp_path / "rows.csv").read_text("utf-8-sig")
    for name in "changed.txt", "mended.txt":
        (tmp_path / name).write_text("a1: h1\na2: h2\na3: h3")
    second = experiment(".", output="rows.csv")
    assert (second.resumed, second.rows[0]) == (1, first.rows[0])
    assert [row.agents for row in second.rows] == [2, 3, 3]
    assert experiment(".", output="rows.csv", unranked="last").resumed == 0


FLAGS = ["experiment", "--agents", "6", "--houses", "5,9", "--length", "2-4", "--trials", "7"]


def test_the_command_gives_cells_as_json_and_rows_as_csv(path):
    status, out, _ = run(*FLAGS, "--seed", "1", "--json", "-o", str(path))
    cells = json.loads(out)["cells"]
    assert status == 0 and [(c["houses"], c["length"], c["trials"]) for c in cells] == [
        (5, [2, 4], 7),
        (9, [2, 4], 7),
    ]
    text = path.read_text("utf-8-sig")
    assert run(*FLAGS, "--seed", "1", "--csv")[1] == text
    rows = list(csv.DictReader(text.splitlines()))
    assert cells[0]["popular_share"] == sum(row["popular"] == "true" for row in rows[::2]) / 7
    for row in rows[:4]:
        flags = [word for name in [*list(row)[:6], "seed"] for word in (f"--{name}", row[name])]
        instance = popmatch.load(run("generate", *flags)[1]).instance
        assert (popmatch.solve(instance).matching is not None) == (row["popular"] == "true")
    assert "14 of 14" in run(*FLAGS, "-o", str(path))[2] and path.read_text("utf-8-sig") == text


def test_the_command_names_a_bad_file_and_fails_only_if_all_do(tmp_path):
    good, bad = tmp_path / "good.txt", str(tmp_path / "gone.txt")
    good.write_text("a1: h1, h2\na2: h1, h2")
    status, out, err = run("experiment", str(good), bad, "--capacity", "2", "--measure", "all")
    assert status == 0 and "yes" in out and f"warning: {bad}: the file cannot be opened" in err
    assert run("experiment", bad)[0] == 2
