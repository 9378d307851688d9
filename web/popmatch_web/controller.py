"""The app's loop: take an action from the page, step the jobs, and draw the screen."""

import asyncio
import inspect
import json
import time
from collections.abc import Awaitable, Callable, Coroutine, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from typing import Final

from popmatch_web.figures import Figure, Slot
from popmatch_web.host import Host
from popmatch_web.jobs import describe
from popmatch_web.session import Session
from popmatch_web.ui.blocks import notice
from popmatch_web.ui.markup import join, tag
from popmatch_web.views.shared.frame import Frame
from popmatch_web.views.shared.minimums import Minimums

_DRAW_EVERY_SECONDS: Final = 0.2
_POLL_SECONDS: Final = 0.02
_NEED_AN_ELECTION: Final = ("matching", "count", "switching")
"""The views that have nothing to show until the session is `ready`."""


@dataclass(frozen=True)
class Screen:
    """The page's three regions as HTML, and the data of the plots that they have room for."""

    header: str
    body: str
    overlay: str
    figures: dict[Slot, Figure]
    handled: int
    """The number of the last message from the page that this screen reflects."""


class Controller:
    def __init__(self, host: Host, show: Callable[[Screen], None]) -> None:
        self.session = Session(host)
        self._show = show
        self._handled = 0
        self._saved = self.session.work
        self._stepping = False
        self._tasks: set[asyncio.Task[None]] = set()

    def receive(self, message: str) -> None:
        """Carry out ``[message number, part, method, *arguments]``, given as JSON."""
        self._handled, *call = json.loads(message)
        self._call(*call)

    def perform(self, action: str, *values: object) -> None:
        """Carry out an action for a plot, whose events do not come as the page's messages."""
        self._call(*json.loads(action), *values)

    def _call(self, key: str, method: str, *arguments: object) -> None:
        with self._reporting():
            owner = self.session.parts[key] if key else self.session
            pending = getattr(owner, method)(*arguments)
            if inspect.isawaitable(pending):
                self._spawn(self._finish(pending))
        self.draw()

    def draw(self) -> None:
        session = self.session
        frame = session.part(Frame)
        session.figures = {}
        try:
            # A view's module is imported, and the view built, when it is first shown.
            module = import_module(f"popmatch_web.views.{session.view}.view")
            view = session.part(getattr(module, f"{session.view.title()}View"))
            waiting = session.view in _NEED_AN_ELECTION and not session.ready
            body = join(session.part(Minimums).card() if waiting else view.render())
        except Exception as error:
            body = notice("error", describe(error))
        stale = session.document.fault is not None
        main = tag("div.stack", body, id=f"view-{session.view}", data_stale=stale)
        self._show(Screen(frame.header(), main, frame.overlay(), session.figures, self._handled))
        if session.work != self._saved:
            self._saved = session.work
            session.host.save(self._saved)
        if session.running() and not self._stepping:
            self._stepping = True
            self._spawn(self._step_jobs())

    async def idle(self) -> None:
        """Wait until no work is left."""
        while self._tasks:
            await asyncio.wait(self._tasks)

    async def _step_jobs(self) -> None:
        due = time.monotonic() + _DRAW_EVERY_SECONDS
        try:
            while jobs := self.session.running():
                for job in jobs:
                    # The page's messages, Stop among them, get in here.
                    await asyncio.sleep(_POLL_SECONDS * all(each.waiting for each in jobs))
                    answered = bool(job.partials)
                    if job.running:
                        job.step()
                    news = not job.running or bool(job.partials) != answered
                    if (start := time.monotonic()) > due or news:
                        self.draw()
                        # Drawing progress may take a sixth of the time at most.
                        end = time.monotonic()
                        due = end + max(_DRAW_EVERY_SECONDS, 5 * (end - start))
        finally:
            self._stepping = False

    async def _finish(self, pending: Awaitable[object]) -> None:
        with self._reporting():
            await pending
        self.draw()

    def _spawn(self, work: Coroutine[None, None, None]) -> None:
        task = asyncio.ensure_future(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self.session.problems = [describe(error)]
