"""The state that all views share: one current instance, its history and the work done on it.

The user edits `Session.given`. The algorithms run on `Session.instance`, which is the same unless
short houses are closed.

Jobs belong to the instance that they were started for and are dropped with it, so no view can show
an old answer as current. Nothing here knows of Panel.
"""

import json
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from types import MethodType
from typing import Any, Final, TypeVar, cast

import popmatch
from popmatch import Count, Instance, Objective, Place, Reading, Shortfall, Solution, Steps
from popmatch_web.figures import Figure, Slot
from popmatch_web.host import Host, View, Work
from popmatch_web.jobs import Job, at_once

T = TypeVar("T")
P = TypeVar("P", bound="Part")

_UNDO_STEPS: Final = 100
_UNDO_AGENTS: Final = 500_000
_HEAD_START_SECONDS: Final = 0.06
_HEAD_START_AGENTS: Final = 200
_TYPES: Final = {
    "csv": "text/csv",
    "json": "application/json",
    "svg": "image/svg+xml",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


@dataclass(frozen=True)
class Source:
    """A file or pasted text, and the options that it is read with."""

    name: str
    data: bytes | str
    options: dict[str, Any]


@dataclass(frozen=True)
class Fault:
    """Why the text editor's draft is not an instance."""

    message: str
    line: int | None


@dataclass(frozen=True)
class Document:
    """One step of the undo history."""

    instance: Instance
    title: str
    example: str | None = None
    origin: tuple[Source, Reading] | None = None
    """Where the instance was read from, for as long as only `place` has been edited."""
    draft: str | None = None
    """The text as it was typed. With a `fault`, `instance` is the last one that was valid."""
    fault: Fault | None = None
    warnings: tuple[str, ...] = ()
    """What the reader doubted in the draft."""
    close_short: bool = False
    titles: Mapping[str, str] = field(default_factory=dict)
    """What a table of seats calls the houses."""

    def titled(self, house: str) -> str:
        return f"{house} ({self.titles[house]})" if house in self.titles else house

    def edited(self, instance: Instance) -> "Document":
        """The next step, which keeps all that does not tell where the instance came from."""
        return Document(instance, self.title, close_short=self.close_short, titles=self.titles)

    def with_place(self, place: Place) -> "Document":
        """Another rule on how many to place, which leaves the reading of a file as it was."""
        return replace(self.edited(self.instance.replace(place=place)), origin=self.origin)


def with_conflicts_as_vetoes(instance: Instance) -> Instance:
    """Links and saved work hold an instance's vetoes, but not a sheet's conflicts."""
    if not instance.conflicts:
        return instance
    return instance.replace(place="all").replace(place=instance.place)


class Part:
    """A piece of the interface with state of its own, whose methods can be actions."""

    def __init__(self, session: "Session", key: str | None = None) -> None:
        self.session = session
        self.key = key or type(self).__name__
        session.parts[self.key] = self

    def changed(self) -> None:
        """Forget what held only for the previous instance."""

    def replaced(self) -> None:
        """Forget still more, because an unrelated instance was opened."""

    def set(self, attribute: str, value: object) -> None:
        setattr(self, attribute, value)


def act(method: Callable[..., object], *arguments: object) -> str:
    """An action: a call of a part's or the session's method, written down for the page."""
    bound = cast(MethodType, method)
    owner = bound.__self__
    return json.dumps([owner.key if isinstance(owner, Part) else "", bound.__name__, *arguments])


class Session:
    def __init__(self, host: Host) -> None:
        opening, work = host.opening, host.opening.work
        self.host = host
        self.document = Document(
            work.instance,
            work.title,
            work.example,
            close_short=work.close_short,
            titles=work.house_titles,
        )
        self.view: View = work.view
        self.seed = 1 if work.seed is None else work.seed
        self.experiment = work.experiment
        self.theme = opening.theme
        self.compact = opening.compact
        self.narrow = False
        self.problems = list(opening.problems)
        self.parts: dict[str, Part] = {}
        self.past: list[Document] = []
        self.future: list[Document] = []
        self.figures: dict[Slot, Figure] = {}
        """The plots of the screen that is being drawn."""
        self._jobs: dict[str, Job[Any]] = {}

    @property
    def given(self) -> Instance:
        """The instance as the user gave it. Every edit starts from this one."""
        return self.document.instance

    @property
    def instance(self) -> Instance:
        """What the algorithms run on, once any `closing` has its result."""
        closing = self.closing()
        return closing.result if closing and closing.result else self.given

    @property
    def work(self) -> Work:
        document = self.document
        titles = document.titles
        return Work(
            document.instance,
            view=self.view,
            seed=self.seed,
            title=document.title,
            example=document.example,
            experiment=self.experiment,
            close_short=document.close_short,
            house_titles={house: titles[house] for house in self.given.houses if house in titles},
        )

    def part(self, kind: type[P]) -> P:
        """The one part of this class, built on first use."""
        return cast(P, self.parts.get(kind.__name__) or kind(self))

    def show(self, view: View) -> None:
        self.view = view

    def open(self, document: Document) -> None:
        """Start on another instance. Undo brings back the present one."""
        self.commit(document)
        for part in self.parts.values():
            part.replaced()

    def open_reading(self, source: Source, reading: Reading) -> None:
        """Start on a file. Reading it again keeps the rules that were chosen for it meanwhile."""
        old = self.document
        document = Document(
            with_conflicts_as_vetoes(reading.instance),
            source.name,
            origin=(source, reading),
            titles=reading.titles,
        )
        if old.origin and old.origin[0].data is source.data:
            document = replace(document, close_short=old.close_short)
            document = document.with_place(old.instance.place)
        self.open(document)

    def edit(self, instance: Instance, titles: Mapping[str, str] | None = None) -> None:
        """Change the given instance, and add to the `titles` of its houses."""
        old = self.document
        titles = {**old.titles, **(titles or {})}
        if instance != old.instance or titles != old.titles:
            self.commit(replace(old.edited(instance), titles=titles))

    def commit(self, document: Document, *, merge: bool = False) -> None:
        """Make `document` current. With `merge` it shares an undo step with the previous one."""
        if not merge:
            self.past.append(self.document)
            kept = min(_UNDO_STEPS, 1 + _UNDO_AGENTS // (1 + len(self.given.agents)))
            del self.past[:-kept]
        self.future.clear()
        self._adopt(document)

    def undo(self) -> None:
        if self.past:
            self.future.append(self.document)
            self._adopt(self.past.pop())

    def redo(self) -> None:
        if self.future:
            self.past.append(self.document)
            self._adopt(self.future.pop())

    def _adopt(self, document: Document) -> None:
        previous, self.document = self.document, document
        same = document.instance is previous.instance
        if not same or document.close_short != previous.close_short:
            for key in list(self._jobs):
                self.forget(key)
            for part in self.parts.values():
                part.changed()

    def job(self, key: str, start: Callable[[], Steps[T]], inputs: object = None) -> Job[T]:
        """The job of this name for the current instance, restarted if `inputs` have changed."""
        # Work that began before the houses were closed was for another instance.
        return self._job(key, start, (inputs, self.instance.closed))

    def _job(self, key: str, start: Callable[[], Steps[T]], inputs: object = None) -> Job[T]:
        if key not in self._jobs or self._jobs[key].inputs != inputs:
            self.forget(key)
            job = self._jobs[key] = Job(key, start, inputs)
            # A small instance's answer is then drawn with the edit, without a flash of progress.
            if len(self.given.agents) <= _HEAD_START_AGENTS:
                end = time.monotonic() + _HEAD_START_SECONDS
                while job.running and time.monotonic() < end:
                    job.step()
        return self._jobs[key]

    def quick_job(self, key: str, work: Callable[[], T], inputs: object = None) -> Job[T]:
        """A job for work that has no steps of its own."""
        return self.job(key, lambda: at_once(work), inputs)

    def running(self) -> list[Job[Any]]:
        return [job for job in self._jobs.values() if job.running]

    def stop(self, key: str) -> None:
        if key in self._jobs:
            self._jobs[key].stop()

    def forget(self, key: str) -> None:
        self.stop(key)
        self._jobs.pop(key, None)

    def resume(self, key: str) -> None:
        """Let a job that ended without a result start again."""
        if (job := self._jobs.get(key)) and not job.running and job.result is None:
            self.forget(key)

    def closing(self) -> Job[Instance] | None:
        """The search for the houses to close, if it is asked for and some house has a minimum."""
        if not (self.document.close_short and self.given.minimums):
            return None
        return self._job("closing", lambda: popmatch.close_short_steps(self.given))

    def shortfalls(self) -> Job[tuple[Shortfall, ...]]:
        return self.job("minimums", lambda: popmatch.shortfall_steps(self.instance))

    @property
    def ready(self) -> bool:
        """Whether any closing of houses has ended, and the minimums are known to be in reach."""
        if closing := self.closing():
            return closing.result is not None
        return not self.given.minimums or self.shortfalls().result == ()

    def count(self) -> Job[Count]:
        return self.job("count", lambda: popmatch.count_steps(self.instance, seed=self.seed))

    def solution(self, optimize: Objective = "size") -> Job[Solution]:
        return self.job(f"solve {optimize}", lambda: popmatch.solve_steps(self.instance, optimize))

    @property
    def stem(self) -> str:
        """The instance's name, as the start of a file's."""
        title = self.document.title.rsplit(".", 1)[0]
        return (
            "-".join("".join(c if c.isalnum() else " " for c in title[:60]).split()) or "popmatch"
        )

    def download(self, suffix: str, content: str | bytes) -> None:
        """Save `content` under the instance's name and `suffix`, such as ``-odds.csv``."""
        kind = suffix.rsplit(".", 1)[-1]
        if isinstance(content, str):
            # Excel takes a CSV file for UTF-8 only if it starts with a byte-order mark.
            content = content.encode("utf-8-sig" if kind == "csv" else "utf-8")
        self.host.download(f"{self.stem}{suffix}", content, _TYPES.get(kind, "text/plain"))
