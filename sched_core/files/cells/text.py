"""Bytes to text, and the limit on a file's size."""

import codecs
import re
from contextlib import suppress

from charset_normalizer import from_bytes

from sched_core.errors import InputError

MAX_BYTES = 100 * 1024**2
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Detectors need more text than a short list has, so the western code pages are tried first.
_WESTERN_PAGES = ("cp1252", "cp850", "mac_roman")
CODE_PAGES = (*_WESTERN_PAGES, "cp1250", "cp1251", "cp1254", "gb18030", "cp932", "cp949")
_WESTERN = set("äöüßÄÖÜéèêàâçñáíóúôøåæØÅÉ€£°µ²³×–’„“”\xa0")


def check_size(name: str, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{name} holds {size / 1024**2:,.0f} MB; the limit is {MAX_BYTES // 1024**2} MB. "
            "Split it, or leave out what is not needed."
        )


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str | None]:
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
        assumed = None if encoding else _code_page(data[:200_000])
        try:
            text = data.decode(encoding or assumed or "", errors="replace")
        except (LookupError, UnicodeError):
            raise InputError(f"{encoding!r} is no encoding. Try cp1252 or cp1250.") from None
    return text.replace("\r\n", "\n").replace("\r", "\n").strip("\ufeff\x1a"), assumed


def _code_page(sample: bytes) -> str:
    special = bytes(byte for byte in sample if byte > 127)
    if 4 * sample.decode(errors="replace").count("\ufffd") <= len(special):
        return "utf-8"  # With a damaged byte or two.

    def fit(page: str) -> int:
        return sum(character in _WESTERN for character in special.decode(page, errors="replace"))

    best = max(_WESTERN_PAGES, key=fit)
    if fit(best) >= 0.7 * len(special):
        return best
    # Digits and English headers would drown the few words that tell.
    words = b" ".join(word for word in re.split(rb"[,;\t\r\n]", sample) if not word.isascii())
    detected = from_bytes(words, cp_isolation=list(CODE_PAGES)).best()
    return detected.encoding if detected else best
