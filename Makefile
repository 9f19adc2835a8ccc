PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: demo test lint bench picture

demo: .venv/.product
	$(BIN)/byway run gritting --out out/demo

test: lint
	$(BIN)/pytest --numprocesses 2 --dist loadfile

lint: .venv/.development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/biome ci --error-on-warnings --colors=off reports/pages/scripts reports/pages/styles
	$(BIN)/mypy
	$(BIN)/lint-imports

# Commands are timed as an installed package runs, with its bytecode cached.
bench: export PYTHONDONTWRITEBYTECODE =
bench: .venv/.development
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/quality.py
	$(BIN)/python benchmarks/engine.py
	$(BIN)/python benchmarks/day.py
	$(BIN)/python benchmarks/deliveries.py
	$(BIN)/python benchmarks/studies.py
	$(BIN)/python benchmarks/replay.py
	$(BIN)/python benchmarks/report.py
	$(BIN)/python benchmarks/nagy.py

picture: .venv/.development demo
	$(BIN)/python docs/picture.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.product: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable ".[excel,locate,maps]"
	@touch $@

.venv/.development: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable ".[dev]"
	@touch $@ .venv/.product
