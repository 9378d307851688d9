"""When two spellings are one name, and when they only look alike.

>>> roster = Roster(["Robotics", "Graphics"])
>>> roster.find("  ROBOTICS"), roster.find("Robotic")
(0, None)
>>> hint("Robotic", roster.names)
" (did you mean 'Robotics'?)"
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from difflib import SequenceMatcher, get_close_matches
from itertools import combinations, islice
from typing import Final

from popmatch.wording import shown

_INVISIBLE: Final = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufeff"))
# Word processors and phone keyboards swap these in as people type.
_TYPOGRAPHY: Final = str.maketrans("‘’“”‐‑–—", "''\"\"----")


def tidy(name: str) -> str:
    """A name without stray spaces or invisible marks, with its accents composed."""
    if not name.isascii():
        name = unicodedata.normalize("NFC", name.translate(_INVISIBLE))
    return " ".join(name.split())


def fold(name: str) -> str:
    """What is left of a name when case, spacing and typography are set aside."""
    if name.isascii():
        return " ".join(name.split()).lower()
    return tidy(unicodedata.normalize("NFKC", name).translate(_TYPOGRAPHY)).casefold()


def unaccented(name: str) -> str:
    """`fold`, without accents too."""
    letters = unicodedata.normalize("NFD", fold(name))
    if letters.isascii():
        return letters
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def numeral(name: str) -> str:
    """A number without the zeros that a format adds, or nothing for any other name.

    >>> numeral("007"), numeral("1.10"), numeral("Room 7")
    ('7', '1.1', '')
    """
    parts = re.fullmatch(r"0*(\d{1,30}?)(?:\.0{1,30}|(\.\d{1,30}?)0*)?", name[:70])
    return parts[1] + (parts[2] or "") if parts else ""


class Roster:
    """Distinct names in order, found by exact spelling or else by the one that folds alike."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self.names = list(names)
        self._exact = {name: number for number, name in enumerate(self.names)}
        self._folded: dict[str, list[int]] = {}
        self._folded_count = 0

    def add(self, name: str) -> int:
        self._exact[name] = len(self.names)
        self.names.append(name)
        return self._exact[name]

    def matches(self, name: str) -> list[int]:
        """Every name that this spelling may stand for."""
        if name in self._exact:
            return [self._exact[name]]
        # Folding waits for the first inexact spelling, which most large files never have.
        for number in range(self._folded_count, len(self.names)):
            self._folded.setdefault(fold(self.names[number]), []).append(number)
        self._folded_count = len(self.names)
        return self._folded.get(fold(name), [])

    def find(self, name: str) -> int | None:
        found = self.matches(name)
        return found[0] if len(found) == 1 else None


def case_twins(names: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Pairs of different names that fold alike."""
    first: dict[str, str] = {}
    return ((twin, name) for name in names if (twin := first.setdefault(fold(name), name)) != name)


def hint(name: str, known: Iterable[str]) -> str:
    """A suggestion to append to a message about an unknown name, or nothing."""
    nearby = {fold(other): other for other in islice(known, 2000) if len(other) < 200}
    close = get_close_matches(fold(name[:200]), nearby, 1, 0.75)
    return f" (did you mean {shown(nearby[close[0]])}?)" if close else ""


def compounds(names: Sequence[str]) -> Iterator[str]:
    """Names that are other names with separators between them.

    >>> list(compounds(["Art", "Law", "Art; Law", "Art, old"]))
    ['Art; Law']
    """
    joined = [name for name in names if re.search("[,;>]", name)]
    known = set(map(fold, names)) if joined else set()
    return (name for name in joined if known.issuperset(map(fold, re.split("[,;>]", name))))


def lookalikes(names: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Pairs that differ only by accents, punctuation, leading zeros or a slip in one long word.

    Numbers and short words tell houses apart on purpose, so those must agree.

    >>> list(lookalikes(["Room A", "Room B", "Robotics", "Robotcs", "Café 1", "Cafe-1"]))
    [('Café 1', 'Cafe-1'), ('Robotics', 'Robotcs')]
    """
    if len(names) > 2000:
        return
    by_words: dict[tuple[str, ...], str] = {}
    by_rest: dict[tuple[str, ...], list[tuple[str, str]]] = {}
    for name in names:
        words = tuple(re.findall(r"\d+|[^\W\d_]+|[+#]", unaccented(name[:200])))
        words = (numeral(name),) if name.isdecimal() and len(name) < 30 else words
        if words and (other := by_words.setdefault(words, name)) != name:
            yield other, name
            continue
        for place, word in enumerate(words):
            if len(word) >= 5 and not word.isdigit():
                rest = (*words[:place], "", *words[place + 1 :])
                by_rest.setdefault(rest, []).append((word, name))
    pairs = (pair for group in by_rest.values() for pair in combinations(group, 2))
    for (word, name), (other_word, other) in islice(pairs, 20_000):
        similar_letters = len(set(word) ^ set(other_word)) <= 2
        if similar_letters and SequenceMatcher(None, word, other_word).ratio() >= 0.85:
            yield name, other
