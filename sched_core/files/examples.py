"""The data that ships with the package."""

from pathlib import Path

_PACKAGE = Path(__file__).parent.parent
# A wheel has the folder inside the package, a checkout beside it.
DATA_FOLDER = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent / "data"

EXAMPLES = {
    "Made-up: 40 jobs": DATA_FOLDER / "greensched_40_jobs.instance",
    "Made-up: 12 jobs, small enough to prove": DATA_FOLDER / "greensched_12_jobs.instance",
    "Made-up: 60 jobs, tight due times": DATA_FOLDER / "greensched_60_jobs_tight.instance",
}
