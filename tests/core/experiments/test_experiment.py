import io
import json
import math
import statistics
import time
from concurrent.futures import Executor, Future

import numpy as np
import pytest

import popmatch
from popmatch import InputError, LimitError, experiment
from popmatch.experiments import trial as trials
from popmatch.experiments.summary import wilson
from tests.support.voting import popular_assignments

SMALL = {"agents": [3, 5], "houses": 3, "length": (2, 3), "ties": [0, 0.4], "trials": 12, "seed": 4}
EVERYTHING = SMALL | {"measure": "all"}


@pytest.fixture(scope="module")
def whole():
    return experiment(**EVERYTHING)


def test_each_row_agrees_with_every_election_on_the_instance_of_its_seed(whole):
    assert {row.popular for row in whole.rows} == {True, False}
    for row in whole.rows:
        instance = popmatch.generate(**row.parameters, seed=row.seed)
        popular = popular_assignments(instance)
        assert (row.popular, row.count) == (bool(popular), str(len(popular)))
        sizes = [sum(house != popmatch.UNMATCHED for house in houses) for houses in popular]
        assert row.size == max(sizes, default=None)
        solution = popmatch.solve(instance)
        assert row.profile == solution.profile
        assert row.margin == (0 if popular else solution.fallback.margin)


def test_cells_sum_up_their_rows(whole):
    assert [(c.parameters["agents"], c.parameters["ties"]) for c in whole.cells] == [
        (3, 0),
        (3, 0.4),
        (5, 0),
        (5, 0.4),
    ]
    for cell in whole.cells:
        rows = [row for row in whole.rows if row.parameters == cell.parameters]
        popular = [row for row in rows if row.popular]
        assert (cell.trials, cell.popular_share) == (12, len(popular) / 12)
        logs = [math.log10(int(row.count)) for row in popular]
        assert cell.log10.mean == pytest.approx(statistics.mean(logs))
        assert sum(cell.profile) == pytest.approx(statistics.mean(row.size for row in popular))
        margins = [row.margin for row in rows]
        # 2.201 is Student's t for 11 degrees of freedom.
        high = statistics.mean(margins) + 2.201 * statistics.stdev(margins) / math.sqrt(12)
        assert cell.margin.interval[1] == pytest.approx(high, abs=1e-3)


@pytest.mark.parametrize(("successes", "total"), [(0, 1), (1, 2), (7, 40), (40, 40)])
def test_the_ends_of_a_shares_interval_solve_the_score_equation(successes, total):
    low, high = wilson(successes, total)
    assert 0 <= low <= successes / total <= high <= 1 and low < high
    for end in low, high:
        gap = (successes / total - end) ** 2
        assert gap == pytest.approx(1.959964**2 * end * (1 - end) / total, abs=1e-6)


def test_the_share_jumps_at_mahdians_threshold():
    below, above = experiment(agents=300, ratio=[1.1, 2], length=10, trials=8, seed=1).cells
    assert (below.popular_share, above.popular_share) == (0, 1)


def test_a_trial_keeps_its_seed_in_any_grid(whole):
    alone = experiment(agents=5, ratio=0.6, length="2-3", ties="0.4", trials=3, seed=4)
    assert [row.seed for row in alone.rows] == [row.seed for row in whole.rows[3:12:4]]
    assert len({row.seed for row in whole.rows}) == 48
    # Stored rows resume only while this holds.
    assert whole.rows[0].seed == 40820258238


def test_lists_come_as_any_sequence_or_text():
    def cells(**grid):
        return [cell.parameters for cell in experiment(houses=9, trials=1, **grid).cells]

    plain = cells(agents=[2, 4], length=[2, 3], ties=[0, 0.5])
    assert cells(agents=np.arange(2, 5, 2), length=range(2, 4), ties=(0, np.float32(0.5))) == plain
    assert cells(agents="2:5:2", length="2, 3,3-3", ties="0:.5:.5") == plain
    json.dumps(experiment(agents=np.int64(2), houses=np.int64(2), trials=np.int64(1)).to_dict())


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"houses": None}, "houses or ratio"),
        ({"ratio": 2}, "houses or ratio"),
        ({"agents": "3,,4"}, "agents: expected a whole number"),
        ({"agents": []}, "agents needs a value"),
        ({"agents": 2.5}, "whole number"),
        ({"ties": "1:0:0.1"}, "FIRST:LAST:STEP"),
        ({"ties": [0, "x"]}, "tie probability"),
        ({"length": [2, 4]}, "cannot hold 4 houses"),
        ({"trials": 0}, "trials"),
        ({"measure": "count,speed"}, "not 'speed'"),
        ({"time_limit": 0}, "time limit"),
        ({"layout": "matrix"}, "random instances cannot use layout"),
        ({"files": ["a.txt"]}, "files cannot use agents"),
    ],
)
def test_a_bad_argument_is_refused_before_any_trial(change, cause):
    with pytest.raises(InputError, match=cause):
        popmatch.experiment_steps(**SMALL | change)


@pytest.mark.parametrize("change", [{"agents": "1:1000000000:1"}, {"trials": 10**30}])
def test_a_huge_experiment_is_refused(change):
    with pytest.raises(LimitError):
        popmatch.experiment_steps(**SMALL | change)


class Backwards(Executor):
    """Holds every other task back until the next has finished."""

    held = None

    def submit(self, work):
        future = Future()
        held, self.held = self.held, None if self.held else (future, work)
        for waiting, task in [(future, work), held] if held else []:
            waiting.set_result(task())
        return future


def test_any_executor_gives_the_same_result(whole, monkeypatch):
    # Batches of one make their number even.
    monkeypatch.setattr("popmatch.experiments.dispatch._BATCH_SECONDS", 0)
    assert experiment(**EVERYTHING, executor=Backwards()) == whole


def test_a_slow_trial_keeps_what_it_found_and_the_run_goes_on(monkeypatch):
    def count_steps(instance, seed):
        while len(instance.agents) == 5:
            time.sleep(0.1)
            yield popmatch.Progress("counting")
        return popmatch.count(instance)

    monkeypatch.setattr(trials, "count_steps", count_steps)
    result = experiment(agents=[5, 3], houses=9, trials=1, measure="count", time_limit=1.5)
    slow, quick = result.rows
    assert (slow.popular, slow.count) == (True, None)
    assert "1.5 s passed while counting" in slow.error
    assert quick.count and [(c.trials, c.failed) for c in result.cells] == [(1, 1), (1, 0)]


def test_a_bad_file_is_one_row_of_a_batch(tmp_path):
    (tmp_path / "a.txt").write_text("a1: h1, h2\na2: H1, h2")
    (tmp_path / "b.txt").write_text("a1: h1, h1")
    (tmp_path / "c.txt").write_text("a1: h1, h2\na2: h1, h2\na3: h1, h2")
    short = popmatch.Instance({"a1": ["h1"]}, {"h1": 2}, minimums={"h1": 2})
    result = experiment([tmp_path, tmp_path / "gone.txt", short], measure="count")
    first, twice, none, gone, ruled = result.rows
    assert (first.count, first.agents, none.count) == ("2", 2, "0") and "joined" in first.warnings
    assert "twice" in twice.error and "opened" in gone.error and "minimum" in ruled.error
    assert [(c.trials, c.popular_share, c.failed) for c in result.cells] == [(2, 0.5, 3)]


def test_files_take_reading_options_and_a_list_of_capacities(tmp_path):
    path, seats = tmp_path / "c.txt", tmp_path / "seats.csv"
    path.write_text("a1: h1, h2\na2: h1, h2\na3: h1, h2")
    seats.write_text("house,capacity\nh1,3\nh2,1\n")
    assert [cell.popular for cell in experiment(path, capacity=[1, 2]).cells] == [0, 1]
    assert experiment(path, capacities=str(seats), measure="count").rows[0].count == "1"


def test_size_counts_an_agent_who_is_fixed_to_an_unranked_house():
    instance = popmatch.Instance(
        {"a1": ["h1"], "a2": ["h1"]}, {"h1": 1, "h2": 1}, fixed={"a2": "h2"}
    )
    (row,) = experiment(instance, measure="size,profile").rows
    assert (row.size, row.profile) == (2, (1,))


def test_an_open_file_takes_reading_options():
    sheet = b"Name,h1,h2\na1,1,2\na2,1,2\na3,1,\n"
    ranks, scores = (
        experiment(io.BytesIO(sheet), numbers=numbers, measure="profile").rows[0]
        for numbers in ("ranks", "scores")
    )
    assert (ranks.profile, scores.profile) == ((1, 1), (2,))


def test_an_option_may_serve_only_some_of_several_files():
    sheet, text = b"Name,h1,h2\na1,1,2\na2,1,2\na3,1,\n", b"a1: h1"
    served, other = experiment([sheet, text], numbers="scores", measure="size").rows
    assert (served.size, served.warnings, other.size) == (
        2,
        None,
        1,
    ) and "numbers" in other.warnings
    assert "numbers" in experiment([text], numbers="scores").rows[0].error
