import re

import sched_core as sc
from tests.helpers import ROOT


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S)


def test_the_python_example_runs(monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    exec(blocks("interface.md", "python")[0], names)
    assert names["exact"].proof.whole_front


def test_the_example_files_read(tmp_path):
    jobs, forms = blocks("files.md", "csv")
    (tmp_path / "jobs").write_text(jobs)
    for form in zip(*(re.split(" {2,}", line) for line in forms.splitlines()), strict=True):
        (tmp_path / "setups").write_text("\n".join(form))
        instance = sc.read(tmp_path / "jobs", tmp_path / "setups", start="2025-05-05 06:00")
        assert instance.setups.tolist() == [[0, 10], [45, 0]]
