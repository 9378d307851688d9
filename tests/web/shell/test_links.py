import base64
import random
import tracemalloc
import zlib
from dataclasses import replace
from pathlib import Path

import pytest

import popmatch
from popmatch import InputError, Instance, LimitError, PopmatchError
from popmatch_web.gallery import EXAMPLES
from popmatch_web.host import VIEWS, Work
from popmatch_web.shell.links import (
    apply_settings,
    example_work,
    parse,
    read_work,
    write_link,
    write_work,
)
from tests.support.voting import VARIANTS, tiny_instance

# Links and stored work like this exist in the world: never regenerate the files.
FROZEN = Path(__file__).with_name("work-1.txt").read_text("utf-8").strip()
FROZEN_RULES = Path(__file__).with_name("work-1-rules.txt").read_text("utf-8").strip()
FROZEN_PLACING = Path(__file__).with_name("work-1-placing.txt").read_text("utf-8").strip()


def test_version_1_still_opens_whole():
    instance = Instance(
        {"a1": ["h1", ["h2", "Café ☕"]], "<b>x</b>": ["h2"], "a3": []},
        {"h1": 1, "h2": 2, "Café ☕": 1, "spare": 10**9},
    )
    assert read_work(parse(FROZEN)) == Work(instance, "count", 2**70, "A & B #1")


def test_work_without_rules_is_written_as_version_1_wrote_it():
    def opened(text):
        settings, payload = text.split("data=1.")
        return settings, zlib.decompress(base64.urlsafe_b64decode(payload + "=="))

    # Compared once inflated, since builds of zlib differ in their bytes.
    assert opened(write_work(read_work(parse(FROZEN)))) == opened(FROZEN)


def test_rules_and_an_experiment_still_open_whole():
    instance = Instance(
        {"s1": ["h1", ["h2", "h3"]], "s2": ["h2"], "s3": []},
        {"h1": 1, "h2": 2, "h3": 1},
        groups={"Supervisor A": {"capacity": 2, "houses": ["h1", "h2"]}},
        minimums={"h2": 1},
        fixed={"s3": "h3"},
    )
    work = Work(instance, "matching", 5, "Rules", experiment="agents=10,20;ratio=1:2:0.5")
    assert read_work(parse(FROZEN_RULES)) == work == read_work(parse(write_work(work)))
    assert read_work(parse(write_link(work))) == replace(work, experiment="")


def test_placing_closing_and_titles_still_open_whole():
    instance = Instance(
        {"s1": ["h1", ["h2", "h3"]], "s2": ["h2"], "s3": []},
        {"h1": 1, "h2": 2, "h3": 0},
        minimums={"h2": 2},
        place="all",
        vetoes={"s3": ["h2"]},
        weights={"s2": 3},
    )
    titles = {"h1": "Optics & <lenses>", "h2": "Café ☕"}
    work = Work(instance, "matching", 5, "Placing", close_short=True, house_titles=titles)
    assert read_work(parse(FROZEN_PLACING)) == work == read_work(parse(write_link(work)))


@pytest.mark.parametrize("titles", [b"[1]", b'{"h1": 1}', b"{", b"\xff"])
def test_titles_that_are_no_titles_are_damage(titles):
    packed = "1." + base64.urlsafe_b64encode(zlib.compress(titles)).decode()
    with pytest.raises(InputError, match="damaged"):
        read_work(parse(FROZEN_PLACING) | {"house_titles": packed})


def test_an_experiments_link_leaves_the_instance_out():
    work = Work(Instance({"private": ["h1"]}), "experiments", 5, "private", experiment="ties")
    assert write_link(work) == "view=experiments&seed=5&experiment=ties"
    assert read_work(parse("experiment=ties")).view == "experiments"


@pytest.mark.parametrize("variant", VARIANTS)
def test_writing_then_reading_gives_the_same_work(variant):
    rng = random.Random(variant)
    for seed in range(50):
        title = "".join(rng.choices("a &#=+%?/\"'<é\n☕", k=rng.randrange(8)))
        work = Work(
            tiny_instance(seed, variant), rng.choice(VIEWS), rng.choice([None, 0, 9]), title
        )
        text = write_work(work)
        assert text.isascii() and not set(text) & set(" #\"'<>\n")
        assert read_work(parse(text)) == work


def test_odd_names_and_empty_instances_come_back_exactly():
    names = [" h1", "h1", "H1", "h1 ", "e\u0301", "\u00e9", "a\nb", "\x00", "null", "\ufeff1"]
    for instance in Instance(dict.fromkeys(names, names)), Instance({}), Instance({}, ["h1"]):
        assert read_work(parse(write_work(Work(instance)))) == Work(instance)


def test_a_link_cut_anywhere_in_its_data_is_refused():
    for end in range(FROZEN.index("data=") + 5, len(FROZEN)):
        with pytest.raises(InputError, match="cut short"):
            read_work(parse(FROZEN[:end]))


def test_a_changed_character_gives_our_error_or_the_same_work():
    rng = random.Random(1)
    for at in range(FROZEN.index("data=") + 5, len(FROZEN)):
        try:
            work = read_work(parse(FROZEN[:at] + rng.choice("A7_é%.") + FROZEN[at + 1 :]))
        except PopmatchError:
            continue
        assert work == read_work(parse(FROZEN))


def test_a_later_version_is_named_as_such():
    with pytest.raises(InputError, match="newer release"):
        read_work(parse(FROZEN.replace("data=1.", "data=2.")))


def test_unpacking_stops_at_the_limit(monkeypatch):
    monkeypatch.setattr(popmatch, "LIMITS", replace(popmatch.LIMITS, unpacked_bytes=100_000))
    data = "1." + base64.urlsafe_b64encode(zlib.compress(bytes(20_000_000))).decode()
    tracemalloc.start()
    with pytest.raises(LimitError, match="100,000 bytes"):
        read_work({"data": data})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2_000_000


def test_the_instance_in_a_link_wins_over_the_gallery():
    assert read_work(parse(write_work(example_work("ties")))) == example_work("ties")
    for key in "ties", "withdrawn":
        work = read_work(parse(FROZEN) | {"example": key})
        assert work.example is None and work.instance != EXAMPLES["ties"].instance


def test_an_instance_can_be_written_by_hand():
    work = read_work(parse("instance=a1:+h1,h2%0Aa2:+(h1,h2)&view=how"))
    assert work == Work(Instance({"a1": ["h1", "h2"], "a2": [["h1", "h2"]]}), "how")


@pytest.mark.parametrize("seed", ["-1", "1.5", "²", "9" * 5000])
def test_bad_settings_are_reported_and_ignored(seed):
    work = example_work("ties")
    same, problems = apply_settings(work, {"view": "plot", "seed": seed})
    assert same == work
    assert "'plot'" in problems[0] and "seed" in problems[1]
