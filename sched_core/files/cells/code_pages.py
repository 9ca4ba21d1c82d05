"""Guessing the code page of text that is not Unicode.

Detectors need paragraphs, and an order list has a few short names. So each page gets the likelihood
of those names under a rough model of the languages that are written in it.
"""

import math
import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

MOST_WORDS = 300
RIVAL_ODDS = 1 / 30  # A reading that is at least this likely, against the best, is shown.
_ASCII, _SYMBOL, _RARE = 1 / 30, 0.01, 1e-7
_SYMBOLS = set("€£¥°µ²³×½–—’‘„“”«»·§®ºª\xa0")
_WEST = ("äöüß", "éèêàâçëîïôùûœ", "áéíóúñü", "ãõçáàâéêíóôú", "åäöé", "æøåé", "àèéìòù")
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýžľôä", "áéíóöőúüű", "čćđšž", "ăâîşţ")


class Guess(NamedTuple):
    page: str
    readings: dict[str, str]  # Where it is weak: some names as each likely page gives them.


def _latin(alphabet: str, text: str) -> float:
    total = 0.0
    for before, character, after in zip(f" {text}", text, f"{text[1:]} ", strict=False):
        if character.isascii():
            chance = _ASCII
        elif character in _SYMBOLS:
            is_inside = before.isalpha() and after.isalpha() and character not in "’\xa0"
            chance = _ASCII if character == "\xa0" else _SYMBOL / (100 if is_inside else 1)
        else:
            is_neighbours = alphabet in _WEST and character.lower() in "".join(_WEST)
            foreign = 1e-3 if is_neighbours else 1e-4
            chance = 0.4 / len(alphabet) if character.lower() in alphabet else foreign
            chance *= 0.02 if character.isupper() and before.islower() else 1
            beside = [each.isascii() for each in before + after if each.isalpha()]
            chance *= 0.1 if (before.isdigit() or after.isdigit()) and not beside else 1
            chance *= 1 if any(beside) else 0.05 if beside else 0.3
        total += math.log(chance * (1 if character.isascii() or before.isascii() else 0.2))
    return total


def _best_of(alphabets: tuple[str, ...], text: str) -> float:
    return max(_latin(alphabet, text) for alphabet in alphabets)


def _cyrillic(text: str) -> float:
    total = 0.0
    for before, character, after in zip(f" {text}", text, f"{text[1:]} ", strict=False):
        small = character.lower()
        if character.isascii():
            chance = _ASCII
        elif "а" <= small <= "я" or small in "ёіїє":
            chance = 0.055 if small in "оеаинтсрвлкмдпу" else 0.002 if small > "я" else 0.01
            chance *= 0.01 if character.isupper() and before.islower() else 1
            chance *= 0.3 if character.isupper() or not before.isalpha() else 1
        else:
            chance = _SYMBOL / 5 if character in "№«»–°" else 1e-5
        chance *= 0.1 if character.isalpha() and not (before.isalpha() or after.isalpha()) else 1
        is_mixed = (before + character).isalpha() and before.isascii() != character.isascii()
        total += math.log(chance * (0.01 if is_mixed else 1))
    return total


def _east_asian(page: str, blocks: list[tuple[int, int, float]], text: str) -> float:
    """`blocks` are ranges of codes, each with the chance of one of its characters."""
    total = 0.0
    for character in text:
        code = int.from_bytes(character.encode(page, errors="replace"))
        fitting = (chance for low, high, chance in blocks if low <= code <= high)
        # The later additions to the Chinese and Korean sets have a low second byte.
        is_addition = page in ("gb18030", "cp949") and code & 0xFF < 0xA1
        chance = _RARE if is_addition else next(fitting, _RARE)
        total += math.log(_ASCII if character.isascii() else chance)
    return total


def _blocks(page: str, *blocks: tuple[int, int, float]) -> Callable[[str], float]:
    return partial(_east_asian, page, list(blocks))


# Each page's chance beforehand, and its model.
_PAGES: dict[str, tuple[float, Callable[[str], float]]] = {
    "cp1252": (1, partial(_best_of, _WEST)),
    "cp850": (0.02, partial(_best_of, _WEST)),
    "mac_roman": (0.02, partial(_best_of, _WEST)),
    "cp1250": (0.1, partial(_best_of, _CENTRAL)),
    "cp1251": (0.1, _cyrillic),
    "cp1254": (0.03, partial(_latin, "çğıi̇öşü")),
    "gb18030": (
        0.2,
        _blocks(
            "gb18030", (0xA1A1, 0xA3FE, 2e-4), (0xB0A1, 0xD7FE, 2.5e-4), (0xD8A1, 0xF7FE, 1e-5)
        ),
    ),
    "cp950": (0.02, _blocks("cp950", (0xA140, 0xA3BF, 1e-4), (0xA440, 0xC67E, 1.8e-4))),
    "cp932": (
        0.05,
        _blocks(
            "cp932",
            (0xA6, 0xDF, 5e-4),
            (0x8140, 0x829A, 4e-4),
            (0x829F, 0x8396, 2e-3),
            (0x889F, 0x9872, 2e-4),
        ),
    ),
    "cp949": (
        0.02,
        _blocks(
            "cp949",
            (0xA1A1, 0xA9FE, 1e-4),  # With single letters, and signs such as ㎜, Ⅱ and ①.
            (0xB0A1, 0xC8FE, 4e-4),
            (0xCAA1, 0xFDFE, 2e-6),  # Hanja.
        ),
    ),
}
CODE_PAGES = tuple(_PAGES)


def guess_code_page(sample: bytes) -> Guess:
    words = dict.fromkeys(w[:200] for w in re.split(rb"[,;\t\r\n]", sample) if not w.isascii())
    joined = b"\n".join(list(words)[:MOST_WORDS])
    special = sum(byte > 127 for byte in sample)
    if 8 * sample.decode(errors="replace").count("\ufffd") <= special:
        return Guess("utf-8", {})  # With a damaged byte or two.
    texts = {page: joined.decode(page, errors="replace") for page in _PAGES}
    scores = {page: math.log(prior) + fit(texts[page]) for page, (prior, fit) in _PAGES.items()}
    ranked = sorted(scores, key=scores.__getitem__, reverse=True)
    likely: dict[str, str] = {}
    for page in ranked:
        is_likely = scores[page] >= scores[ranked[0]] + math.log(RIVAL_ODDS)
        is_likely &= "\ufffd" not in texts[page] or not likely
        if is_likely and texts[page] not in likely.values():
            likely[page] = texts[page]
    lines = zip(*(text.split("\n") for text in likely.values()), strict=False)
    telling = [names for names in lines if len(set(names)) > 1][:3]
    shown = {page: ", ".join(names[at][:30] for names in telling) for at, page in enumerate(likely)}
    return Guess(ranked[0], shown if telling else {})
