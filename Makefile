PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test benchmark

run: .venv/installed
	$(BIN)/greensched app $(ARGS)

# Kernels are compiled once, beside mypy, and not by each of pytest's workers.
test: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python -m sched_core.running.compiling & $(BIN)/mypy && wait $$!
	$(BIN)/pytest -n 2 --dist worksteal $(ARGS)

# DATA is the folder of Cicirello's instances; ARGS=--quick shortens it.
benchmark: .venv/installed-benchmark
	for part in speed fronts prices studies dashboard; do \
		$(BIN)/python -m benchmarks.$$part $(DATA) $(ARGS) || exit 1; \
	done

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "greensched needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -e .
	touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -e ".[$*]"
	touch $@ .venv/installed
