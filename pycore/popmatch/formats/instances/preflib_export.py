"""Instances as PrefLib's ordinal files, after FORMAT_SPECIFICATION.md in PrefLib/PrefLib-Data.

>>> data_type(Instance({"a1": ["x", "y"], "a2": ["y"]}))
'soi'
"""

from collections import Counter
from itertools import groupby
from pathlib import PurePath
from typing import Final

from popmatch.base.errors import InputError
from popmatch.formats.common.names import tidy
from popmatch.formats.common.options import either
from popmatch.formats.common.rulebook import RULE_NOUNS
from popmatch.model.instance import Instance
from popmatch.wording import shown

_OTHER_ENDINGS: Final = ("cat", "wmd", "dat")
_ALSO_HOLDS: Final = {
    "soc": (),
    "soi": ("soc",),
    "toc": ("soc",),
    "toi": ("soc", "soi", "toc"),
}


def data_type(instance: Instance) -> str:
    """The narrowest of soc, soi, toc and toi, which is the one that the specification demands."""
    size = len(instance.houses)
    complete = all(sum(map(len, ties)) == size for ties in instance.preferences)
    return ("to" if instance.has_ties else "so") + ("c" if complete else "i")


def write_preflib(
    instance: Instance, name: str, warnings: list[str], *, synthetic: bool
) -> tuple[str, str]:
    """The text and its data type. `name` is the file's, with or without its ending."""
    file = PurePath(_one_line(name) or "instance")
    kind = _type_for(file, data_type(instance), warnings)
    has_ending = file.suffix[1:].lower() in (kind, "txt")
    names = _alternatives(instance.houses)
    orders = Counter(instance.preferences)
    warnings += _losses(instance, names, len(orders))
    # The dates are those of publication in PrefLib. Blank ones also keep the output repeatable.
    header = {
        "FILE NAME": file.name if has_ending else f"{file.name}.{kind}",
        "TITLE": file.stem if has_ending else file.name,
        "DESCRIPTION": "",
        "DATA TYPE": kind,
        "MODIFICATION TYPE": "synthetic" if synthetic else "original",
        "RELATES TO": "",
        "RELATED FILES": "",
        "PUBLICATION DATE": "",
        "MODIFICATION DATE": "",
        "NUMBER ALTERNATIVES": len(names),
        "NUMBER VOTERS": len(instance.agents),
        "NUMBER UNIQUE ORDERS": len(orders),
        **{f"ALTERNATIVE NAME {number}": house for number, house in enumerate(names, 1)},
    }
    lines = [f"# {key}: {value}" for key, value in header.items()]
    lines += (
        f"{voters}: {','.join(map(_written_tie, ties))}".rstrip() for ties, voters in orders.items()
    )
    return "\n".join(lines) + "\n", kind


def _type_for(file: PurePath, narrowest: str, warnings: list[str]) -> str:
    """Other programs go by the ending, so the data type must be the one that it names."""
    ending = file.suffix[1:].lower()
    if ending == narrowest or ending not in (*_ALSO_HOLDS, *_OTHER_ENDINGS):
        return narrowest
    better = shown(f"{file.stem}.{narrowest}")
    if narrowest not in _ALSO_HOLDS.get(ending, ()):
        lists = "have ties" if narrowest[0] == "t" else "have no ties"
        lists += " and rank every house" if narrowest[2] == "c" else " and leave houses out"
        raise InputError(f"a .{ending} file cannot hold these lists, which {lists}; use {better}")
    warnings.append(f"PrefLib asks for the narrowest data type, which would make this {better}")
    return ending


def _one_line(name: str) -> str:
    return tidy(name.replace("\0", "\ufffd"))


def _alternatives(houses: tuple[str, ...]) -> tuple[str, ...]:
    """The houses' names on one line each, and still distinct."""
    names: dict[str, None] = {}
    for number, house in enumerate(houses, 1):
        name = _one_line(house) or f"h{number}"
        while name in names:
            name += f" ({number})"
        names[name] = None
    return tuple(names)


def _losses(instance: Instance, names: tuple[str, ...], orders: int) -> list[str]:
    losses = []
    if set(instance.capacities) - {1}:
        losses.append("PrefLib files hold no capacities: give them again when you read this one")
    if instance.rules:
        listed = either(RULE_NOUNS[kind] for kind in instance.rules)
        losses.append(f"PrefLib files hold no {listed}: JSON and text keep them")
    if any(agent != f"a{number}" for number, agent in enumerate(instance.agents, 1)):
        losses.append("PrefLib files hold no agents' names: they will be read as a1, a2, …")
    if sum(1 for _ in groupby(instance.preferences)) > orders:
        losses.append(
            "agents with equal lists share a line in PrefLib files, "
            "so they will be read in another order"
        )
    if names != instance.houses:
        losses.append(
            "PrefLib files cannot hold line breaks, extra spaces or hidden marks in names"
        )
    return losses


def _written_tie(tie: tuple[int, ...]) -> str:
    numbers = ",".join(str(house + 1) for house in tie)
    return numbers if len(tie) == 1 else f"{{{numbers}}}"
