import json
import shutil
from pathlib import Path

import pytest

from tests.helpers import ROOT

FORMAT_2 = ROOT / "tests" / "storage" / "format_2"


@pytest.fixture
def files(tmp_path, monkeypatch):
    """The working folder holds our small files, and a run file with an edited plan."""
    shutil.copytree(Path(__file__).with_name("files"), folder := tmp_path / "files")
    shutil.copy(FORMAT_2 / "run.greensched.json", folder)
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture
def stored(home):
    """The store is the one that the release wrote. It gives the figures that it had then."""
    shutil.copytree(FORMAT_2, home)
    return json.loads((home / "expected.json").read_text("utf-8"))
