"""Work as URL parameters: the one format of share links, embeds and browser storage.

>>> from popmatch import Instance
>>> work = Work(Instance({"a1": ["h1"]}), view="count", seed=7)
>>> read_work(parse(write_work(work))) == work
True

The parameter ``data`` is ``1.`` followed by the instance file, compressed with zlib, in URL-safe
base64 without padding. A change to that needs a new number, and a reader for every old one. The
file inside names its own version, the lowest that holds the instance's rules. The parameter
``house_titles`` is a JSON object, packed in the same way.
"""

import base64
import json
import zlib
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Final
from urllib.parse import parse_qsl, quote, urlencode

import popmatch
from popmatch import InputError, Instance, LimitError, Reading
from popmatch_web.gallery import DEFAULT, EXAMPLES
from popmatch_web.host import VIEWS, Work
from popmatch_web.session import with_conflicts_as_vetoes

Parameters = Mapping[str, str]

_DAMAGED: Final = "it is damaged or was cut short"


def parse(text: str) -> dict[str, str]:
    return dict(parse_qsl(text, keep_blank_values=True))


def write_work(work: Work) -> str:
    """`work` as a query string. An example is written out too, in case the gallery changes."""
    fields = {
        "view": work.view,
        "seed": work.seed,
        "example": work.example,
        "title": work.title or None,
        "experiment": work.experiment or None,
        "close_short": 1 if work.close_short else None,
        "house_titles": _pack(json.dumps(dict(work.house_titles))) if work.house_titles else None,
        # Last, so that a link which is cut short anywhere fails zlib's check.
        "data": _pack_instance(work.instance),
    }
    return _query(fields)


def write_link(work: Work) -> str:
    """What another person needs to see `work`. An experiment needs no instance, and others no
    experiment."""
    if work.view != "experiments":
        return write_work(replace(work, experiment=""))
    return _query({"view": work.view, "seed": work.seed, "experiment": work.experiment})


def _query(fields: Mapping[str, object]) -> str:
    given = {name: value for name, value in fields.items() if value is not None}
    return urlencode(given, quote_via=quote, errors="replace")


def read_work(parameters: Parameters) -> Work:
    """The work in ``data``, ``instance`` or ``example``. Raises `InputError` if it is damaged."""
    key = parameters.get("example", "")
    if "data" in parameters:
        instance = popmatch.load(_unpack(parameters["data"]), format="json").instance
        unedited = key in EXAMPLES and EXAMPLES[key].instance == instance
        titles = _read_titles(parameters["house_titles"]) if "house_titles" in parameters else {}
        work = Work(instance, example=key if unedited else None, house_titles=titles)
    elif "instance" in parameters:
        work = reading_work(popmatch.load(parameters["instance"], name="the link's instance"))
    else:
        work = example_work(key or DEFAULT)
    return apply_settings(work, parameters)[0]


def reading_work(reading: Reading, title: str = "") -> Work:
    instance = with_conflicts_as_vetoes(reading.instance)
    return Work(instance, title=title, house_titles=reading.titles)


def example_work(key: str) -> Work:
    if key not in EXAMPLES:
        raise InputError(f"there is no example {key[:40]!r}; there are {', '.join(EXAMPLES)}")
    return Work(EXAMPLES[key].instance, title=EXAMPLES[key].title, example=key)


def apply_settings(work: Work, parameters: Parameters) -> tuple[Work, list[str]]:
    """`work` with the given settings, and a sentence for each that makes no sense."""
    problems = []
    if "experiment" in parameters:
        work = replace(work, view="experiments", experiment=parameters["experiment"])
    if "close_short" in parameters:
        work = replace(work, close_short=parameters["close_short"] not in ("0", "false"))
    view = parameters.get("view", work.view)
    if view in VIEWS:
        work = replace(work, view=view)
    else:
        problems.append(f"There is no view {view[:40]!r}; there are {', '.join(VIEWS)}.")
    if seed := parameters.get("seed"):
        try:
            work = replace(work, seed=_read_seed(seed))
        except ValueError:
            problems.append(f"The seed must be a whole number from 0 up, not {seed[:40]!r}.")
    return replace(work, title=parameters.get("title", work.title)), problems


def _read_seed(text: str) -> int:
    if not text.isdecimal():
        raise ValueError(text)
    return int(text)


def _read_titles(data: str) -> dict[str, str]:
    text = _unpack(data)
    try:
        titles = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(_DAMAGED) from error
    if not isinstance(titles, dict) or not all(isinstance(title, str) for title in titles.values()):
        raise InputError(_DAMAGED)
    return titles


@lru_cache(maxsize=1)
def _pack_instance(instance: Instance) -> str:
    return _pack(popmatch.dumps(instance).text)


def _pack(text: str) -> str:
    packed = zlib.compress(text.encode())
    return "1." + base64.urlsafe_b64encode(packed).decode().rstrip("=")


def _unpack(data: str) -> bytes:
    version, _, payload = data.partition(".")
    if version != "1" and version.isdecimal() and payload:
        raise InputError("it was made by a newer release of popmatch than this site runs")
    limit = popmatch.LIMITS.unpacked_bytes
    inflater = zlib.decompressobj()
    try:
        text = inflater.decompress(base64.urlsafe_b64decode(payload + "=="), limit + 1)
    except (ValueError, zlib.error) as error:
        raise InputError(_DAMAGED) from error
    if len(text) > limit:
        raise LimitError(f"it unpacks to more than the limit of {limit:,} bytes")
    if version != "1" or not inflater.eof:
        raise InputError(_DAMAGED)
    return text
