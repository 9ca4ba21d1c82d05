import shutil
from pathlib import Path

import openpyxl
import pytest

import sched_core as sc


@pytest.fixture
def files(tmp_path, monkeypatch):
    """The working folder holds our small files, and the job list and the series as workbooks."""
    shutil.copytree(Path(__file__).with_name("files"), folder := tmp_path / "files")
    monkeypatch.chdir(folder)
    for stem in ("jobs", "series"):
        book = openpyxl.Workbook()
        for name in ("Old", "New"):
            sheet = book.create_sheet(name)
            for line in (folder / f"{stem}.csv").read_text("cp1252").splitlines():
                sheet.append(line.split(";"))
        book.save(f"{stem}.xlsx")
    sc.write_cicirello(sc.generate(9), "made_9.instance")
    Path("library.txt").write_text(" ".join(f"{at} 7 1 2 5 9" for at in range(1, 126)))
    return folder
