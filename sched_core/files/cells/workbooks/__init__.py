"""Workbooks, read row by row: a lone cell far out must cost no more than any other."""
