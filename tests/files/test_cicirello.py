import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sched_core as sc
from sched_core.files.cells.opening import File
from sched_core.files.cicirello import format_cicirello
from sched_core.files.collection import benchmarks_in, read_uploads
from sched_core.files.reading import read_file
from sched_core.metrics.published import published_optima
from tests.helpers import SHARED, needs_shared, random_problem

INSTANCE = sc.generate(3)
TEXT = format_cicirello(INSTANCE)


def read_bytes(data, name):
    return read_file(File(name, data))


def with_line(number, *replacement):
    lines = TEXT.splitlines()
    lines[number - 1 : number] = replacement
    return "\n".join(lines)


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize("seed", range(4))
def test_what_is_written_reads_back(seed, tmp_path):
    instance, _ = random_problem(seed, 1 + 3 * seed)
    sc.write_cicirello(instance, tmp_path / "mine.instance")
    again = sc.read(tmp_path / "mine.instance")
    assert (again.fingerprint, again.name) == (instance.fingerprint, "mine")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", " \r\n", "\r", "\n\n  "])
def test_ordinary_forms_read_the_same(encoding, line_end):
    text = TEXT.replace("\n", line_end).replace("\t", "  ").upper()
    assert read_bytes(text.encode(encoding), "x") == INSTANCE


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "x is empty"),
        (with_line(2, "Problem Size: 99999999999"), "line 2: the problem size.*5,000"),
        (with_line(2, "Problem Size: 4000"), "line 9: 'Process Times:' ends after 3 values"),
        (with_line(2, "Problem Size: 2"), "line 9: 'Process Times:' lists more values"),
        (with_line(8, "1O0"), "line 8: '1O0' should be a number"),
        (with_line(12, "-1"), "line 12: '-1' should be a number of 0 or more"),
        (with_line(20, "-1 1 nan"), "line 20: 'nan' should be a number"),
        (with_line(20, "-1 7 5"), "line 20: .* outside 0 to 2"),
        (with_line(20, "-1 0 5"), "line 20: the setup from -1 to 0 is given twice"),
        (with_line(20, "-1 1"), "line 20: .* should be 'from to minutes'"),
        (with_line(20), "line 26: .*without the one from -1 to 1"),
        ("\n".join(TEXT.splitlines()[:22]), "line 22: .*cut short"),
        (TEXT + TEXT, "line 29: .*one problem a file"),
    ],
)
def test_a_fault_names_its_line(text, message):
    with pytest.raises(sc.InputError, match=message):
        read_bytes(text.encode(), "x")


@settings(max_examples=400)
@given(st.booleans(), st.integers(0, 400), st.integers(0, 12), st.binary(max_size=5))
def test_damage_gives_an_instance_or_a_message(in_zip, at, length, noise):
    data = zipped({"a.instance": TEXT}) if in_zip else TEXT.encode()
    found = read_uploads([File("x", data[:at] + noise + data[at + length :])])
    assert found.instances or found.faults or found.job_lists


def test_a_zip_gives_its_problems_in_order_and_names_the_rest():
    files = {"d/p10.txt": TEXT, "d/p2.instance": TEXT, "d/bad.instance": "?", "LICENSE": "MIT"}
    found = read_uploads([File("all.zip", zipped(files | {"__MACOSX/d/._p2.instance": "\0"}))])
    assert [instance.name for instance in found.instances] == ["p2", "p10"]
    assert found.ignored == ["LICENSE"]
    assert found.faults[0].startswith("In all.zip: bad.instance, row 1")


def test_a_zip_too_large_once_unpacked_is_refused():
    found = read_uploads([File("big.zip", zipped({"a.instance": bytes(101 * 1024**2)}))])
    assert "the limit is 100 MB" in found.faults[0]


@needs_shared
def test_all_published_files_are_recognised_by_content():
    paths = [path for path, _ in benchmarks_in(SHARED / "wtsds")]
    found = [published_optima(read_bytes(path.read_bytes(), "renamed")) for path in paths]
    assert [each.name for each in found] == [f"wt_sds_{number}" for number in range(1, 121)]
    assert found[0].twt == 453
    first = sc.read(paths[0])
    assert (first.jobs[0], first.first_setups[0]) == (sc.Job("0", 81, 4925, 4), 43)
    assert published_optima(sc.Instance(first.jobs, first.setups.T, first.first_setups)) is None
