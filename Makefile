PYTHON ?= python3
BOARD ?= pico
BIN := .venv/bin
STUBS := .venv/stubs

.PHONY: setup demo test test-long lint types tables pictures

setup: .venv/installed

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@

$(STUBS)/%/installed: | .venv/installed
	$(BIN)/pip install --quiet --upgrade --target $(@D) 'micropython-$*-stubs==1.25.0.*'
	touch $@

demo: setup
	mkdir -p build
	$(BIN)/headtx sim --plot build/demo.png

test: lint types
	$(BIN)/pytest -n auto

test-long: setup
	$(BIN)/pytest -n auto -m long

pictures: setup
	$(BIN)/python -m drawings

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

types: $(STUBS)/rp2/installed $(STUBS)/esp32/installed
	$(BIN)/mypy

tables: setup
	$(BIN)/python -m headtx_tools.curves.generate
