"""The XML parts of an xlsx file, read without a step in Python for each of millions of tags."""

import codecs
import io
import re
from collections.abc import Collection, Iterator
from typing import IO
from xml.etree.ElementTree import Element, fromstring
from xml.parsers import expat
from xml.sax.saxutils import escape

from sched_core.files.cells.workbooks.rows import TooLargeError

_STEP = 2**16
_LONGEST_ITEM = 2**24  # Characters: a thousand for each cell of a full row.
_MOST_TAGS = 1_500_000  # Excel's 65,490 styles, each with its own font, fill and border.
_ASIDE = re.compile(r"<!--.*?-->|<!\[CDATA\[(.*?)]]>|(<!.*)", re.DOTALL)
_OWN_NAMESPACE = re.compile(r""" xmlns=["']http://[\w./]+/main["']""")


def tags_until(last: str, stream: IO[bytes]) -> Iterator[tuple[str, dict[str, str]]]:
    """The names and attributes of the tags, until the one named `last` is closed."""
    found: list[tuple[str, dict[str, str] | None]] = []

    def close(name: str) -> None:
        if name.rpartition(":")[2] == last:
            found.append((name, None))

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = _refuse_entities
    parser.StartElementHandler = lambda name, attributes: found.append((name, attributes))
    parser.EndElementHandler = close
    count = 0
    while data := stream.read(_STEP):
        parser.Parse(data)
        if (count := count + len(found)) > _MOST_TAGS:
            raise TooLargeError
        for name, attributes in found:
            if attributes is None:
                return
            yield name.rpartition(":")[2], attributes
        found.clear()
    parser.Parse(b"", True)


def _refuse_entities(*_: object) -> None:
    raise ValueError("A workbook has no document type.")


class Items:
    """The `item` tags within the tag `outer`, as text in pieces that hold whole items.

    The caller cuts them up, and has only what it has not met before parsed.
    """

    def __init__(self, stream: IO[bytes], outer: str, item: str) -> None:
        self._text = io.TextIOWrapper(stream, _encoding(stream), newline="")
        self._outer, self._item = outer, item
        self._prefixes = ""

    def __iter__(self) -> Iterator[str]:
        text, opening = "", re.compile(rf"<(\w+:)?{self._outer}\b[^<>]*>")
        while not (start := opening.search(text)):
            text += self._more(text)
        if start[0].endswith("/>"):
            return
        prefixes = dict(re.findall(r"""\s(xmlns:\w+)=("[^"]*"|'[^']*')""", text[: start.end()]))
        self._prefixes = " ".join(map("=".join, prefixes.items()))
        text, prefix = text[start.end() :], start[1] or ""
        while True:
            text, unclosed = _plain(text, prefix)
            if (end := text.rfind(f"</{self._outer}")) >= 0:
                yield text[:end]
                return
            cut = max(text.rfind(f"<{self._item}"), 0)
            yield text[:cut]
            text = text[cut:] + unclosed
            text += self._more(text)

    def _more(self, pending: str) -> str:
        if len(pending) > _LONGEST_ITEM:
            raise TooLargeError
        if not (more := self._text.read(max(_STEP, len(pending)))):
            raise ValueError("The part is cut short.")
        return more

    def parse(self, start: str, rests: Collection[str]) -> Iterator[tuple[str, Element]]:
        """Each of `rests` with the element that it makes after `start`, such as '<c'."""
        xml = _OWN_NAMESPACE.sub("", start.join(["", *rests]))
        return zip(rests, fromstring(f"<all {self._prefixes}>{xml}</all>"), strict=True)


def _encoding(stream: IO[bytes]) -> str:
    head = stream.read(100)
    stream.seek(0)
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    declared = re.match(rb"""<\?xml[^>]*encoding=["']([\w-]+)""", head)
    return declared[1].decode() if declared else "utf-8"


def _plain(text: str, prefix: str) -> tuple[str, str]:
    """Without comments, CDATA and the prefix of names, so that '<c' always begins a cell; and the
    comment or CDATA at its end that is not yet closed."""
    unclosed = ""
    if "!" in text:
        text = _ASIDE.sub(lambda found: found[2] or escape(found[1] or ""), text)
        text, mark, rest = text.partition("<!")
        unclosed = mark + rest
    if prefix:
        text = text.replace(f"<{prefix}", "<").replace(f"</{prefix}", "</")
    return text, unclosed
