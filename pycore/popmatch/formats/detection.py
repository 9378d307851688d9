r"""Which format a text is in, judged by its content alone.

>>> detect_format("a1: h1, h2\n"), detect_format("Name,First choice\nAnn,Lab: optics\n")
('text', 'sheet')
"""

import re
from itertools import islice
from typing import Final

from popmatch.formats.common.decoding import numbered_lines
from popmatch.formats.common.problems import ReadError
from popmatch.formats.instances.glasgow import looks_like_glasgow
from popmatch.formats.instances.json_format import looks_like_json
from popmatch.formats.instances.preflib import looks_like_preflib
from popmatch.formats.sheets.vocabulary import role

# A name and a colon, where the name could not be several cells and the colon is not in a time.
_NAME: Final = r'"(?:[^"\\]|\\.)*+"\s*+|(?:[^:,;|\t"]|, |\|(?! )){1,1000}+\t*+'
_NAMED_LINE: Final = re.compile(rf"\d+:[\d ()]*$|(?:{_NAME}):(?!(?<=\d:)\d\d\b|//|[,;]{{2}})")
_DELIMITER: Final = re.compile(r"[,;\t|]")


def detect_format(text: str) -> str:
    if not text.strip():
        raise ReadError("there is nothing to read: the file is empty")
    if looks_like_json(text):
        return "json"
    if looks_like_preflib(text):
        return "preflib"
    if all(line.startswith("#") for _, line in numbered_lines(text)):
        reason = "there is nothing but comments; the file may be cut short"
        raise ReadError(reason, text.rstrip().count("\n") + 1)
    if looks_like_glasgow(text):
        return "glasgow"
    if re.match(r"(?i)\s*+<(\?xml|!doctype|html|table)", text):
        raise ReadError("this is a web page or XML; save the table as CSV or xlsx")
    return "text" if has_named_lines(text) else "sheet"


def has_named_lines(text: str) -> bool:
    """Whether the lines mostly start with `name:`, and are not the rows of a table."""
    lines = [line for _, line in islice(numbered_lines(text), 2000) if line[0] != "#"][:50]
    unnamed = [line for line in lines if not _NAMED_LINE.match(line)]
    delimited = [line for line in unnamed if _DELIMITER.search(line)]
    if lines and lines[0] in unnamed:
        return not _heads_table(lines[0]) and 2 * len(unnamed) <= len(lines)
    # One title with a colon in it does not make the table below it text.
    return 2 * len(delimited) <= len(lines)


def _heads_table(line: str) -> bool:
    """Whether a line has several cells, and the first is empty or a label for the rows."""
    first, *others = _DELIMITER.split(line, 1)
    return bool(others) and (not first or role(first) not in (None, "rank"))
