"""The form that the ending of ``--output`` asks for. It takes effect, or it is an error.

>>> form_of(Path("Result.CSV"), ("text", "json", "csv")), form_of(Path("result"), ("json",))
('csv', None)
"""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Final

import popmatch
from popmatch.wording import some

_FORMS: Final = {
    ".txt": "text",
    ".json": "json",
    ".csv": "csv",
    ".xlsx": "xlsx",
    ".svg": "svg",
    **dict.fromkeys((".soc", ".soi", ".toc", ".toi"), "preflib"),
}
_UNWRITTEN_TEXT: Final = (".cat", ".wmd", ".tsv", ".html", ".htm", ".xml")
_UNWRITTEN_BINARY: Final = (".xls", ".ods", ".pdf", ".png", ".jpg", ".jpeg", ".docx", ".parquet")


def form_of(output: Path, forms: Sequence[str]) -> str | None:
    """One of a command's `forms`, or None if the ending promises nothing."""
    ending = output.suffix.lower()
    if (form := _FORMS.get(ending)) in forms:
        return form
    # Whatever a command writes by default is text of some kind.
    if form == "text" or not (form or ending in _UNWRITTEN_TEXT + _UNWRITTEN_BINARY):
        return None
    possible = some((known for known, own in _FORMS.items() if own in forms), len(_FORMS))
    raise popmatch.InputError(f"cannot write {ending} here: this command writes {possible}")


def choose_form(options: Namespace) -> None:
    """Unless a flag names the form, ``-o result.csv`` writes CSV, and so on."""
    named = options.to or options.json or options.csv
    if named and options.output.suffix.lower() not in (".xlsx", *_UNWRITTEN_BINARY):
        return
    form = form_of(options.output, options.forms)
    if named:
        raise popmatch.InputError("a .xlsx file is a workbook: leave out --json and --csv")
    options.to = form
    options.json, options.csv, options.xlsx = form == "json", form == "csv", form == "xlsx"
