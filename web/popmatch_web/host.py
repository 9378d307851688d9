"""What the app knows of the page around it, and what it may ask of that page.

The worker calls ``popmatch_web.app.create(host)`` with a `Host`. The app touches no URL, storage or
browser object itself.

>>> Work(Instance({"a1": ["h1"]}), view="count").view in VIEWS
True
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Final, Literal, Protocol, TypeAlias, get_args

from popmatch import Instance

View: TypeAlias = Literal["instance", "matching", "count", "switching", "experiments", "how"]
Theme: TypeAlias = Literal["light", "dark"]
VIEWS: Final[tuple[View, ...]] = get_args(View)
Pack: TypeAlias = Literal["workbooks", "networkx"]
PACKS: Final[tuple[Pack, ...]] = get_args(Pack)
"""Libraries that are downloaded only when they are first needed."""


@dataclass(frozen=True)
class Work:
    """What a reload, a link and an embed bring back."""

    instance: Instance
    view: View = "instance"
    seed: int | None = None
    title: str = ""
    """A name for the instance, such as its file's. It is the user's text: escape it."""
    example: str | None = None
    """The gallery key, for as long as the instance is that example unedited."""
    experiment: str = ""
    """The settings of the Experiments view, as it writes them. Empty until one is run."""
    close_short: bool = False
    """Whether houses are closed to meet the minimums. No instance file holds this."""
    house_titles: Mapping[str, str] = field(default_factory=dict)
    """What a table of seats calls the houses, for the workbook."""


@dataclass(frozen=True)
class Opening:
    """What the page was opened with."""

    work: Work
    source: Literal["default", "stored", "link"] = "default"
    theme: Theme = "light"
    compact: bool = False
    """Show the view alone, without editors."""
    problems: tuple[str, ...] = ()
    """Plain-text sentences to show, such as why a link could not be read."""


@dataclass(frozen=True)
class Shared:
    """A link or a snippet to paste."""

    text: str | None
    """None when the instance is too large for a link."""
    warning: str | None = None
    """Says that the text is too long for some programs, or why there is none."""


class Host(Protocol):
    """The page. An exception that escapes from the app is shown there, and the app runs on."""

    @property
    def opening(self) -> Opening: ...

    def save(self, work: Work) -> None:
        """Keep `work` for the next reload. Cheap to call after every change."""

    def share_link(self, work: Work) -> Shared:
        """A link that holds `work` in its fragment."""

    def embed_snippet(self, work: Work, *, compact: bool = True) -> Shared:
        """An ``<iframe>`` that shows `work`."""

    def download(self, name: str, data: str | bytes, media_type: str = "text/plain") -> None:
        """Save a file on the user's computer."""

    def copy(self, text: str) -> None:
        """Put `text` on the clipboard. The page confirms it, or offers the text to copy by hand."""

    def set_theme(self, theme: Theme) -> None:
        """Set ``data-theme`` on the ``<html>`` element, and remember the choice."""

    async def load(self, pack: Pack) -> None:
        """Make a pack importable, at no cost if it is already. Raises `PopmatchError` offline."""
