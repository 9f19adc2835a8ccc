PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
BENCHMARKS := speed quality crew bin_round engine day deliveries map_formats street_rules studies lookahead false_verdicts replay report nagy fireworks firefly fuzzy locate

.PHONY: demo test lint bench picture

# Both start many processes, which should run as an installed package does, with cached bytecode.
test bench: export PYTHONDONTWRITEBYTECODE =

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

bench: .venv/.development
	for name in $(BENCHMARKS); do $(BIN)/python benchmarks/$$name.py || exit; done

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
