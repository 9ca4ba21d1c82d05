"""Delimited text with the padding that spreadsheets save."""

from sched_core.files.cells.opening import File, read_tables


def test_padding_is_dropped_but_not_within_quotes_and_rows_keep_their_numbers():
    text = b'a,b,,\n,,,\n\n"x,,\n,,\n\ny",2,,\n,,,\n,3,,\n,,,'
    (table,), _ = read_tables(File("jobs.csv", text))
    assert table.rows == [(1, ["a", "b"]), (4, ["x,, ,, y", "2"]), (6, ["", "3"])]
