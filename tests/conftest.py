"""Fixtures for every test. Pyodide loads this file too, so it imports the builder only on use."""

import gc

import pytest

LONGEST_FIRST = (
    "tests/site/test_pyodide.py",
    "tests/browser/",
    "tests/site/",
    "tests/outside/",
    "tests/test_docs.py",
    "tests/web/",
    "",
)


def pytest_collection_modifyitems(config, items):
    """Processes that share the files end together only if the short ones come last."""
    if hasattr(config, "workerinput"):
        items.sort(key=lambda item: list(map(item.nodeid.startswith, LONGEST_FIRST)).index(True))


def pytest_collection_finish():
    """All that is imported by now stays, so searching it for garbage would only cost time."""
    gc.freeze()


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The folder of a built site. Copy it before changing it."""
    from popmatch_site import build

    folder = tmp_path_factory.mktemp("site")
    build(folder)
    return folder
