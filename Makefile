PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: run test lint bench docs gallery

run: .venv/for-run
	$(BIN)/perish $(ARGS)

# The quick tests. For all of them: make test ARGS="-m ''"
test: .venv/for-test
	$(BIN)/python -m pytest --numprocesses auto --dist worksteal -m "not slow" $(ARGS)

lint: .venv/for-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

bench: .venv/for-test
	$(BIN)/python -m benchmarks $(ARGS)

# Rewrites the parameter reference and the screenshots from the product itself.
docs: .venv/for-test
	$(BIN)/python -m tools.parameter_reference
	$(BIN)/python -m tools.screenshots

# Screenshots of every page and tab, to look through.
gallery: .venv/for-test
	$(BIN)/python -m tools.gallery build/gallery $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/for-run: pyproject.toml | $(BIN)/python
	$(INSTALL) -r requirements.txt
	touch $@

.venv/for-test: pyproject.toml | $(BIN)/python
	$(INSTALL) -e '.[dev]'
	touch $@ .venv/for-run
