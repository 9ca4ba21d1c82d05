PYTHON ?= python3
BIN := .venv/bin

# As variables, they also reach the environment in which pip builds the package.
PINNED := PIP_CONSTRAINT=constraints.txt PIP_BUILD_CONSTRAINT=constraints.txt
# uv installs in seconds what takes pip a minute. Where it fails, pip does the work. uv leaves
# bytecode to the first import, which writes none if it is told not to.
UV := $(BIN)/uv pip install --python $(BIN)/python -c constraints.txt -b constraints.txt \
	$(if $(PYTHONDONTWRITEBYTECODE),--compile-bytecode)
install = $(BIN)/python -m pip install -q uv && $(UV) -e $(1) || $(PINNED) $(BIN)/python -m pip install -e $(1)
# Kernels are compiled once, on both cores, and not by each of pytest's workers.
COMPILE := $(BIN)/python -m sched_core.running.compiling
PYTEST := $(BIN)/pytest -n 2 --dist worksteal

.PHONY: run test test-slow benchmark constraints

run: .venv/installed
	$(BIN)/greensched app $(ARGS)

test: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-logo
	$(COMPILE) & $(BIN)/mypy && wait $$!
	$(PYTEST) $(ARGS)

test-slow: .venv/installed-test
	$(COMPILE)
	$(PYTEST) -m slow $(ARGS)

# DATA is the folder of Cicirello's instances; ARGS=--quick shortens it.
benchmark: .venv/installed-benchmark
	for part in speed fronts families colony colony_shops shop stages prices bill.search bill.timed_lines studies waiting.table waiting.dashboard waiting.board; do \
		$(BIN)/python -m benchmarks.$$part $(DATA) $(ARGS) || exit 1; \
	done

# The newest versions that pyproject.toml allows. Run the tests before committing them.
constraints:
	$(PYTHON) -m venv --clear build/newest
	build/newest/bin/python -m pip install -q --upgrade setuptools -e ".[test,benchmark]"
	build/newest/bin/python -m pip list --format freeze --exclude greensched --exclude pip >constraints.txt
	rm -r build/newest

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "greensched needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(call install,.)
	touch $@

.venv/installed-%: pyproject.toml constraints.txt | $(BIN)/python
	$(call install,".[$*]")
	touch $@ .venv/installed
