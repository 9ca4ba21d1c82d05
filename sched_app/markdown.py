"""Users' text in Markdown."""

import re


def plain(text: str) -> str:
    """Users' text as Markdown that shows it unchanged."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", re.sub(r"(?<=[0-9]) %", "\u00a0%", text))
    # Links and emoji are found after escapes are resolved; a word joiner breaks their patterns.
    return re.sub(r"(\\[:@]|www)(?=\S)", "\\1\u2060", escaped)
