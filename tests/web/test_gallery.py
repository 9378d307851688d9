import hashlib

import pytest

import popmatch
from popmatch_web.gallery import EXAMPLES


def test_each_example_shows_what_it_says():
    instances = {key: example.instance for key, example in EXAMPLES.items()}
    assert int(popmatch.count(instances["clubs"])) > 1
    assert int(popmatch.count(instances["none-popular"])) == 0
    assert instances["ties"].variant == "HAT"
    assert instances["capacities"].variant == "CHA"
    moves = popmatch.switch(instances["path-and-cycle"])
    assert (len(moves.paths), len(moves.cycles)) == (1, 1)
    assert int(popmatch.count(instances["grid"])) == 131
    with pytest.raises(popmatch.CostError):
        popmatch.count(instances["too-large"], "exact")


@pytest.mark.parametrize(
    ("key", "digest"),
    [
        ("clubs", "7d1c0009ba54"),
        ("none-popular", "d198e906ab28"),
        ("ties", "9396862093cd"),
        ("capacities", "e9ae21256116"),
        ("supervisors", "5ee84529ed31"),
        ("left-out", "43b7712a77b6"),
        ("path-and-cycle", "1f2234434019"),
        ("grid", "e3166d8c2119"),
        ("too-large", "82bb55490e4f"),
    ],
)
def test_a_key_in_an_old_link_keeps_its_instance(key, digest):
    instance = EXAMPLES[key].instance
    content = repr((instance.rankings(), instance.houses, instance.capacities))
    content += repr(instance.named_rules()) if instance.rules else ""
    assert hashlib.sha256(content.encode()).hexdigest()[:12] == digest
