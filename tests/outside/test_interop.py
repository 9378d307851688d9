"""Ordinary Python as input: dicts, open files, pandas, preflibtools and networkx."""

import inspect
import io
import pickle
import subprocess
import sys
import zipfile

import networkx as nx
import numpy as np
import pytest

import popmatch
from popmatch import InputError, Instance, ReadError
from tests.support.shared import DATA, needs_shared

pd = pytest.importorskip("pandas")
preflib = pytest.importorskip("preflibtools.instances")

LISTS = {"s1": ["loft", "attic"], "s2": ["loft", "cellar", "attic"], "s3": ["attic"]}
INSTANCE = Instance(LISTS)
TEXT = "s1: loft, attic\ns2: loft, cellar, attic\ns3: attic\n"
PAIRS = pd.DataFrame(
    [(agent, house, rank) for agent, own in LISTS.items() for rank, house in enumerate(own, 1)],
    columns=["student", "room", "rank"],
)
HEADLESS = pd.Series(LISTS).apply(pd.Series)
CHOICES = HEADLESS.set_axis(["Choice 1", "Choice 2", "Choice 3"], axis=1)
MATRIX = PAIRS.pivot(index="student", columns="room", values="rank")


def parameters(name):
    public = getattr(popmatch, name)
    return inspect.signature(public).parameters if inspect.isfunction(public) else {}


@pytest.mark.parametrize(
    "name", [n for n in popmatch.__all__ if [*parameters(n)][:1] == ["instance"]]
)
def test_every_function_takes_a_dict_or_a_path_or_says_what_to_pass(name, tmp_path):
    function = getattr(popmatch, name)
    method = "greedy" if name.startswith("allocate") else "auto"
    needed = {"matching": {}, "result": {}, "method": method}
    more = {
        key: needed[key]
        for key, p in parameters(name).items()
        if key in needed and p.default is p.empty
    }
    more |= {"seed": 1} if "seed" in parameters(name) else {}

    def answer(*given, **named):
        result = function(*given, **named, **more)
        if name.endswith("_steps"):
            result = popmatch.finish(result)
        if isinstance(result, popmatch.Count):
            return result.count
        if isinstance(result, bytes):
            return len(zipfile.ZipFile(io.BytesIO(result)).namelist())
        return list(result) if name.startswith("iter") else result

    path = tmp_path / "lists.txt"
    path.write_text(TEXT)
    assert answer(INSTANCE) == answer(LISTS) == answer(instance=str(path))
    with pytest.raises(InputError, match="not a value of type int: pass an Instance, a dict"):
        answer(5)
    assert function.__doc__
    assert pickle.loads(pickle.dumps(function)) is function


def test_a_missing_file_and_bare_lists_are_explained():
    with pytest.raises(ReadError, match="nowhere: the file cannot be opened"):
        popmatch.count("nowhere")
    with pytest.raises(InputError, match=r"dict\(enumerate"):
        popmatch.solve([[0, 1], [1, 0]])
    assert popmatch.SwitchingGraph({"p": ["x"]}, {"p": "x"}).instance == Instance({"p": ["x"]})


@pytest.mark.filterwarnings("ignore:houses missing")
def test_integers_rows_sets_and_series():
    rows = dict(enumerate(np.array([[10, 20], [10, 30]]))) | {np.int32(2): [{20, 30}]}
    instance = Instance(rows, pd.Series([1, 2, 1], index=[10, 20, 30]))
    assert instance.rankings() == {"0": ["10", "20"], "1": ["10", "30"], "2": [["20", "30"]]}
    assert instance.capacities == (1, 2, 1)
    assert popmatch.check(instance, {0: 20, np.int64(1): np.int64(10), 2: 30}).popular
    assert popmatch.check(instance, pd.Series([10, np.nan, 30])).margin == 1
    assert popmatch.rank_profile(instance, {0: 20, 1: 10}) == (1, 1)
    assert popmatch.read(rows, capacities={20: np.int64(2)}, capacity=np.int64(1)) == instance
    assert popmatch.count(instance, "estimate", samples=np.int64(100), seed=np.int8(1)).seed == 1


def test_open_files(tmp_path):
    path = tmp_path / "lists.txt"
    path.write_text(TEXT)
    for mode in ("r", "rb"):
        with path.open(mode) as file:
            assert popmatch.read(file) == INSTANCE
    seats = io.StringIO("loft = 2\nattic = 1\ncellar = 1\n")
    assert popmatch.read(path, capacities=seats).capacities == (2, 1, 1)
    assert popmatch.read_matching(io.StringIO("s1: loft\n"), LISTS)["s1"] == "loft"
    assert (
        popmatch.convert(path=io.StringIO(TEXT), to="text").text
        == popmatch.convert(path, "text").text
    )
    with pytest.raises(ReadError, match="closed file"):
        popmatch.read(file)


FRAMES = {
    "pairs": PAIRS,
    "sorted pairs": PAIRS.sort_values("rank"),
    "pairs in the index": PAIRS.set_index(["student", "room"]),
    "choices by index": CHOICES,
    "choices by column": CHOICES.rename_axis("Name").reset_index(),
    "choices without headings": HEADLESS,
    "names without headings": HEADLESS.reset_index().set_axis(range(4), axis=1),
    "matrix": MATRIX,
    "nullable matrix": MATRIX.astype("Int64"),
    "pivot table": PAIRS.pivot_table(index="student", columns="room"),
    "transposed": MATRIX.T,
    "cell": pd.DataFrame({"Name": list(LISTS), "Ranking": map("; ".join, LISTS.values())}),
    "lists": pd.DataFrame({"who": list(LISTS), "what": list(LISTS.values())}),
    "series": pd.Series(LISTS),
}


@pytest.mark.parametrize("layout", FRAMES)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_frame_in_any_layout(layout):
    assert popmatch.read(FRAMES[layout]).rankings() == LISTS


@pytest.mark.parametrize("frame", [CHOICES, MATRIX], ids=["choices", "matrix"])
@pytest.mark.parametrize("numbers", [[0, 1, 2], [107, 105, 311]])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_an_index_of_numbers_names_the_agents_where_no_column_does(frame, numbers):
    rankings = popmatch.read(frame.set_axis(numbers)).rankings()
    assert rankings == dict(zip(map(str, numbers), LISTS.values(), strict=True))


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_square_of_ranks_keeps_its_first_column():
    frame = pd.DataFrame([[1, 2, 3], [2, 3, 1], [3, 1, 2]], columns=["x", "y", "z"])
    assert popmatch.read(frame).rankings() == {"0": [*"xyz"], "1": [*"zxy"], "2": [*"yzx"]}


@needs_shared
@pytest.mark.parametrize(
    "name", ["choices", "form-export", "form-grid", "long", "rank-matrix", "ranking-cell"]
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_frames_read_as_their_files_do(name):
    path, seats = (DATA / "sheets" / f"{stem}.csv" for stem in (name, "capacities"))
    expected = popmatch.read(path, capacities=seats)
    table = pd.read_csv(seats)
    for capacities in (table, table.set_index("Project")["Places"], str(seats)):
        assert popmatch.read(pd.read_csv(path), capacities=capacities) == expected


def test_a_warning_names_the_callers_line(tmp_path):
    path = tmp_path / "lists.txt"
    path.write_text("a1: h1\na2: H1\n")
    for source in (path, io.StringIO(path.read_text())):
        with pytest.warns(UserWarning, match="were joined") as caught:
            popmatch.solve(source)
        assert [warning.filename for warning in caught] == [__file__]


@needs_shared
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("00038-00000004.toc", {}),
        ("00009-00000001.soc", {}),
        ("00039-00000002.cat", {"categories": 2}),
    ],
)
def test_preflibtools_instances_read_as_their_files_do(name, options):
    path = DATA / "preflib" / name
    ballots = preflib.get_parsed_instance(str(path))
    assert popmatch.read(ballots, **options) == popmatch.read(path, **options)


def test_a_preflibtools_instance_that_was_built_in_memory():
    ballots = preflib.OrdinalInstance()
    ballots.append_order_list([((0,), (5, 7)), ((7,),), ((0,), (5, 7))])
    rankings = list(popmatch.read(ballots).rankings().values())
    first, tie = rankings[0]
    assert (first, sorted(tie)) == ("Alternative 0", ["Alternative 5", "Alternative 7"])
    assert rankings[1:] == [rankings[0], ["Alternative 7"]]
    with pytest.raises(InputError, match="ordinal or categorical"):
        popmatch.count(preflib.MatchingInstance())


def test_a_graph_of_agents_and_houses():
    graph = nx.from_pandas_edgelist(PAIRS, "student", "room", "rank", nx.DiGraph)
    graph.nodes["loft"]["capacity"] = 2
    assert popmatch.read(graph) == Instance(LISTS, {"loft": 2, "attic": 1, "cellar": 1})
    assert popmatch.count(nx.complete_bipartite_graph(2, 4)).count == "12"
    with pytest.raises(InputError, match=r"bipartite=0.*construct\(graph\)"):
        popmatch.count(nx.cycle_graph(4))
    graph.add_edge("s3", "loft", weight=2)
    with pytest.raises(InputError, match="'s3' and 'loft' needs a number as its attribute rank"):
        popmatch.count(graph)


def test_experiments_take_objects_too():
    assert [row.agents for row in popmatch.experiment([LISTS, PAIRS]).rows] == [3, 3]


def test_an_experiment_reads_objects_with_its_options():
    text = "Name,Art,Law\nAnn,2,1\nBo,2,1\nCy,,1\n"
    sources = [io.StringIO(text), text.encode(), pd.read_csv(io.StringIO(text))]
    rows = popmatch.experiment(sources, measure="profile", numbers="scores").rows
    assert [(row.profile, row.warnings, row.error) for row in rows] == [((2,), None, None)] * 3
    swept = popmatch.experiment(PAIRS, capacity=[1], capacities={"loft": 2}, measure="profile")
    assert swept.rows[0].profile == (3,)


def test_none_of_these_packages_is_imported_unasked():
    code = """
import sys, popmatch
result = popmatch.solve({1: [1, 2]})
result._repr_html_(), popmatch.construct([(1, 2)])
print({"pandas", "networkx", "preflibtools"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_a_matching_may_be_a_result_or_a_file(tmp_path):
    crowded = Instance({agent: ["x", "y", "z"] for agent in "abc"})
    solution, path = popmatch.solve(crowded), tmp_path / "ours.csv"
    path.write_text("A,X\nB,Y\nC,Z\n")
    greedy = popmatch.allocate(crowded, "greedy")
    for given in (
        solution,
        solution.fallback,
        greedy,
        path,
        str(path),
        io.StringIO("a: x\nb: y\nc: z"),
    ):
        assert popmatch.check(matching=given, instance=crowded).margin == 1
    assert popmatch.check(LISTS, popmatch.solve(LISTS)).popular
    with pytest.raises(popmatch.MatchingError, match="holds no matching"):
        popmatch.check(crowded, popmatch.solve(crowded, fallback=False))
    assert popmatch.check(crowded, popmatch.to_workbook(crowded, solution.to_frame())).margin == 1


def test_a_draw_is_repeated_from_the_path_of_its_workbook(tmp_path):
    drawn, path = popmatch.sample(LISTS, seed=4, lottery="mixed"), tmp_path / "drawn.xlsx"
    path.write_bytes(popmatch.to_workbook(LISTS, drawn))
    assert popmatch.sample(LISTS, seed=4, odds=path) == drawn


def test_an_error_in_a_dict_names_no_line():
    with pytest.raises(ReadError, match=r"^house 'attic' is missing") as caught:
        popmatch.read(LISTS, capacities={"loft": 1, "cellar": 1})
    assert caught.value.line is None
    with pytest.raises(ReadError, match="row 3"):
        popmatch.read(LISTS, capacities=io.StringIO("House,Seats\nloft,1\nattic,many\ncellar,1"))


AWKWARD = {"s1": ["Optics, advanced", "Law; tort"], "s2": ["Lab (north)"], "s3": ["A > B", "x"]}
AWKWARD_PAIRS = pd.Series(AWKWARD).explode().rename_axis("student").reset_index(name="project")


@pytest.mark.parametrize("dtype", ["str", "string", "object", "category"])
def test_lists_from_groupby_keep_their_names_whole(dtype):
    grouped = AWKWARD_PAIRS.astype({"project": dtype}).groupby("student").project.unique()
    for table in (grouped, grouped.reset_index(), grouped.to_frame(), grouped.map(np.array)):
        assert popmatch.read(table).rankings() == AWKWARD


def test_lists_of_a_groups_houses_keep_their_names_whole():
    houses = ["Optics, advanced", "Law; tort"]
    groups = pd.DataFrame({"Group": ["g", "h"], "Capacity": [1, 2], "Houses": [houses, ["x"]]})
    assert popmatch.read(AWKWARD, groups=groups).named_rules()["groups"] == {
        "g": {"capacity": 1, "houses": houses},
        "h": {"capacity": 2, "houses": ["x"]},
    }


def test_lists_beside_other_columns_keep_their_names_whole():
    frame = pd.DataFrame({"Name": list(AWKWARD), "Year": [1, 3, 2], "Ranking": AWKWARD.values()})
    instance = popmatch.read(frame, priority="Year", priority_first="high")
    assert instance.rankings() == AWKWARD
    assert instance.named_rules()["weights"] == {"s2": 3, "s3": 2}


@pytest.mark.parametrize("numbered", [False, True])
@pytest.mark.parametrize("layout", ["choices by index", "choices without headings", "matrix"])
def test_a_frames_options_give_its_reading_again(layout, numbered):
    frame = FRAMES[layout].reset_index(drop=True) if numbered else FRAMES[layout]
    reading = popmatch.load(frame, place="most", weights={frame.index[0]: 2})
    assert reading.instance.rules == ("place", "weights")
    assert popmatch.load(frame, **reading.options).instance == reading.instance


def test_a_gap_among_weights_is_the_usual_weight():
    weights = pd.Series({"s1": None, "s2": 3})
    assert popmatch.read(LISTS, weights=weights).named_rules() == {"weights": {"s2": 3}}


def test_the_index_is_read_when_asked_for():
    frame = pd.DataFrame({"1st": ["x", "y"], "2nd": ["y", "x"]}, index=["Ann", "Bo"])
    assert popmatch.load(frame, index=True).instance.agents == ("Ann", "Bo")
    assert "Ann" not in popmatch.load(frame, index=False).instance.agents
    assert popmatch.experiment(frame, index=True).rows[0].agents == 2


def test_a_gap_among_lists_is_an_empty_list():
    frame = pd.DataFrame({"who": [1, 2, 3], "what": [[7.0, np.nan], None, [{8, 7}]]})
    assert popmatch.read(frame).rankings() == {"1": ["7"], "2": [], "3": [["7", "8"]]}


def test_a_repeated_index_is_never_settled_in_silence():
    with pytest.raises(InputError, match=r"'s1' is twice in the index.*'loft' and with 'attic'"):
        popmatch.check(LISTS, pd.Series(["loft", "attic"], index=["s1", "s1"]))
    seats = pd.Series([1, 1, 1, 2], index=["loft", "attic", "cellar", "loft"])
    with pytest.raises(InputError, match="'loft' is twice in the index"):
        popmatch.read(LISTS, capacities=seats)
    assert popmatch.read(LISTS, capacities=seats.clip(2)).capacities == (2, 2, 2)
    with pytest.raises(InputError, match="'s1' appears twice"):
        popmatch.read(pd.Series([["loft"], ["attic"]], index=["s1", "s1"]))
    with pytest.raises(InputError, match="several rows for one agent"):
        popmatch.read(PAIRS.set_index("student").room)


def test_a_marked_agent_with_no_arcs_stays_an_agent():
    graph = nx.DiGraph([("s1", "loft")])
    graph.add_node("s2", bipartite=0)
    graph.add_node("attic")
    assert popmatch.read(graph) == Instance({"s1": ["loft"], "s2": []}, ["loft", "attic"])


def test_a_graph_from_a_biadjacency_matrix():
    sparse = pytest.importorskip("scipy.sparse")

    def lists(matrix, **options):
        graph = nx.bipartite.from_biadjacency_matrix(sparse.csr_array(matrix))
        return popmatch.read(graph, **options).rankings()

    assert lists([[1, 1], [0, 1]]) == {"0": [["2", "3"]], "1": ["3"]}
    with pytest.warns(UserWarning, match="read as ranks"):
        assert lists([[2, 1], [0, 1]]) == {"0": ["3", "2"], "1": ["3"]}
    assert lists([[2, 1], [0, 1]], numbers="scores") == {"0": ["2", "3"], "1": ["3"]}
    with pytest.raises(ReadError, match='numbers to "scores" or "costs"'):
        lists([[0.9, 0.2], [0, 5]])
    assert lists([[0.9, 0.2], [0, 5]], numbers="costs") == {"0": ["3", "2"], "1": ["3"]}


def test_a_series_serves_wherever_a_matching_does():
    matching = pd.Series({"s1": "loft", "s2": None})
    assert popmatch.dumps_result(matching) == "agent,house\ns1,loft\ns2,\n"
    edges = [("u", "v")]
    popular = pd.Series(popmatch.to_popular_matching(edges, edges))
    assert popmatch.to_graph_matching(edges, popular) == edges
