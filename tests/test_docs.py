"""Run the examples in the README, the docs and the core's docstrings, and follow the links.

Each page runs from top to bottom in an empty folder. In a shown output, ``...`` matches anything.

- A ``pycon`` block is a doctest. A page has one namespace, which starts empty.
- In a ``console`` block, each ``$ popmatch`` line is run, with ``> FILE`` if given. The lines under
  it are its standard output, then its standard error; with no lines, it only has to succeed.
  ``$ cat FILE`` creates a missing file from the lines under it, and compares an existing one.
  Other commands, and ``popmatch serve`` and ``popmatch build``, are not run.
- A block with ``title="FILE"`` after its language creates that file.
"""

import doctest
import importlib
import math
import pkgutil
import re
import shlex
from pathlib import Path

import pytest

import popmatch
from tests.support.command import run

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
MODULES = ["popmatch", *(m.name for m in pkgutil.walk_packages(popmatch.__path__, "popmatch."))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
FENCE = re.compile(r"^( *)```(\w*)(.*)\n((?:.*\n)*?)\1```$", re.MULTILINE)


def run_doctest(test):
    report = []
    doctest.DocTestRunner(optionflags=FLAGS).run(test, out=report.append, clear_globs=False)
    assert not report, "".join(report)


def assert_shows(shown, got, place):
    matches = doctest.OutputChecker().check_output(shown, got, FLAGS)
    assert matches, f"{place}\nThe page shows:\n{shown}\nBut the output is:\n{got}"


def run_console(block, place):
    for entry in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        line, _, shown = entry.partition("\n")
        here = f"{place}: $ {line}"
        match shlex.split(line, comments=True):
            case ["cat", name] if Path(name).exists():
                assert_shows(shown, Path(name).read_text(encoding="utf-8-sig"), here)
            case ["cat", name]:
                Path(name).write_text(shown, encoding="utf-8")
            case ["popmatch", *arguments] if arguments[:1] not in (["serve"], ["build"]):
                redirected = arguments[-2:-1] == [">"]
                status, out, err = run(*(arguments[:-2] if redirected else arguments))
                if redirected:
                    Path(arguments[-1]).write_text(out, encoding="utf-8")
                if shown.strip():
                    assert_shows(shown, err if redirected else out + err, here)
                assert status == (2 if "popmatch: error:" in shown else 0), f"{here}\n{err}"


def run_page(text, name):
    namespace = {}
    for fence in FENCE.finditer(text):
        indent, language, attributes, block = fence.groups()
        block = re.sub(f"(?m)^{indent}", "", block)
        line = text.count("\n", 0, fence.start()) + 1
        if title := re.search(r'title="(.+?)"', attributes):
            Path(title[1]).write_text(block, encoding="utf-8")
        elif language == "console":
            run_console(block, f"{name}, line {line}")
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(block, namespace, name, name, line)
            run_doctest(test)
            namespace = test.globs


@pytest.fixture(autouse=True)
def _empty_folder_and_no_progress(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("popmatch.cli.terminal.LOG_SECONDS", math.inf)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page):
    run_page(page.read_text(encoding="utf-8"), page.name)


@pytest.mark.parametrize("name", MODULES)
def test_docstrings(name):
    for test in doctest.DocTestFinder().find(importlib.import_module(name)):
        run_doctest(test)


@pytest.mark.parametrize(
    "page",
    [
        "```pycon\n>>> 1 + 1\n3\n```",
        "```console\n$ popmatch count missing.json\n```",
        "- In a list:\n  ```console\n  $ popmatch --version\n  popmatch nought\n  ```",
        '```text title="a.txt"\na1: h1\n```\n```console\n$ cat a.txt\na1: h2\n```',
    ],
)
def test_a_wrong_example_fails(page):
    with pytest.raises(AssertionError):
        run_page(page, "page")


def test_every_public_name_is_in_the_library_page():
    page = (ROOT / "docs" / "reference" / "library.md").read_text(encoding="utf-8")
    assert [name for name in popmatch.__all__ if not re.search(rf"`{name}\b", page)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    text = FENCE.sub("", page.read_text(encoding="utf-8"))
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"(?m)^#+ (.+)", target.read_text(encoding="utf-8").lower())
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings], name
