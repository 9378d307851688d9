"""The app's names for variants, and what it says of a count."""

from typing import Final

import popmatch
from popmatch import Count

VARIANTS: Final = {
    "HA": "strict lists, one seat a house",
    "HAT": "lists with ties, one seat a house",
    "CHA": "strict lists, houses with several seats",
    "CHAT": "lists with ties, houses with several seats",
}
UNMATCHED: Final = "unmatched"


def count_text(count: Count) -> str:
    """A count's value. An estimate or a bound always says that it is one."""
    return _figure(count)[0]


def count_quality(count: Count) -> str:
    return _figure(count)[1]


def _figure(count: Count) -> tuple[str, str]:
    return popmatch.describe(count, typeset=True).figure or ("", "")
