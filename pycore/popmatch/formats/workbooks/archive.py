"""The zip archive of XML parts that xlsx and ods files are.

>>> attributes(b' table:name="A &amp; B" r=\\'1\\'')
{'name': 'A & B', 'r': '1'}

Surveys scan the parts with regular expressions, which pass over ordinary cells many times faster
than a parser could report them. Whether the XML is well formed is for python-calamine to say.
"""

import io
import re
from collections.abc import Iterator, Mapping
from html import unescape
from typing import Final

from popmatch.base.limits import check_limit
from popmatch.formats.common.problems import ReadError

PREFIX: Final = rb"(?:[\w.-]++:)?"
INSIDE: Final = rb"""(?:[^<>"'/]++|"[^"<]*+"|'[^'<]*+')*+"""
"""The attributes of a tag, up to its > or />."""

_ATTRIBUTE: Final = re.compile(rb"""\s%s([\w.-]++)\s*+=\s*+("[^"]*+"|'[^']*+')""" % PREFIX)


class Archive:
    """The parts, unpacked. Paths may be in any case."""

    def __init__(self, data: bytes) -> None:
        import zipfile

        file = zipfile.ZipFile(io.BytesIO(data))
        members = file.infolist()
        check_limit("unpacked_bytes", sum(member.file_size for member in members))
        self._paths = {_key(member.filename): member.filename for member in members}
        if len(self._paths) < len(members):
            raise ValueError("two parts have one name")
        # zipfile stops at the size that a member declares and then checks its sum, so this also
        # proves the sizes.
        self._parts = {_key(member.filename): file.read(member) for member in members}
        for part in self._parts.values():
            if b"<!ENTITY" in part or "<!ENTITY".encode("utf-16-le")[:-1] in part:
                raise ReadError("the workbook defines XML entities, which can expand unbounded")

    def __contains__(self, path: str) -> bool:
        return _key(path) in self._parts

    def read(self, path: str) -> bytes:
        """A part, or nothing if there is none."""
        return self._parts.get(_key(path), b"")

    def repacked(self, changes: Mapping[str, bytes]) -> bytes:
        """A new, uncompressed zip file of these parts, with `changes` added or in their place.

        python-calamine refuses a file whose two headers for a part disagree, even on its time.
        """
        import zipfile

        parts = self._parts | {_key(path): part for path, part in changes.items()}
        data = io.BytesIO()
        with zipfile.ZipFile(data, "w") as file:
            for key, part in parts.items():
                file.writestr(zipfile.ZipInfo(self._paths.get(key, key)), part)
        return data.getvalue()


def _key(path: str) -> str:
    return path.replace("\\", "/").lstrip("/").lower()


def attributes(inside: bytes) -> dict[str, str]:
    """A tag's attributes by their names without prefixes."""
    return {
        name.decode(): unescape(value[1:-1].decode(errors="replace"))
        for name, value in _ATTRIBUTE.findall(inside)
    }


def tags(xml: bytes, name: bytes) -> Iterator[dict[str, str]]:
    """The attributes of each tag with this name, in any namespace."""
    if name in xml:
        for inside in re.findall(rb"<%s%s(\s%s)?/?>" % (PREFIX, name, INSIDE), xml):
            yield attributes(inside)


def between(xml: bytes, name: bytes) -> bytes:
    """From the first tag with this name to its end tag."""
    ends = [tag.start() for tag in re.finditer(rb"</?%s%s[\s>]" % (PREFIX, name), xml)]
    return xml[ends[0] : ends[1]] if len(ends) > 1 else b""
