"""The package as a user installs it: in a new environment, outside the checkout."""

import json
import os
import re
import socket
import subprocess
import sys
from pathlib import Path
from unittest.mock import patch
from urllib.request import ProxyHandler, build_opener

import pytest

from popmatch_site import BuildError, downloads, serve
from popmatch_site.server import Server

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def _no_sources_in_view(monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)


def from_wheel(folder):
    command = [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", folder, ROOT]
    subprocess.run(command, check=True)
    return next(folder.glob("*.whl"))


def from_git(folder):
    if not (ROOT / ".git").exists():
        pytest.skip("this copy is not a git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    """Shared, so that the dependencies are installed once."""
    folder = tmp_path_factory.mktemp("env")
    downloads.create_environment(folder, with_pip=False)
    return folder


@pytest.mark.thorough
@pytest.mark.parametrize("source", [from_wheel, from_git])
def test_count_and_serve_work_once_installed(source, environment, tmp_path):
    programs = downloads.programs(environment)
    pip = [sys.executable, "-m", "pip", "--python", environment, "--quiet"]
    if any(programs.glob("popmatch*")):
        subprocess.run([*pip, "uninstall", "--yes", "popmatch"], check=True)
    subprocess.run([*pip, "install", "--no-compile", source(tmp_path)], check=True)
    installed = " ".join(path.name for path in environment.glob("**/site-packages/*.dist-info"))
    assert "numpy" in installed and not re.search("panel|bokeh|node|dask", installed, re.I)

    (tmp_path / "two.txt").write_text("a1: h1, h2\na2: h1, h2\n")
    bare = os.environ | {"PATH": "", "POPMATCH_CACHE": str(tmp_path / "cache")}
    count = [programs / "popmatch", "count", "two.txt", "--json"]
    assert json.loads(subprocess.check_output(count, cwd=tmp_path, env=bare))["count"] == "2"
    assert not (tmp_path / "cache").exists()

    command = [programs / "popmatch", "serve", "--port", "0"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as server:
        try:
            url = re.search(r"http://127\S+", server.stdout.readline())[0]
            get = build_opener(ProxyHandler({})).open
            page = get(url).read().decode()
            release = json.loads(re.search(r'id="release"[^>]*>(.*)</script>', page)[1])
            assert "app" in release["packs"]
            for pack in release["packs"].values():
                assert len(get(url + pack["url"]).read()) == pack["size"]
        finally:
            server.terminate()


@pytest.mark.parametrize(("platform", "reuses"), [("win32", False), ("linux", True)])
def test_the_server_reuses_an_address_only_where_a_busy_port_still_fails(platform, reuses):
    with patch("sys.platform", platform), Server(("127.0.0.1", 0), None) as server:
        assert bool(server.socket.getsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR)) == reuses


def test_a_busy_port_is_one_clear_message():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(BuildError, match="--port"):
        serve(taken.getsockname()[1])
