"""What programs written against the first release rely on. Add to these tables, but never change
or remove a line. An indented line continues the one above."""

import builtins
import inspect
import pickle
import re
from dataclasses import field, make_dataclass
from operator import attrgetter
from pathlib import Path

import pytest

import popmatch
from popmatch import wording
from tests.support.command import run

SIGNATURES = """
Budget: epsilon, delta, log10_steps_needed, steps_used, met, source
ComponentCount: agents, houses, method, exact, log10
Count: variant, method, exact, count, log10, interval, guarantee, samples, seed, seconds,
    complete=True, warnings=(), components=(), budget=None, phases=()
Edge: agent, source, target, weight
Explanation: first_choices, first_matching, agent_labels, house_labels, second_choices, allowed,
    must_fill, components
Fallback: matching, profile, margin, popular=False
Instance: agents, houses=None, *, capacity=None
Instance.from_indices: agents, houses, capacities, preferences
Instance.house_name: self, house
Instance.rank: self, agent, house
Instance.name_matching: self, assignment
Instance.index_matching: self, matching
Listing: matchings, complete
Lottery: matchings, uniform, seed, warnings=()
Obstacle: agents, houses, seats, message
Odds: odds, exact, samples=None, seed=None, warnings=()
PerfectMatchingGraph: left, right, neighbours, dummies
Phase: activity, log10
Progress: stage, fraction=None, partial=None, phases=()
ReadError: reason, line=None, *, unit='line', option=None, choices=()
Reading: instance, format, warnings, categories=(), sheet=None
SheetReading: layout, sheet, sheets, capacities_sheet, header_row, headings, agent_columns, columns,
    preview
Solution: matching, profile, obstacle, fallback, optimize
Switch: kind, edges
Switching: matching, edges, unsaturation, paths, cycles, complete, target
SwitchingGraph: instance, matching
SwitchingGraph.paths: self, agents=None
SwitchingGraph.cycles: self, agents=None
SwitchingGraph.random_switch: self, seed=None
SwitchingGraph.reduction: self, target
SwitchingGraph.fault: self, switches
SwitchingGraph.move: self, switches
Verdict: popular, margin, rival, votes
Vertex: kind, name
Vote: agent, house, rival_house, prefers
Written: text, warnings
check: instance, matching
check_steps: instance, matching
construct: edges
convert: path, to='json', **options
count: instance, method='auto', *, samples=None, epsilon=None, delta=None, time_limit=None,
    seed=None, jobs=1, memory=512
count_graph_matchings: edges
count_steps: instance, method='auto', *, samples=None, epsilon=None, delta=None, time_limit=None,
    seed=None, jobs=1, memory=512
default_samples: instance, method
dumps: instance, format='json'
dumps_result: result, format='csv', *, number=None
explain: instance
finish: steps, watch=None
generate: agents, houses, *, length=None, ties=0.0, capacity=1, skew=0.0, seed=None
grid_edges: k
iter_matchings: instance
list_matchings: instance, limit=None
load: source, *, name=None, **options
load_graph: source, *, name=None
load_matching: source, instance=None, *, name=None
odds: instance, *, samples=None, seed=None, memory=512
odds_steps: instance, *, samples=None, seed=None, memory=512
perfect_matching_graph: instance
projected_seconds: instance, method, samples=None
rank_profile: instance, matching
read: path, **options
read_graph: path
read_matching: path, instance=None
sample: instance, n=1, *, seed=None, memory=512
sample_steps: instance, n=1, *, seed=None, memory=512
solve: instance, optimize='size', *, fallback=True
solve_steps: instance, optimize='size', *, fallback=True
switch: instance, start=None, target=None, *, limit=100
to_graph_matching: edges, matching
to_popular_matching: edges, chosen
to_svg: instance, graph='matching', *, matching=None
BipartitePicture: left, right, width, height
BipartitePicture.fitted: name, width
BipartitePicture.house_order: instance, agents
BipartitePicture.lay_out: left, right, *, box, gap
BipartitePicture.line: self, left, right
Cell: parameters, trials, popular, popular_share, interval, failed, log10, estimated, size, profile,
    margin
Cell.describe: self, measure
Cell.mean: self, measure
Chance: seed
Chance.choice: self, items
Chance.getrandbits: self, bits
Chance.randrange: self, stop
Chance.shuffle: self, items
Compared: name, matching, placed, profile, margin, popular, seed=None
Comparison: methods, votes, seed, least_margin_proven
ComponentCount: agents, houses, method, exact, log10, lower_bound=False
Count: variant, method, exact, count, log10, interval, guarantee, samples, seed, seconds,
    complete=True, warnings=(), components=(), budget=None, phases=(), lower_bound=False
Experiment: cells, rows, seed, measures, optimize, on_files, planned, resumed=0
Experiment.records: self, trials=None
Experiment.to_csv: self, trials=None
Explanation: first_choices, first_matching, agent_labels, house_labels, second_choices, allowed,
    must_fill, components, group_labels=FACTORY, must_fill_groups=(), fixed=FACTORY
Group: name, capacity, houses
Instance: agents, houses=None, *, capacity=None, groups=None, minimums=None, fixed=None
Instance.from_indices: agents, houses, capacities, preferences, groups=(), minimums=(), fixed=()
Instance.ignoring: self, *kinds
Instance.index_pair: self, agent, house
Instance.replace: self, **changes
Instance.with_extra_seats: self, houses, groups=None
Instance.with_fixed: self, assignment
Instance.with_rules: self, **rules
Lottery: matchings, uniform, seed, warnings=(), lottery='uniform', margin=None, odds=None
MatchingSpace: matchings, sizes, costs, points, links
MatchingSpace.steps: instance, limit=400
Mean: mean, interval, trials
MinimumsError: message, shortfalls=()
Obstacle: agents, houses, seats, message, groups=()
Odds: odds, exact, samples=None, seed=None, warnings=(), lottery='uniform', margin=None, errors=None
OddsVerdict: popular, margin, rival
Reading: instance, format, warnings, categories=(), sheet=None, notes=(), seats_given=True
Remedy: options, example, doubts=()
RuleError: message, rule=None
SheetReading: layout, sheet, sheets, capacities_sheet, header_row, headings, agent_columns, columns,
    preview, rule_columns=(), left_out=(), words=(), scale=(), numbers=None
Shortfall: houses, needed, available, agents, group=None
Solution: matching, profile, obstacle, fallback, optimize, extra_seats=None, extra_group_seats=None,
    extra_seats_fewest=None, placed=None, most_placed=None
Switching: matching, edges, unsaturation, paths, cycles, complete, target, graph=None
SwitchingGraph.switch_through: self, edge
SwitchingPicture.showing: self, graph
SwitchingPicture.steps: graph, *, everyone=None, narrow=False
Trial: parameters, trial, seed, file=None, agents=None, houses=None, popular=None, count=None,
    log10=None, exact=None, size=None, profile=None, margin=None, warnings=None, error=None
Written: text, warnings, suffix=''
allocate: instance, method, *, seed=None
allocate_steps: instance, method, *, seed=None
compare: instance, *, seed=None
compare_steps: instance, *, seed=None
dumps: instance, format='json', *, name='instance', synthetic=False
experiment: files=None, *, agents=None, houses=None, ratio=None, length=None, ties=None,
    capacity=None, skew=None, trials=None, measure=(), optimize='size', time_limit=60.0, seed=None,
    output=None, jobs=None, executor=None, scheduler=None, **reading
experiment_steps: files=None, *, agents=None, houses=None, ratio=None, length=None, ties=None,
    capacity=None, skew=None, trials=None, measure=(), optimize='size', time_limit=60.0, seed=None,
    output=None, jobs=None, executor=None, scheduler=None, **reading
forecast_steps: instance, method, samples=None
load_matching_or_odds: source, instance=None, *, name=None
load_odds: source, instance=None, *, name=None
odds: instance, *, samples=None, seed=None, memory=512, lottery='uniform'
odds_steps: instance, *, samples=None, seed=None, memory=512, lottery='uniform'
read_odds: path, instance=None
sample: instance, n=1, *, seed=None, memory=512, lottery='uniform', odds=None
sample_steps: instance, n=1, *, seed=None, memory=512, lottery='uniform', odds=None
shortfall_steps: instance
to_svg: instance, graph='matching', *, matching=None, everyone=None
to_workbook: instance, result
write_scale: scale
"""
MEMBERS = """
Count: to_dict
Explanation: to_dict
Instance: has_ties has_capacities variant rankings
Listing: to_dict
Lottery: to_dict
Odds: to_dict
PerfectMatchingGraph: to_dict to_networkx
SheetReading: describe
Solution: to_dict
Switch: agents
Switching: to_dict
SwitchingGraph: instance matching edges unsaturation components to_networkx
Verdict: to_dict
Cell: labels
Chance: random
Compared: to_dict to_frame
Comparison: to_dict to_frame
Count: to_dict to_frame
Experiment: columns complete to_dict to_frame
Explanation: to_dict to_frame
Fallback: to_frame
Instance: has_capacities has_ties named_rules rankings remainder rules to_frame variant
Listing: to_dict to_frame
Lottery: to_dict to_frame
MatchingSpace: to_frame
Obstacle: to_frame
Odds: to_dict to_frame
OddsVerdict: to_dict to_frame
PerfectMatchingGraph: to_dict to_frame to_networkx
ReadError: problem
Reading: to_frame
SheetReading: describe
Shortfall: describe
Solution: to_dict to_frame
Switch: agents reversed
Switching: to_dict to_frame
SwitchingGraph: components edges to_frame to_networkx unsaturation
SwitchingPicture: everyone still to_svg
Trial: instance
Verdict: to_dict to_frame
"""
FLAGS = """
count solve check list sample odds switch explain draw convert: --json -o --output -q --quiet
    --capacity --capacities --categories --format --encoding --duplicate-agents --duplicate-houses
    --layout --sheet --capacities-sheet --header-row --agent-columns --columns --numbers --delimiter
    --separator
count: --method --samples --epsilon --delta --time-limit --jobs --memory --seed
solve: --optimize --no-fallback --csv
list: --limit --csv
sample: -n --memory --seed --csv
odds: --samples --memory --seed --csv
switch: --from --to --limit
explain: --perfect
draw: --graph --matching
convert: --to
generate: --agents --houses --length --capacity --ties --skew --seed --to --json -o --output -q
    --quiet
construct: --to --json -o --output -q --quiet
serve: --port
count solve check list sample odds switch explain draw convert: --capacity-column --groups --fixed
    --ignore --unranked --last-row --scale --where
sample: --lottery --odds
odds: --lottery
draw: --everyone
compare: --method --seed --json --csv -o --output -q --quiet --capacity --capacities
    --capacity-column --groups --fixed --ignore --unranked --categories --format --encoding
    --duplicate-agents --duplicate-houses --layout --sheet --capacities-sheet --header-row
    --last-row --agent-columns --columns --numbers --scale --where --delimiter --separator
experiment: --trials --measure --optimize --time-limit --jobs --scheduler --seed --json --csv -o
    --output -q --quiet --agents --houses --ratio --length --capacity --ties --skew --capacities
    --capacity-column --groups --fixed --ignore --unranked --categories --format --encoding
    --duplicate-agents --duplicate-houses --layout --sheet --capacities-sheet --header-row
    --last-row --agent-columns --columns --numbers --scale --where --delimiter --separator
"""
KEYS = """
count some.txt --method fpras --samples 50: variant method exact count log10 interval guarantee
    samples seed seconds complete warnings components.agents components.houses components.method
    components.exact components.log10 budget.epsilon budget.delta budget.log10_steps_needed
    budget.steps_used budget.met budget.source phases.activity phases.log10
solve none.txt: matching profile obstacle.agents obstacle.houses obstacle.seats obstacle.message
    fallback.matching fallback.profile fallback.margin fallback.popular optimize
check some.txt one.txt: popular margin rival votes.agent votes.house votes.rival_house votes.prefers
list some.txt: matchings complete
sample some.txt: matchings uniform seed warnings
odds some.txt: odds exact samples seed warnings
switch some.txt: matching edges.agent edges.source edges.target edges.weight unsaturation paths
    cycles.kind cycles.edges.agent cycles.edges.source cycles.edges.target cycles.edges.weight
    complete target
explain some.txt: first_choices first_matching agent_labels house_labels second_choices allowed
    must_fill components
explain some.txt --perfect: left.kind left.name right.kind right.name neighbours dummies
draw some.txt: svg
convert some.txt: format houses agents
count some.txt: budget complete components components.agents components.exact components.houses
    components.log10 components.lower_bound components.method count exact guarantee interval log10
    lower_bound method phases samples seconds seed variant warnings
solve none.txt: extra_group_seats extra_seats extra_seats_fewest fallback fallback.margin
    fallback.matching fallback.popular fallback.profile matching most_placed obstacle
    obstacle.agents obstacle.houses obstacle.message obstacle.seats optimize placed profile
check some.txt odds.csv: margin popular rival
compare none.txt: least_margin_proven methods methods.margin methods.matching methods.name
    methods.placed methods.popular methods.profile methods.seed seed votes
compare some.txt --method greedy: margin matching name placed popular profile seed
sample some.txt --lottery mixed: lottery margin matchings odds seed uniform warnings
odds some.txt --lottery mixed: errors exact lottery margin odds samples seed warnings
odds some.txt: errors exact lottery margin odds samples seed warnings
explain rules.json --ignore minimums: agent_labels allowed components first_choices first_matching
    fixed group_labels group_labels.g1 house_labels must_fill must_fill_groups second_choices
convert rules.json: agents fixed format groups groups.g1 groups.g1.capacity groups.g1.houses houses
    minimums
generate --agents 2 --houses 2: agents format houses
construct edges.txt: agents format houses
experiment --agents 3 --houses 4 --trials 2 --measure all --seed 1: cells cells.agents
    cells.capacity cells.estimated cells.failed cells.houses cells.interval cells.length cells.log10
    cells.log10.interval cells.log10.mean cells.log10.trials cells.margin cells.margin.interval
    cells.margin.mean cells.margin.trials cells.popular cells.popular_share cells.profile cells.size
    cells.size.interval cells.size.mean cells.size.trials cells.skew cells.ties cells.trials
    complete rows rows.agents rows.capacity rows.count rows.error rows.exact rows.experiment_seed
    rows.houses rows.length rows.log10 rows.margin rows.optimize rows.popular rows.profile rows.seed
    rows.size rows.skew rows.ties rows.trial seed
experiment some.txt --measure all: cells cells.estimated cells.failed cells.interval cells.log10
    cells.log10.interval cells.log10.mean cells.log10.trials cells.margin cells.margin.interval
    cells.margin.mean cells.margin.trials cells.popular cells.popular_share cells.profile cells.size
    cells.size.interval cells.size.mean cells.size.trials cells.trials complete rows rows.agents
    rows.count rows.error rows.exact rows.experiment_seed rows.file rows.houses rows.log10
    rows.margin rows.optimize rows.popular rows.profile rows.seed rows.size rows.trial rows.warnings
    seed
"""
COLUMNS = """
solve some.txt --csv: agent,house
solve none.txt --csv: agent,house,popular
list some.txt --csv: matching,agent,house
sample some.txt --csv: matching,agent,house,uniform,seed
odds some.txt --csv: agent,house,probability,exact
convert some.txt --to csv: agent,house,rank,capacity
compare some.txt --csv: method,agent,house,popular,margin,seed
compare some.txt --method greedy --csv: agent,house,popular,method,margin
sample some.txt --lottery mixed --csv: matching,agent,house,seed,lottery,margin
odds some.txt --lottery mixed --csv: agent,house,probability,exact,lottery,margin
convert rules.json --to csv: agent,house,rank,capacity,group,group capacity,minimum,fixed
"""
EXPERIMENT_COLUMNS = """
--agents 3 --houses 4 --trials 2: agents houses length ties capacity skew trial seed popular count
    log10 exact size profile margin error optimize experiment_seed
some.txt: file agents houses trial seed popular count log10 exact size profile margin warnings error
    optimize experiment_seed
"""
NAMES = """
COMPARED GRAPHS LAYOUTS LIMITS LOTTERIES MEASURES METHODS OBJECTIVES RULES UNMATCHED VERSION
BipartitePicture Budget Cell Chance Compared Comparison ComponentCount CostError Count Edge
Experiment Explanation Fallback Group InputError Instance LimitError Listing Lottery Matching
MatchingError MatchingSpace Mean MethodError MinimumsError MissingReaderError Objective Obstacle
Odds OddsVerdict PerfectMatchingGraph Phase PopmatchError Progress ReadError ReadOptions Reading
Remedy Rule RuleError SheetReading Shortfall Solution Steps Switch Switching SwitchingGraph
SwitchingPicture Trial Verdict Vertex Vote WorkerError Written allocate allocate_steps check
check_steps compare compare_steps construct convert count count_graph_matchings count_steps
default_samples dumps dumps_result experiment experiment_steps explain finish forecast_steps
generate grid_edges iter_matchings list_matchings load load_graph load_matching
load_matching_or_odds load_odds odds odds_steps perfect_matching_graph projected_seconds
rank_profile read read_graph read_matching read_odds sample sample_steps shortfall_steps solve
solve_steps switch to_graph_matching to_popular_matching to_svg to_workbook write_scale
"""
CHOICES = """
COMPARED: popular low-margin rank-maximal greedy generous min-cost serial-dictatorship
GRAPHS: matching first-choice perfect switching
LAYOUTS: choices matrix transposed cell pairs ticks vertical
LOTTERIES: uniform mixed
MEASURES: count size profile margin
METHODS: auto exact fpras estimate
OBJECTIVES: size rank-maximal fair min-cost balanced
RULES: groups minimums fixed
"""
READ_OPTIONS = """
capacity capacities categories format encoding duplicate_agents duplicate_houses layout sheet
capacities_sheet header_row agent_columns columns numbers delimiter separator scale where unranked
groups fixed ignore last_row capacity_column
"""
BASES = """
CostError MissingReaderError InputError MethodError WorkerError: PopmatchError
LimitError MatchingError MinimumsError ReadError: InputError
RuleError: MethodError
InputError MethodError: ValueError
WorkerError: RuntimeError
"""
LIMITS = """
file_bytes unpacked_bytes agents houses entries lines cells columns nesting capacity drawn_edges
"""
WORDING = """
READABLE_DIGITS plural ordinal shorten power_of_ten magnitude whole digits scientific percent
duration roughly shown some
"""
_MADE = make_dataclass("Made", [("items", dict, field(default_factory=dict))])
FACTORY = inspect.signature(_MADE).parameters["items"].default
"""What a signature shows as the default of a field that has a factory."""


def entries(table):
    return [line.split(": ") for line in table.replace("\n    ", " ").strip().splitlines()]


def keys(data, above=""):
    if isinstance(data, list):
        return {key for item in data for key in keys(item, above)}
    inner = data.items() if isinstance(data, dict) else ()
    return {key for name, item in inner for key in (above + name, *keys(item, f"{above}{name}."))}


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("some.txt").write_text("a1: h1, h2\na2: h1, h2\n")
    Path("none.txt").write_text("a1: h1, h2, h3\na2: h1, h2, h3\na3: h1, h2, h3\n")
    Path("one.txt").write_text("a1: h2\n")
    Path("odds.csv").write_text("agent,house,probability\na1,h2,1\n")
    Path("edges.txt").write_text("u v\n")
    Path("rules.json").write_text(
        '{"format": "popmatch/2", "houses": {"h1": 1, "h2": 1, "h3": 1}, '
        '"agents": {"a1": ["h1", "h2"], "a2": ["h1", "h2"], "a3": []}, '
        '"groups": {"g1": {"capacity": 2, "houses": ["h1", "h2"]}}, '
        '"minimums": {"h1": 1}, "fixed": {"a3": "h3"}}'
    )


def test_parameters_and_fields_keep_their_names_places_and_defaults():
    for name, text in entries(SIGNATURES):
        released = inspect.signature(eval(f"lambda {text}: None")).parameters
        present = dict(inspect.signature(attrgetter(name)(popmatch)).parameters)
        order = list(present)
        for place, old in enumerate(released.values()):
            new = present.pop(old.name)
            assert (new.kind, new.default) == (old.kind, old.default), (name, old)
            assert old.kind != old.POSITIONAL_OR_KEYWORD or order[place] == old.name, (name, old)
        for added in present.values():
            assert added.default is not added.empty or added.kind == added.VAR_KEYWORD, name


def test_classes_keep_their_members():
    for name, members in entries(MEMBERS):
        assert set(members.split()) <= set(dir(getattr(popmatch, name)))


def test_commands_keep_their_flags():
    for commands, flags in entries(FLAGS):
        for command in commands.split():
            offered = re.findall(r"(?m)(?:^  |, )(--?[a-z-]+)", run(command, "--help").out)
            assert set(flags.split()) <= set(offered), command


def test_json_keeps_its_keys(files):
    for command, promised in entries(KEYS):
        assert set(promised.split()) <= keys(run(*command.split(), "--json").json()), command


def test_csv_keeps_its_columns(files):
    for command, headings in entries(COLUMNS):
        assert run(*command.split()).out.splitlines()[0] == headings


def test_results_equal_those_built_from_the_released_fields():
    instance, matching = popmatch.Instance({"a": ["x"]}), {"a": "x"}
    assert popmatch.odds(instance) == popmatch.Odds({"a": [("x", 1.0)]}, True)
    assert popmatch.sample(instance, seed=1) == popmatch.Lottery([matching], "exact", 1)
    assert popmatch.check(instance, matching) == popmatch.Verdict(True, 0, None, ())
    assert popmatch.list_matchings(instance) == popmatch.Listing([matching], True)
    assert {pickle.loads(pickle.dumps(instance))} == {instance}


def test_names_stay_public():
    assert set(NAMES.split()) <= set(popmatch.__all__)
    assert set(READ_OPTIONS.split()) <= popmatch.ReadOptions.__optional_keys__
    assert set(LIMITS.split()) <= set(dir(popmatch.LIMITS))
    assert set(WORDING.split()) <= set(dir(wording))


def test_lists_of_choices_only_grow():
    for name, choices in entries(CHOICES):
        assert set(choices.split()) <= set(getattr(popmatch, name)), name


def test_errors_are_caught_as_before():
    for errors, base in entries(BASES):
        caught = getattr(popmatch, base, None) or getattr(builtins, base)
        assert all(issubclass(getattr(popmatch, error), caught) for error in errors.split()), base


def test_an_experiment_keeps_its_columns(files):
    for arguments, headings in entries(EXPERIMENT_COLUMNS):
        written = run("experiment", *arguments.split(), "--measure", "all", "--csv").out
        assert written.startswith(",".join(headings.split()))


def test_the_site_can_still_be_built():
    assert "DIR" in run("build", "--help").out
