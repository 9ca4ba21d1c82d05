"""Units of price and of carbon intensity, wherever they stand in a text."""

import re
from typing import NamedTuple

from sched_core.files.cells.table import narrow
from sched_core.model.prices import CARBON_UNIT


class Unit(NamedTuple):
    currency: str
    factor: float  # To that currency per kWh.
    text: str


_CODES = (
    "EUR USD GBP CHF DKK NOK SEK ISK PLN CZK HUF RON BGN RSD TRY UAH AUD NZD CAD CNY JPY KRW INR "
    "SGD BRL MXN CLP ZAR PHP"
)
_MONEY = {
    **{code.casefold(): (code, 1.0) for code in _CODES.split()},
    **dict.fromkeys(["€", "euro", "euros"], ("EUR", 1.0)),
    **dict.fromkeys(["£", "pound", "pounds"], ("GBP", 1.0)),
    **dict.fromkeys(["$", "dollar", "dollars"], ("$", 1.0)),
    **dict.fromkeys(["zł", "zl"], ("PLN", 1.0)),
    **dict.fromkeys(["rmb", "yuan"], ("CNY", 1.0)),
    **dict.fromkeys(
        ["ct", "cts", "eurocent", "eurocents", "c€", "€c", "€ct", "€cent", "snt"], ("EUR", 0.01)
    ),
    **dict.fromkeys(["p", "pence", "gbx"], ("GBP", 0.01)),
    **dict.fromkeys(["rp", "rappen"], ("CHF", 0.01)),
    "us$": ("USD", 1.0),
    "a$": ("AUD", 1.0),
    "kr": ("kr", 1.0),
    **dict.fromkeys(["tl", "₺"], ("TRY", 1.0)),
    "kč": ("CZK", 1.0),
    "yen": ("JPY", 1.0),
    "円": ("JPY", 1.0),
    "元": ("CNY", 1.0),
    "分": ("CNY", 0.01),
    "¥": ("¥", 1.0),
    **dict.fromkeys(["rs", "₹", "rupee", "rupees"], ("INR", 1.0)),
    "paise": ("INR", 0.01),
    **dict.fromkeys(["원", "₩", "won"], ("KRW", 1.0)),
    "r$": ("BRL", 1.0),
    "öre": ("SEK", 0.01),
    "øre": ("kr", 0.01),
    "ore": ("kr", 0.01),
    "¢": ("$", 0.01),
}
_CENTS = {"c", "cent", "cents"}
_KILOGRAMS_IN = {"g": 1e-3, "kg": 1.0, "t": 1e3, "lb": 0.45359237, "lbs": 0.45359237}
_WORD = r"[^\W\d_]|[€$£¢¥₹₩₺]"
_ENERGY_WORDS = {"千瓦时": "kwh", "千瓦時": "kwh", "度": "kwh", "unit": "kwh", "兆瓦时": "mwh"}
_PER = r"\.?\s*(?:/|per|pro|je|por|\s)\s*([km])wh"
_PRICE = re.compile(rf"((?:{_WORD})+){_PER}")
# Any other word before the stroke could be a coin that is unknown here.
_OPEN = r"(?:^|[(\[]|currency|price|preis)\s*(?:/|per|pro)\s*([km])wh"
_CARBON = re.compile(rf"(?<![a-z])(g|kg|t|lbs?)\s*(?:co[2₂][- ]?(?:eq?|äq)?)?{_PER}")


def _plain(text: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z]{3})", " ", text[:300].replace("GBp", "p"))
    plain = re.sub(
        "(?=[円元分원] ?/)", " ", narrow(spaced).replace("￥", "¥").replace("_", " ").casefold()
    )
    plain = re.sub(f"(?<=/) ?({'|'.join(_ENERGY_WORDS)})", lambda m: _ENERGY_WORDS[m[1]], plain)
    return re.sub(r"\b(cts?|cents?|centimes?)\.? (d')?(€|euros?|eur)(?![a-z])", "ct", plain)


def currency_in(text: str) -> str | None:
    words = re.findall(r"[^\W\d_]+|[€$£]", _plain(text))
    return next((_MONEY[w][0] for w in words if w in _MONEY and _MONEY[w][1] == 1), None)


def unit_in(text: str, currency: str | None = None) -> Unit | None:
    """`currency` completes a unit that leaves it open, such as 'Currency/MWh' or 'cent/kWh'."""
    plain = _plain(text)
    if found := _CARBON.search(plain):
        return _unit(CARBON_UNIT, _KILOGRAMS_IN[found[1]], f"{found[1]} CO₂", found[2])
    for money, prefix in _PRICE.findall(plain):
        if money in _MONEY:
            name, size = _MONEY[money]
            name = currency if currency and name in ("$", "kr", "¥") else name
            return _unit(name, size, name if size == 1 else money, prefix)
        if money in _CENTS:
            name = currency_in(text) or currency or "EUR"
            return _unit(name, 0.01, f"{name} cent", prefix)
    energy = re.search(_OPEN, plain)
    if energy and (known := currency_in(text) or currency):
        return _unit(known, 1.0, known, energy[1])
    return None


def unknown_unit_in(text: str) -> Unit | None:
    """Money of any name, such as Ft/MWh. It may be a coin, so only the user can confirm it."""
    found = re.search(r"(?<![^\s(\[_])([^\W\d_]{1,12})\.? ?/ ?([km])wh", narrow(text), re.I)
    return _unit(found[1], 1.0, found[1], found[2].lower()) if found else None


def _unit(currency: str, size: float, shown: str, prefix: str) -> Unit:
    if prefix == "m":
        return Unit(currency, size / 1000, f"{shown}/MWh")
    return Unit(currency, size, f"{shown}/kWh")
