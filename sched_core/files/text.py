"""Bytes to text, and the limit on a file's size."""

import codecs

from sched_core.errors import InputError

MAX_BYTES = 100 * 1024**2
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def check_size(name: str, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{name} holds {size / 1024**2:,.0f} MB; the limit is {MAX_BYTES // 1024**2} MB. "
            "Split it, or leave out what is not needed."
        )


def decode(data: bytes) -> str:
    """The text, with line feeds for line ends."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and 4 * data[:400].count(0) > len(data[:400]):
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    text = data.decode(encoding or "utf-8-sig", errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
