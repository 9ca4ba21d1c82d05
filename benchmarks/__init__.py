"""Measurements. Run each as `python -m benchmarks.NAME FOLDER`; see docs/benchmarks.md."""
