"""Check the documented calls with strict mypy: ``python -m tests.typing_docs``.

Each page's examples become a module with the page's own line numbers, so a fault is reported where
it stands. `typing_calls.py` adds the calls that mypy must refuse.
"""

import doctest
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
CALLS = ROOT / "tests" / "typing_calls.py"
BLOCK = re.compile(r"^( *)```pycon.*\n((?:.*\n)*?)\1```$", re.MULTILINE)
PRELUDE = (
    "# mypy: allow-redefinition, no-strict-optional, "
    'disable-error-code="import-untyped,var-annotated"'
)
"""A page reuses names, knows which results are None, and annotates nothing. pandas has no types."""


def module_of(page):
    """The examples of a page, each on the line that it has there."""
    lines = [PRELUDE] + [""] * page.count("\n")
    for block in BLOCK.finditer(page):
        start = page.count("\n", 0, block.start(2))
        for example in doctest.DocTestParser().get_examples(block[2]):
            source, first = example.source.splitlines(), start + example.lineno
            lines[first : first + len(source)] = source
    return "\n".join(lines) + "\n"


def main():
    with tempfile.TemporaryDirectory() as folder:
        modules = {Path(folder, f"page_{number}.py"): page for number, page in enumerate(PAGES)}
        for module, page in modules.items():
            module.write_text(module_of(page.read_text(encoding="utf-8")), encoding="utf-8")
        command = [sys.executable, "-m", "mypy", "--strict", "pycore", CALLS, *modules]
        done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    report = done.stdout + done.stderr
    for module, page in modules.items():
        report = re.sub(rf"(?m)^.*{module.name}", page.relative_to(ROOT).as_posix(), report)
    print(report, end="")
    return done.returncode


if __name__ == "__main__":
    sys.exit(main())
