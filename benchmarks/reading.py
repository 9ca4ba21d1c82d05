"""How fast files are read or refused, in processor time and against pandas.read_csv."""

import argparse
import io
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

import sched_core as sc
from benchmarks.reading_files import AWKWARD, COLUMNS, as_csv, as_xlsx, export
from sched_core.files.cells.opening import File, read_tables


def timed(work: Callable[[], str], runs: int) -> tuple[float, str]:
    """The least seconds, and what came of it."""
    seconds = []
    for _ in range(runs):
        began = time.process_time()
        try:
            outcome = work()
        except sc.InputError as error:
            outcome = f"refused: {str(error)[:70]}"
        seconds.append(time.process_time() - began)
    return min(seconds), outcome


def tables(file: File) -> str:
    return f"{len(read_tables(file)[0])} tables"


def jobs(path: Path) -> str:
    start = "2025-05-05 06:00" if path.stem == "export" else None
    return f"{len(sc.read(path, start=start).jobs):,} jobs"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a tenth of the rows, and one run")
    count, runs = (5000, 1) if parser.parse_args().quick else (50_000, 3)
    text = as_csv(export(count))
    unit, _ = timed(lambda: str(pd.read_csv(io.BytesIO(text)).shape), 3)
    print(f"pandas.read_csv on {count:,} rows of {COLUMNS} columns: {unit:.2f} s")
    makers = {"export.csv": lambda: text, "export.xlsx": lambda: as_xlsx(export(count)), **AWKWARD}
    with TemporaryDirectory() as folder:
        for name, make in makers.items():
            file, path = File(name, make()), Path(folder, name)
            path.write_bytes(file.data)
            cells, _ = timed(partial(tables, file), runs)
            whole, outcome = timed(partial(jobs, path), runs)
            print(
                f"{name}, {len(file.data) / 1e6:.1f} MB: cells {cells:.2f} s, read {whole:.2f} s, "
                f"{whole / unit:.1f} times pandas; {outcome}"
            )


if __name__ == "__main__":
    main()
