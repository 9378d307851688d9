import io
import re
import tracemalloc
import zipfile
from pathlib import Path

import pytest

import popmatch
from popmatch import LIMITS

HEADER = "# NUMBER ALTERNATIVES: 100\n"
COMPLETE = ",".join(map(str, range(1, 101)))


@pytest.mark.parametrize(
    ("text", "measure"),
    [
        (f"{HEADER}{10**12}: 1,2\n", "agents"),
        (f"{HEADER}{LIMITS.agents}: {COMPLETE}\n", "list entries"),
        (f"# NUMBER ALTERNATIVES: {10**12}\n1: 1\n", "houses"),
        (f"2\n1,x\n2,y\n{10**12},{10**12},1\n{10**12},1,2\n", "agents"),
        (f"{10**12} 2\n1: 1\n", "agents"),
        ("[" * 100_000, "nested brackets"),
        ('{"agents": {"a": ' + '{"a": ' * 20, "nested brackets"),
        (f"houses: h = {10**19}", "places"),
        ("Name,Choice\n" + "x," * 20_000, "columns"),
        ("x," * 16_000 + "\n" + "y,z\n" * 2000, "cells"),
    ],
    ids=lambda value: value[:20],
)
def test_small_files_that_describe_huge_instances_are_refused_without_the_memory(text, measure):
    tracemalloc.start()
    try:
        with pytest.raises(popmatch.LimitError, match=f"too many .*{measure}.*the limit is"):
            popmatch.load(text)
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()


def test_a_large_file_is_refused_by_its_size(tmp_path):
    path = tmp_path / "large"
    with path.open("wb") as file:
        file.truncate(LIMITS.file_bytes + 1)
    with pytest.raises(popmatch.LimitError, match="large: too many bytes"):
        popmatch.read(path)


def test_a_workbook_is_refused_by_its_unpacked_size():
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:  # noqa: SIM117
        with archive.open("xl/workbook.xml", "w") as part:
            for _ in range(LIMITS.unpacked_bytes // 10**6 + 1):
                part.write(bytes(10**6))
    with pytest.raises(popmatch.LimitError, match="once unpacked"):
        popmatch.load(data.getvalue())


def test_a_hundred_thousand_agents_and_a_billion_places():
    instance = popmatch.load(f"{HEADER}100000: 1,2\n", capacity=10**9).instance
    assert (len(instance.agents), instance.capacities[0]) == (100_000, 10**9)


def test_the_docs_state_every_limit():
    page = (Path(__file__).parents[3] / "docs/reference/formats.md").read_text(encoding="utf-8")
    stated = re.findall(r"(?m)^\| `(\w+)` \|.*\| ([\d,]+) \|$", page)
    assert dict(stated) == {name: f"{value:,}" for name, value in vars(LIMITS).items()}
