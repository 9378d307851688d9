"""What a column can be said to hold, and the text of the options that say it.

>>> parse_roles("A=house, B:D,F=seats")
[('A', 'house'), ('B:D,F', 'seats')]
>>> write_roles({0: "house", 1: "seats", 2: "seats"}), write_roles({})
('A=house,B:C=seats', 'none')
"""

import re
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any, Final

from popmatch.formats.common.names import fold
from popmatch.wording import letter

NO_COLUMN: Final = "none"

_OF_HOUSES: Final = {
    "seats": "seats",
    "minimum": "minimums",
    "group": "groups",
    "limit": "the groups' limits",
    "fixed": "fixed places",
}
ROLES: Final[Mapping[str, Mapping[str, str]]] = {
    "preferences": {
        "agent": "names",
        "preference": "preferences",
        "priority": "priorities",
        "identifier": "who is who",
        "conflict": "conflicts",
        **_OF_HOUSES,
    },
    "capacities": {
        "house": "houses",
        "title": "titles",
        **_OF_HOUSES,
        "houses": "the groups' houses",
    },
    "groups": {"group": "groups", "limit": "the groups' limits", "houses": "the groups' houses"},
    "fixed": {"agent": "agents", "house": "fixed places"},
}
"""For each kind of table, the roles that a column can have, with what such a column holds."""
OWN_OPTIONS: Final = {"agent": "agent_columns", "preference": "columns", "priority": "priority"}
"""The roles in a sheet of preferences that are given by other options than `roles`."""

_ONE_ROLE: Final = re.compile(r"(?s)\s*(.{1,500}?)\s*=\s*(\w+)\s*(?:[,;]|$)")


def parse_roles(roles: Any) -> list[tuple[int | str, str]] | None:
    """Each column or range with its role, or None if `roles` is not written so."""
    if isinstance(roles, Mapping):
        fits = all(type(column) in (int, str) for column in roles)
        return list(roles.items()) if fits else None
    parts = roles if isinstance(roles, (list, tuple)) else [roles]
    if not all(isinstance(part, str) for part in parts):
        return None
    text = ",".join(parts).strip()
    if text == NO_COLUMN:
        return []
    return _ONE_ROLE.findall(text) if text and not _ONE_ROLE.sub("", text) else None


def write_roles(roles: Mapping[Any, str], headings: Sequence[str] = ()) -> str:
    """The text of such an option, from the roles of columns that count from 0."""
    parts, taken = [], set(map(fold, headings))
    for role in dict.fromkeys(roles[column] for column in sorted(roles)):
        columns = sorted(column for column in roles if roles[column] == role)
        alone = len(columns) == 1 and fold(letter(columns[0])) not in taken
        parts.append(f"{letter(columns[0]) if alone else ranges(columns)}={role}")
    return ",".join(parts) or NO_COLUMN


def ranges(columns: Sequence[int]) -> str:
    """Columns as one word, such as B:D,F. One alone is B:B, which no heading can be taken for."""
    runs = [[c for _, c in run] for _, run in groupby(enumerate(columns), lambda at: at[1] - at[0])]
    ends = (run[:1] if len(run) == 1 < len(runs) else (run[0], run[-1]) for run in runs)
    return ",".join(":".join(map(letter, span)) for span in ends) or NO_COLUMN
