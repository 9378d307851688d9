r"""What a number looks like under a format code, for the codes that names and ranks are given.

>>> display(7, "000"), display(1.1, "0.00"), display(12, '"P"\\-000'), display(0, "0;-0;")
('007', '1.10', 'P-012', '')
>>> display(0.5, "0%") is None
True
"""

import re
from collections.abc import Mapping, Sequence
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Final

from popmatch.formats.workbooks.cells import plain

# The codes that files refer to by number alone, without those that `display` leaves be.
_BUILT_IN: Final = {1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 18: "h:mm AM/PM", 20: "h:mm"}
_PIECE: Final = re.compile(r'"[^"]*+"?|\[[^]]*+]?|[\\_*].|(?i:general)|.', re.DOTALL)
_GENERAL: Final = "general"
_PLACES: Final = ("0", "#", "?")
_EXACT: Final = Context(prec=1000, rounding=ROUND_HALF_UP)


def style_codes(styles: Sequence[int], custom: Mapping[int, str]) -> dict[int, str]:
    """The code of each style that may change how a value reads, given its format's number."""
    known = {**_BUILT_IN, **custom}
    matter = {
        number: code
        for number, code in known.items()
        if len(code) < 256
        and code.lower() not in ("", _GENERAL, "@")
        and not {"d", "y"} & set(_PIECE.findall(code.lower()))
    }
    return {style: matter[number] for style, number in enumerate(styles) if number in matter}


def display(value: float, code: str) -> str | None:
    """The text without thousands' separators; None for percentages, fractions and the like."""
    sections: list[list[str]] = [[]]
    for piece in _PIECE.findall(code):
        if piece == ";":
            sections.append([])
        else:
            sections[-1].append(piece)
    # The sections are for positive numbers, negative ones and zero, and the first stands in.
    own = 0 if value > 0 else 1 if value < 0 else 2
    pieces = sections[own if own < len(sections) else 0]
    has_conditions = re.search(r"\[[<>=]", code)
    if has_conditions or {"%", "E", "e", "/", "@"} & set(pieces):
        return None
    sign = "-" if value < 0 and len(sections) == 1 else ""
    if any(piece.lower() == _GENERAL for piece in pieces):
        number = plain(abs(value))
        parts = (number if piece.lower() == _GENERAL else _literal(piece) for piece in pieces)
        return sign + "".join(parts).strip()
    point = pieces.index(".") if "." in pieces else len(pieces)
    whole, fraction = pieces[:point], pieces[point + 1 :]
    places = sum(piece in _PLACES for piece in fraction)
    rounded = _EXACT.quantize(Decimal(f"{abs(value):.15g}"), Decimal(1).scaleb(-places))
    digits, _, decimals = f"{rounded:f}".partition(".")
    text = _filled(whole[::-1], digits.lstrip("0")[::-1], backwards=True)
    after = _filled(fraction, decimals.rstrip("0"), backwards=False)
    text += f".{after}" if after[:1].isdigit() else after
    return sign + text.strip()


def _filled(pieces: list[str], digits: str, *, backwards: bool) -> str:
    """One side of the point, filled outwards. The last place takes all the digits left."""
    left = sum(piece in _PLACES for piece in pieces)
    parts = []
    for piece in pieces:
        if piece in _PLACES:
            left -= 1
            taken, digits = (digits[:1], digits[1:]) if left else (digits, "")
            padding = "0" if piece == "0" else ""
            parts.append((taken[::-1] if backwards else taken) or padding)
        else:
            parts.append(_literal(piece))
    return "".join(parts[::-1] if backwards else parts)


def _literal(piece: str) -> str:
    """What a piece shows by itself. Colours, spacing and thousands' separators show nothing."""
    if piece[0] in "[_*,":
        return ""
    return piece[1:] if piece[0] == "\\" else piece.strip('"')
