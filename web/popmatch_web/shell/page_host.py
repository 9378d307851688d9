"""The `Host` of a real page: decides what to open, and turns the app's requests into messages."""

import asyncio
import json
from collections.abc import Awaitable
from dataclasses import dataclass, replace
from html import escape
from typing import Literal, Protocol
from urllib.parse import unquote, urljoin, urlsplit

import popmatch
from popmatch import InputError, PopmatchError
from popmatch_web.gallery import DEFAULT
from popmatch_web.host import Opening, Pack, Shared, Theme, Work
from popmatch_web.shell import links

LONG_LINK = 2_000
"""Mail programs and course platforms begin to cut links of about this many characters."""
LONGEST_LINK = 1_000_000
"""Firefox opens no address much longer than this."""
SAVE_DELAY = 0.05
"""Seconds for which changes are gathered, so that saving never delays their answer."""
_NOT_DOWNLOADED: dict[Pack, str] = {
    "workbooks": "the reader of workbooks could not be downloaded: go online and try again, "
    "or save the sheet as CSV",
    "networkx": "the library that lays out graphs could not be downloaded: go online and try again",
}


class Buffer(Protocol):
    def to_bytes(self) -> bytes: ...


class Page(Protocol):
    """What ``page/worker.js`` offers."""

    def post(self, message: str, data: bytes | None = None, /) -> None: ...

    def fetch(self, url: str, limit: int, /) -> Awaitable[Buffer]:
        """The file, cut off soon after `limit` bytes."""

    def install(self, pack: Pack, /) -> Awaitable[None]:
        """Download the pack and make it importable, unless that is done or under way."""


@dataclass(frozen=True)
class Visit:
    """What the page found in its address and in storage."""

    address: str
    """The page's URL, without query or fragment."""
    parameters: dict[str, str]
    linked: bool = False
    """Whether the parameters name an instance."""
    stored: str | None = None
    theme: Theme = "light"
    compact: bool = False


def send(page: Page, kind: str, data: bytes | None = None, **fields: object) -> None:
    page.post(json.dumps({"kind": kind, **fields}), data)


async def open_visit(page: Page, visit: Visit) -> Opening:
    """Stored work if there is any, else what the address names, else the default example."""
    problems: list[str] = []
    work = None
    source: Literal["default", "stored", "link"] = "default"
    if visit.stored is not None:
        try:
            work, source = links.read_work(links.parse(visit.stored)), "stored"
        except PopmatchError as error:
            send(page, "set-aside")
            problems.append(f"Your saved work could not be opened: {error}. It has been kept.")
    if work is None and visit.linked:
        try:
            if "file" in visit.parameters and "data" not in visit.parameters:
                work, warnings = await _read_file(page, visit)
                problems += warnings
            else:
                work = links.read_work(visit.parameters)
            source = "link"
        except PopmatchError as error:
            problems.append(f"This link could not be opened: {error}. Here is an example instead.")
    work = work or links.example_work(DEFAULT)
    # Edits to a link's work are newer than the link's own settings.
    if source == "link" or not visit.linked:
        work, faults = links.apply_settings(work, visit.parameters)
        problems += faults
    return Opening(work, source, visit.theme, visit.compact, tuple(problems))


async def _read_file(page: Page, visit: Visit) -> tuple[Work, tuple[str, ...]]:
    path = visit.parameters["file"]
    try:
        url = urlsplit(urljoin(visit.address, path))
    except ValueError as error:
        raise InputError(f"{path[:80]!r} is not the address of a file") from error
    if url[:2] != urlsplit(visit.address)[:2]:
        raise InputError("the file must be on the same site as this page")
    name = unquote(url.path.rpartition("/")[2])
    try:
        data = (await page.fetch(url.geturl(), popmatch.LIMITS.file_bytes)).to_bytes()
    except Exception as error:
        raise InputError(f"{name!r} could not be downloaded ({error})") from error
    try:
        reading = popmatch.load(data, name=name)
    except popmatch.MissingReaderError:
        await _install(page, "workbooks")
        reading = popmatch.load(data, name=name)
    return links.reading_work(reading, name), reading.warnings


async def _install(page: Page, pack: Pack) -> None:
    try:
        await page.install(pack)
    except Exception as error:
        raise PopmatchError(_NOT_DOWNLOADED[pack]) from error


class PageHost:
    """See `popmatch_web.host.Host` for what each method promises."""

    def __init__(self, page: Page, visit: Visit, opening: Opening) -> None:
        self._page = page
        self._address = visit.address
        self.opening = opening
        self._saved = self._latest = opening.work

    def save(self, work: Work) -> None:
        self._latest = work
        asyncio.get_running_loop().call_later(SAVE_DELAY, self._store)

    def _store(self) -> None:
        # Merely opening a second tab must not overwrite what the first has saved.
        if self._latest != self._saved:
            self._saved = self._latest
            send(self._page, "save", work=links.write_work(self._saved))

    def share_link(self, work: Work) -> Shared:
        return self._link(work, "")

    def embed_snippet(self, work: Work, *, compact: bool = True) -> Shared:
        link = self._link(work, "compact=1&" if compact else "")
        if link.text is None:
            return link
        subject = "an experiment" if work.view == "experiments" else work.title
        title = f"Popular matchings: {subject}" if subject else "Popular matchings"
        return replace(
            link,
            text=f'<iframe src="{escape(link.text)}" title="{escape(title)}" loading="lazy" '
            'allow="clipboard-write" style="width: 100%; height: 720px; border: 0"></iframe>',
        )

    def _link(self, work: Work, prefix: str) -> Shared:
        url = f"{self._address}#{prefix}{links.write_link(work)}"
        advice = "Download the instance and send the file, or put it on the site and use ?file=."
        if len(url) > LONGEST_LINK:
            return Shared(None, f"This instance is too large for a link. {advice}")
        if len(url) > LONG_LINK:
            return Shared(
                url,
                f"This link has {len(url):,} characters, which is too long for some mail programs "
                f"and course platforms. {advice}",
            )
        return Shared(url)

    def download(self, name: str, data: str | bytes, media_type: str = "text/plain") -> None:
        contents = data.encode() if isinstance(data, str) else data
        send(self._page, "download", contents, name=name, mediaType=media_type)

    def copy(self, text: str) -> None:
        send(self._page, "copy", text=text)

    def set_theme(self, theme: Theme) -> None:
        send(self._page, "theme", theme=theme)

    async def load(self, pack: Pack) -> None:
        await _install(self._page, pack)
