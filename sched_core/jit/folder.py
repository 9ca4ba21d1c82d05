"""Where compiled code is kept."""

import hashlib
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

import numba
from platformdirs import user_cache_path

LIBRARY = Path(__file__).parents[1]
JIT = Path(__file__).with_name("__init__.py")
LEAST_ROOM_BYTES = 100_000
# A pattern, as parsing every module would add half a second to each start.
_IMPORT = re.compile(
    r"^ *(?:from|import) sched_core((?:\.\w+)*)(?: import (\([^)]*\)|.*))?", re.MULTILINE
)


def _imported_by(module: Path) -> Iterator[Path]:
    """The files that it may mean: in `from a import b`, either of the two can be the module."""
    for dotted, names in _IMPORT.findall(module.read_text("utf-8")):
        place = LIBRARY.joinpath(*dotted.split("."))
        for each in (place, *(place / name for name in re.findall(r"\w+", names))):
            if each != LIBRARY:  # Its __init__.py imports everything, and defines nothing.
                yield from (each.with_suffix(".py"), each / "__init__.py")


def kernel_sources() -> set[Path]:
    """The modules that define kernels, and all that they import, directly or not. numba compiles
    a constant in by its value, wherever it comes from."""
    modules = set(LIBRARY.rglob("*.py"))
    imports = {module: modules.intersection(_imported_by(module)) for module in modules}
    found: set[Path] = set()
    reached = {module for module in modules if JIT in imports[module]}
    while reached:
        found |= reached
        reached = {each for module in reached for each in imports[module]} - found
    return found


@cache
def cache_folder() -> Path:
    """A folder named after all kernel sources, as numba misses changes in any other file than a
    kernel's own. numba files code under its source's path, so the name covers that too, and a
    folder once filled stays complete."""
    digest = hashlib.sha256(f"{numba.__version__} {sys.version}".encode())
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
    config: Any = numba.config
    theirs, config.CACHE_DIR = config.CACHE_DIR, str(cache_folder())
    try:
        yield
    finally:
        config.CACHE_DIR = theirs
