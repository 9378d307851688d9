import io
import json
import re
import shutil
import subprocess
import tarfile
import zipfile
from pathlib import Path

import pytest

import popmatch
from popmatch_site import BuildError, build, builder, downloads
from popmatch_site.builder import RECORD, publish
from popmatch_site.interpreter import compile_tree
from popmatch_site.packs import read_tree, write_tree
from popmatch_site.runtime import wheel_folders
from popmatch_web.gallery import DEFAULT, EXAMPLES
from popmatch_web.host import PACKS
from tests.support.voting import popular_assignments


def test_a_rebuild_removes_its_own_old_files_and_nothing_else(tmp_path):
    theirs = {"notes.txt": b"keep", "old/mine.csv": b"keep"}
    publish({"index.html": b"1", "old/a": b"1", "gone/deep/a": b"1"}, tmp_path)
    write_tree(tmp_path, theirs)
    publish({"index.html": b"2", "new/a": b"2"}, tmp_path)
    assert read_tree(tmp_path, without=[RECORD]) == {"index.html": b"2", "new/a": b"2", **theirs}
    assert not (tmp_path / "gone").exists()


def test_a_file_that_no_build_wrote_is_never_replaced(tmp_path):
    write_tree(tmp_path, {"index.html": b"my course"})
    with pytest.raises(BuildError, match=r"index\.html exists"):
        publish({"a.pack": b"", "index.html": b"ours"}, tmp_path)
    assert read_tree(tmp_path) == {"index.html": b"my course"}


def test_the_record_cannot_reach_outside_the_site(tmp_path):
    outside = tmp_path / "thesis.tex"
    record = json.dumps(["../thesis.tex", str(outside)]).encode()
    write_tree(tmp_path, {outside.name: b"keep", f"site/{RECORD}": record})
    publish({"index.html": b""}, tmp_path / "site")
    assert outside.read_bytes() == b"keep"


def test_a_file_is_not_a_folder(tmp_path):
    (tmp_path / "site").touch()
    with pytest.raises(BuildError, match="is a file"):
        build(tmp_path / "site")


def test_a_warm_cache_gives_the_same_site_without_any_download(site, tmp_path, monkeypatch):
    monkeypatch.setattr(subprocess, "run", lambda *args, **_: pytest.fail(f"ran {args}"))
    build(tmp_path)
    assert read_tree(tmp_path) == read_tree(site)


def test_the_first_screen_holds_the_true_count(site):
    page = (site / "index.html").read_text("utf-8")
    shown = re.search(rf'<section data-example="{DEFAULT}">.*?<strong>(\d+)</strong>', page)
    assert int(shown[1]) == len(popular_assignments(EXAMPLES[DEFAULT].instance))


def test_the_whole_site_is_under_15_mb(site):
    assert sum(map(len, read_tree(site).values())) < 15_000_000


def test_every_bundled_package_has_its_licence(site):
    text = (site / "licences.txt").read_text("utf-8-sig")
    titles = re.findall(r"^([\w-]+?)(?:-\d.*)?\n={78}$", text, re.MULTILINE)
    pins = "".join((downloads.PINS / f"{name}.txt").read_text() for name in ("app", *PACKS))
    pins = pins.replace("-", "_")
    bundled = {"popmatch", "pyodide", "python", "numpy", *re.findall(r"^(\w+)==", pins, re.M)}
    assert bundled <= {title.lower() for title in titles}
    assert "None" not in text.splitlines()


def test_the_parts_inside_those_packages_have_their_notices(site):
    words = set(re.findall(r"[@\w/-]+", (site / "licences.txt").read_text("utf-8-sig")))
    (bill,) = wheel_folders()["workbooks"].glob("*/sboms/*.json")
    crates = [c for c in json.loads(bill.read_bytes())["components"] if c["scope"] == "required"]
    assert len(crates) > 40 and {crate["name"] for crate in crates} <= words
    assert {"error-stack-parser", "stackframe", "mimalloc", "hiwire"} <= words
    assert "@jridgewell/set-array" in words


def test_nothing_that_our_code_uses_is_trimmed_away(site):
    def files(name):
        with tarfile.open(next(site.glob(f"*/{name}.bin"))) as archive:
            return {member.name: archive.extractfile(member).read() for member in archive}

    def tops(archive):
        return {re.split("[./]", name)[0] for name in zipfile.ZipFile(archive).namelist()}

    shipped = io.BytesIO(files("stdlib")["python_stdlib.zip"])
    trimmed = tops(downloads.pyodide() / "python_stdlib.zip") - tops(shipped)
    kept = {name.split("/")[1] for name in files("numpy") if name.startswith("numpy/")}
    parts = {path.parent.name for path in downloads.numpy().glob("numpy/*/__init__.py")} - kept
    assert "xml" in trimmed and "fft" in parts
    uses = rf"^\s*(import|from) ({'|'.join(trimmed)})\b|\b(np|numpy)\.({'|'.join(parts)})\b"
    for folder in builder.WEB, Path(popmatch.__file__).parent:
        # A browser runs neither the command line nor worker processes.
        for name, data in read_tree(folder, without=["cli/*", "base/processes.py"]).items():
            assert not (name.endswith(".py") and re.search(uses, data.decode(), re.M)), name


def test_every_file_has_an_ending_that_iis_serves(site):
    endings = {path.suffix for path in site.rglob("*") if path.is_file()}
    assert endings <= {".html", ".js", ".css", ".txt", ".json", ".bin"}


def test_pyodide_runs_from_a_cache_whose_path_has_parentheses(tmp_path, monkeypatch):
    moved = shutil.copytree(downloads.pyodide(), tmp_path / "Program Files (x86)" / "pyodide")
    monkeypatch.setattr(downloads, "pyodide", lambda: moved)
    write_tree(moved.parent / "tree", {"answer.py": b"answer = 42"})
    compile_tree(moved.parent / "tree")
    assert list(read_tree(moved.parent / "tree")) == ["answer.pyc"]
