"""Where compiled code is kept."""

import hashlib
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from platformdirs import user_cache_path

LIBRARY = Path(__file__).parents[1]
JIT = "jit/__init__.py"
LEAST_ROOM_BYTES = 100_000
# A pattern, as parsing every module would add half a second to each start.
_IMPORT = re.compile(
    r"^ *(?:from|import) sched_core((?:\.\w+)*)(?: import (\([^)]*\)|.*))?", re.MULTILINE
)


def _imported_by(source: str) -> Iterator[str]:
    """The files that it may mean: in `from a import b`, either of the two can be the module."""
    for dotted, names in _IMPORT.findall(source):
        place = dotted.replace(".", "/")
        for each in (place, *(f"{place}/{name}" for name in re.findall(r"\w+", names))):
            if each:  # The library's __init__.py names everything, and defines nothing.
                yield from (f"{each[1:]}.py", f"{each[1:]}/__init__.py")


def kernel_sources() -> set[Path]:
    """The modules that define kernels, and all that they import, directly or not. numba compiles
    a constant in by its value, wherever it comes from."""
    sources = {
        path.as_posix().removeprefix(f"{LIBRARY.as_posix()}/"): path.read_text("utf-8")
        for path in LIBRARY.rglob("*.py")
    }
    found: set[str] = set()
    reached = {
        name for name, text in sources.items() if "jit" in text and JIT in _imported_by(text)
    }
    while reached:
        found |= reached
        imported = {each for name in reached for each in _imported_by(sources[name])}
        reached = (imported & sources.keys()) - found
    return {LIBRARY / name for name in found}


@cache
def cache_folder() -> Path:
    """A folder named after all kernel sources, as numba misses changes in any other file than a
    kernel's own. numba files code under its source's path, so the name covers that too, and a
    folder once filled stays complete."""
    digest = hashlib.sha256(f"{version('numba')} {sys.version}".encode())
    for path in sorted(kernel_sources()):
        digest.update(os.fsencode(path) + path.read_bytes())
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("greensched")
    return Path(root) / f"kernels-{digest.hexdigest()[:16]}"


@cache
def has_cache() -> bool:
    """numba's fallback folders would miss changed kernels, so without ours there is none."""
    try:
        cache_folder().mkdir(parents=True, exist_ok=True)
        with TemporaryFile(dir=cache_folder()) as trial:
            trial.write(bytes(LEAST_ROOM_BYTES))
    except OSError:
        return False
    return True


@contextmanager
def caching_in_our_folder() -> Iterator[None]:
    """numba reads the setting when a cache is made; the program's own numba code keeps its own."""
    import numba  # Naming the folder does without it.

    config: Any = numba.config
    theirs, config.CACHE_DIR = config.CACHE_DIR, str(cache_folder())
    try:
        yield
    finally:
        config.CACHE_DIR = theirs
