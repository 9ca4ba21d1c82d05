"""Where the data that ships with the package is."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel has the folder inside the package, a checkout beside it.
DATA_FOLDER = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent / "data"
