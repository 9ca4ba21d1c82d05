"""What the benchmark scripts share: their arguments and the published files."""

import argparse
from collections.abc import Iterable
from pathlib import Path

import sched_core as sc


def make_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("folder", type=Path, help="holds wt_sds_1.instance and the others")
    parser.add_argument("--quick", action="store_true", help="fewer instances, shorter runs")
    return parser


def parsed(parser: argparse.ArgumentParser) -> argparse.Namespace:
    options = parser.parse_args()
    if not (options.folder / "wt_sds_1.instance").is_file():
        parser.exit(0, f"Skipped: {options.folder} has no wt_sds_1.instance. See the README.\n")
    return options


def arguments(description: str | None, parts: Iterable[str] = ()) -> argparse.Namespace:
    parser = make_parser(description)
    if parts := list(parts):
        measuring = [name for name in parts if name != "record"]  # That one writes to data/.
        parser.add_argument("--only", nargs="+", choices=parts, default=measuring)
    return parsed(parser)


def instance(folder: Path, number: int) -> sc.Instance:
    return sc.read(folder / f"wt_sds_{number}.instance")
