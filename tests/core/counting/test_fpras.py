import itertools
import math
import statistics
import sys
from collections import Counter

import numpy as np
import pytest

from popmatch import (
    CostError,
    Instance,
    MethodError,
    count,
    count_steps,
    default_samples,
    finish,
    perfect_matching_graph,
)
from popmatch.counting.fpras.annealing import anneal
from popmatch.counting.fpras.budget import log10_steps_needed
from popmatch.counting.fpras.chain import Chains, Level
from popmatch.counting.fpras.graphs import ChainGraph, chain_graph
from popmatch.counting.fpras.method import fpras
from popmatch.counting.request import Request
from popmatch.counting.weights import generator
from tests.support.families import approvals, chain_like, count_by_loads
from tests.support.shared import needs_shared, read_row
from tests.support.voting import popular_assignments, tiny_instance, tiny_ruled_instance

slow = pytest.mark.skipif(sys.platform == "emscripten", reason="a long statistical test")


def error(result, truth):
    return 10**result.log10 / truth - 1


def graph_of(instance):
    return chain_graph(perfect_matching_graph(instance))


def permanent(matrix):
    n = len(matrix)
    return sum(math.prod(matrix[range(n), p]) for p in itertools.permutations(range(n)))


@pytest.mark.parametrize("aside", [0, 3])
def test_the_chain_settles_in_the_distribution_that_its_weights_define(aside):
    n, activity = 4, 0.3
    graph = ChainGraph(((0, 1), (1,), (0, 2)), ((2, 1, 1), (2, 1, 1)), aside, 0)
    holes = np.ones((n + 1, n + 1))
    holes[:n, :n] = generator(1).uniform(0.5, 3, (n, n))
    expected = {}
    for pairing, hole in itertools.product(itertools.permutations(range(n)), range(n + 1)):
        state = tuple(n if y == hole else z for y, z in enumerate(pairing))
        weight = activity ** sum(graph.missing[y, z] for y, z in enumerate(state))
        twinned = sum(z < 2 for z in pairing[:2])
        weight /= math.perm(twinned + aside, aside)
        expected[state] = weight * (holes[hole, pairing[hole]] if hole < n else 1)
    chains = Chains(graph, [40_000], generator(2))
    chains.enter(Level(activity, holes))
    for _ in range(25):
        chains.walk(n)
    seen = Counter(map(tuple, chains.partners[:, :n].tolist()))
    assert set(seen) <= set(expected)
    for state, weight in expected.items():
        mean = chains.size * weight / sum(expected.values())
        assert abs(seen[state] - mean) < 4 * math.sqrt(mean) + 1


def test_runs_of_three_chains_are_unbiased_even_with_poor_weights():
    instance = approvals([range(14), (0, 1), (1, 2)])
    graph, truth = graph_of(instance), count_by_loads(instance)
    assert graph.aside
    levels = []
    for activity in (0.3, 0.1):
        holes = np.ones((graph.n + 1,) * 2)
        holes[:-1, :-1] = generator(1).uniform(1, 4, (graph.n,) * 2)
        levels.append(Level(activity, holes))
    runs = np.exp(finish(anneal(graph, levels, [3] * 30_000, generator(3)))) / truth
    noise = runs.std() / math.sqrt(len(runs))
    assert abs(runs.mean() - 1) < 3.5 * noise < 0.08


def test_each_phase_is_the_weighted_count_over_all_components():
    lists = [(0, 1), (1, 2), (2, 3), (3, 4), (5, 6), (6, 7)]
    result = count(approvals(lists), "fpras", seed=1)
    assert [(part.agents, part.houses) for part in result.components] == [(4, 5), (2, 3)]
    for phase in result.phases:
        truth = 1
        for n in (5, 3):
            matrix = np.where(np.eye(n) + np.eye(n, k=1), 1, phase.activity)
            matrix[-1] = 1
            truth *= permanent(matrix)
        assert 10**phase.log10 == pytest.approx(truth, rel=0.25)


def test_a_thousand_twins_cost_the_chain_nothing():
    instance = approvals([range(1000), range(1000), (0, 1), (1, 2)])
    result = count(instance, "fpras", seed=1)
    assert abs(error(result, 3 * 998 * 997)) < 0.1
    assert result.budget.steps_used < 2e7
    assert result.budget.log10_steps_needed == log10_steps_needed(1000, 0.1, 0.05)
    assert abs(error(count(approvals([range(1000)]), "fpras", seed=1), 1000)) < 0.1


@needs_shared
def test_a_real_file_is_within_a_tenth_at_the_default_size():
    instance = read_row({"file": "preflib/00038-00000004.toc", "capacity": 1})
    result = count(instance, "fpras", seed=1)
    assert result.samples == default_samples(instance, "fpras")
    low, high = (10**end / 1952 for end in result.interval)
    assert 0.85 < low < 1 < high < 1.15


def test_fixed_places_are_kept_and_groups_are_refused_by_name():
    for seed in range(25):
        instance = tiny_ruled_instance(seed, "HAT", rules=("fixed",))
        if truth := len(popular_assignments(instance)):
            assert abs(error(count(instance, "fpras", seed=seed), truth)) < 0.1
    groups = {"g": {"capacity": 1, "houses": ["x", "y"]}}
    with pytest.raises(MethodError, match=r"the FPRAS cannot keep .*--ignore groups"):
        count(Instance({"p": ["x"], "q": ["y"]}, groups=groups), "fpras")


def test_the_chain_runs_even_where_counting_is_easy_and_agrees_with_the_vote():
    for seed in range(12):
        instance = tiny_instance(seed, "HAT" if seed % 3 else "HA")
        if truth := len(popular_assignments(instance)):
            result = count(instance, "fpras", seed=seed)
            assert (result.method, result.exact) == ("fpras", False)
            assert result.budget.steps_used > result.samples
            assert abs(error(result, truth)) < 0.1


@slow
@pytest.mark.thorough
def test_within_a_tenth_in_19_of_20_seeds_at_16_vertices_a_side():
    cases = zip(range(20), itertools.cycle(chain_like(16).values()))
    errors = [error(count(one, "fpras", seed=seed), truth) for seed, (one, truth) in cases]
    assert sum(abs(e) <= 0.1 for e in errors) >= 19
    assert abs(statistics.mean(errors)) < 0.02


@slow
def test_the_error_falls_with_the_sample_size_and_intervals_cover_it():
    instance, truth = chain_like(6)["ladder"]
    few, many = (
        [count(instance, "fpras", samples=n, seed=s) for s in range(20)] for n in (400, 10**4)
    )
    spread = [math.hypot(*(error(run, truth) for run in runs)) for runs in (few, many)]
    assert spread[1] < spread[0] / 2.5
    assert sum(run.interval[0] <= math.log10(truth) <= run.interval[1] for run in few + many) >= 35


def test_the_result_says_what_the_proof_needs_and_that_it_was_not_met():
    instance, _ = chain_like(4)["path"]
    loose, tight = (
        count(instance, "fpras", samples=500, epsilon=e, delta=d, seed=1)
        for e, d in ((0.5, 0.25), (0.01, 0.01))
    )
    assert tight.budget.log10_steps_needed > loose.budget.log10_steps_needed + 3
    assert not loose.budget.met
    assert "not met" in loose.guarantee
    assert "Jerrum" in loose.budget.source
    activities = [phase.activity for phase in loose.phases]
    assert activities == sorted(activities, reverse=True)
    assert (activities[0], activities[-1]) == (1, 0)
    # The complete graph has 4! perfect matchings, and there is one dummy.
    assert 10 ** loose.phases[0].log10 == pytest.approx(24, rel=0.05)


@pytest.mark.parametrize(("epsilon", "delta", "times"), [(0.5, 0.25, 6), (0.1, 0.05, 2300)])
def test_the_budget_beside_newman_and_vardis_own_figure(epsilon, delta, times):
    assert 10 ** log10_steps_needed(68, epsilon, delta) / 1.3285e22 == pytest.approx(times, 0.01)


def test_snapshots_carry_phases_and_partial_answers():
    snapshots = list(count_steps(chain_like(4)["ladder"][0], "fpras", samples=1000, seed=1))
    assert {s.partial.samples for s in snapshots if s.partial} == set(range(100, 1001, 100))
    assert snapshots[-1].phases


def test_the_progress_bar_moves_from_the_first_phase_and_never_back():
    instance = chain_like(8)["ladder"][0]
    request, snapshots = Request("fpras", 9000, None, None, None, 1, 1, 512), []
    finish(fpras(instance, request), snapshots.append)
    assert all(s.fraction > 0 for s in snapshots if s.stage.startswith("learning"))
    fractions = [snapshot.fraction or 0 for snapshot in snapshots]
    assert fractions == sorted(fractions)
    assert max(np.diff(fractions)) < 0.1
    assert fractions[-1] == pytest.approx(1)


def test_capacities_have_no_fpras():
    with pytest.raises(MethodError, match=r"no FPRAS is known.*estimate"):
        count(Instance({"p": ["x"]}, capacity=2), "fpras")


@pytest.mark.parametrize(
    ("n", "options"),
    [(400, {}), (4, {"samples": 10**15}), (40, {"samples": 10**8, "time_limit": 60})],
)
def test_a_run_that_cannot_finish_is_refused_with_its_cost(n, options):
    with pytest.raises(CostError, match=r"would take about [\d.]+"):
        count(chain_like(n)["ladder"][0], "fpras", **options)


def test_no_popular_matching_is_an_exact_zero():
    result = count(Instance({agent: ["x", "y"] for agent in "pqr"}), "fpras")
    assert (result.count, result.exact) == ("0", True)
