"""networkx, which the browser fetches only when a view first needs a layout."""

from popmatch import Steps
from popmatch.wording import sentence
from popmatch_web.jobs import awaited
from popmatch_web.session import Part, act
from popmatch_web.ui.blocks import notice, outcome
from popmatch_web.ui.controls import button
from popmatch_web.ui.markup import Content


class Networkx(Part):
    _loaded = False

    def waiting(self) -> Content:
        """The state of the download, or None once networkx can be imported."""
        if self._loaded:
            return None
        job = self.session.job("networkx", self._load)
        if job.error:
            again = button("Try again", act(self.session.forget, job.key), "play", "small")
            return notice("warning", sentence(job.error), tools=again)
        return outcome(self.session, job, lambda _: None)

    def _load(self) -> Steps[bool]:
        yield from awaited("loading the layout", self.session.host.load("networkx"))
        self._loaded = True
        return True
