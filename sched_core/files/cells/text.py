"""Bytes to text, and the limit on a file's size."""

import codecs
from contextlib import suppress

from sched_core.errors import InputError
from sched_core.files.cells.code_pages import Guess, guess_code_page

MAX_BYTES = 100 * 1024**2
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def check_size(name: str, size: int, limit: int = MAX_BYTES) -> None:
    if size > limit:
        raise InputError(
            f"{name} holds {size / 1024**2:,.0f} MB; the limit is {limit // 1024**2} MB. "
            "Split it, or leave out what is not needed."
        )


def decode(data: bytes, encoding: str | None = None) -> tuple[str, Guess | None]:
    """The text, with line feeds for line ends, and the code page if one had to be assumed.

    `encoding` applies to files that are not Unicode.
    """
    unicode = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if unicode is None and 4 * data[:400].count(0) > len(data[:400]):
        unicode = "utf-16-be" if data[0] == 0 else "utf-16-le"
    text, assumed = data.decode(unicode, errors="replace") if unicode else None, None
    if text is None:
        with suppress(UnicodeDecodeError):
            text = data.decode()
    if text is None:
        assumed = None if encoding else guess_code_page(data[:200_000])
        try:
            text = data.decode(assumed.page if assumed else encoding or "", errors="replace")
        except (LookupError, UnicodeError):
            raise InputError(f"{encoding!r} is no encoding. Try cp1252 or cp1250.") from None
    return text.replace("\r\n", "\n").replace("\r", "\n").strip("\ufeff\x1a"), assumed
