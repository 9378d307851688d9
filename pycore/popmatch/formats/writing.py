"""Instances as files, with a warning for whatever a format cannot hold.

>>> written = dumps(Instance({"Ann": ["h1"]}), "preflib")
>>> written.warnings
("PrefLib files hold no agents' names: they will be read as a1, a2, …",)
"""

from dataclasses import dataclass, field

from popmatch.base.errors import InputError
from popmatch.formats.instances.csv_export import write_pairs
from popmatch.formats.instances.json_format import write_json
from popmatch.formats.instances.preflib_export import write_preflib
from popmatch.formats.instances.text_format import write_text
from popmatch.model.instance import Instance
from popmatch.wording import shown


@dataclass(frozen=True)
class Written:
    """The text of a file, and what reading it back would not give."""

    text: str
    warnings: tuple[str, ...]
    suffix: str = field(default="", compare=False)
    """The ending that suits the text, such as ".json" or ".soi"."""


def dumps(
    instance: Instance, format: str = "json", *, name: str = "instance", synthetic: bool = False
) -> Written:
    """Write an instance as "json", "text", "csv" or "preflib".

    JSON and text hold every instance whole. Where there are no warnings, `load` gives back an
    equal instance. A PrefLib header records the file's `name`, and whether the data is
    `synthetic`. Raises `InputError` if the name ends in a PrefLib type that cannot hold the lists.
    """
    warnings: list[str] = []
    match format:
        case "json":
            text, ending = write_json(instance), "json"
        case "text":
            text, ending = write_text(instance), "txt"
        case "csv":
            text, ending = write_pairs(instance, warnings), "csv"
        case "preflib":
            text, ending = write_preflib(instance, name, warnings, synthetic=synthetic)
        case _:
            raise InputError(f"the format must be json, text, csv or preflib, not {shown(format)}")
    return Written(text, tuple(warnings), f".{ending}")
