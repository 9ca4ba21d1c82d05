"""Tables as CSV that a spreadsheet opens safely."""

import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def as_text(cell: object) -> object:
    """An apostrophe keeps a spreadsheet from taking a name for a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell


def csv_bytes(table: pd.DataFrame) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel assumes a code page."""
    text: str = table.map(as_text).rename(columns=as_text).to_csv(index=False)
    return text.encode("utf-8-sig")
