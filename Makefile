# Each target sets up .venv first. It needs only Python 3.11 or later.
PYTHON ?= python3
DATA ?= sys1
BIN := .venv/bin

.PHONY: forecast test check

forecast: .venv/.product
	@$(BIN)/failcast forecast "$(DATA)" --next 3

test: .venv/.dev
	$(BIN)/pytest -q -n auto --maxprocesses 4

check: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.product: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[dev]"
	@touch $@ .venv/.product
