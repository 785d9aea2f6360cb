PYTHON ?= python3
BIN := .venv/bin
# Without --no-compile, half of an install goes to compiling modules that are never imported.
INSTALL := $(BIN)/python -m pip install --quiet --no-compile --editable
# Container images often set it, and every process that the tests start would parse the sources again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint reference docs bench release

demo: .venv/product
	$(BIN)/euroalm value demo
	$(BIN)/euroalm report demo --out build/report

test: .venv/test
	$(BIN)/python -m pytest -n auto --dist loadfile

lint: .venv/lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

reference: .venv/product
	$(BIN)/python -m tools.reference

docs: .venv/docs
	$(BIN)/mkdocs build

bench: .venv/bench
	$(BIN)/python benchmarks/against_release.py cost start first --lifelib
	$(BIN)/python benchmarks/speed.py

# Freezes what a commit offers and stores under tests/released: make release COMMIT=...
release: .venv/test
	$(BIN)/python tests/released/freeze.py $(COMMIT)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/product: pyproject.toml | $(BIN)/python
	$(INSTALL) .
	touch $@

.venv/test .venv/lint .venv/docs .venv/bench: pyproject.toml | $(BIN)/python
	$(INSTALL) ".[$(@F)]"
	touch $@
