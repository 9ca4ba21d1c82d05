"""Users' text as LaTeX shows it unchanged."""

import re
import unicodedata

_TEXT = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},  # \\ would take them as its own.
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"–": "--", "—": "---", '"': "''", "`": r"\textasciigrave{}", "\xa0": "~"},
    **dict.fromkeys("\r\n\t", " "),
}
_MATHS = {
    **{character: character for character in "<>|"},
    **{"×": r"\times", "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "≈": r"\approx", "±": r"\pm"},
    **{"−": "-", "·": r"\cdot", "→": r"\to", "←": r"\gets", "∞": r"\infty", "√": r"\surd"},
    **{"∑": r"\Sigma", "∆": r"\Delta", "∈": r"\in", "★": r"\star", "µ": r"\mu", "′": "'"},
}
_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho "
_GREEK += "varsigma sigma tau upsilon phi chi psi omega"
for _at, _name in enumerate(_GREEK.split()):
    _small = chr(ord("α") + _at)
    _MATHS[_small] = "o" if _name == "o" else "\\" + _name
    if _small in "γδθλξπσυφψω":
        _MATHS[_small.upper()] = "\\" + _name.capitalize()


def _written(character: str) -> str:
    if character in _MATHS:
        return f"${_MATHS[character]}$"
    for kind, command in (("<sub>", "textsubscript"), ("<super>", "textsuperscript")):
        if unicodedata.decomposition(character).startswith(kind):
            return f"\\{command}{{{latex_text(unicodedata.normalize('NFKC', character))}}}"
    return _TEXT.get(character, character)


def latex_text(text: str) -> str:
    apart = re.sub("-(?=-)", "-\0", unicodedata.normalize("NFC", text))  # -- would be a dash.
    return "".join(map(_written, apart)).replace("\0", "{}")


def latex_preamble(body: str) -> str:
    """A comment that says what the tables need."""
    is_latin = all(ord(character) < 0x180 or character in "€‘’“”„…" for character in body)
    engine = "" if is_latin else ", and XeLaTeX or LuaLaTeX with a font for the names' script"
    return "% Needs \\usepackage{booktabs}" + engine
