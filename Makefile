# Each target sets up what it needs in .venv. Choose the interpreter with PYTHON=python3.12.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
CORE := pyproject.toml wfst_st/_core/CMakeLists.txt $(shell find wfst_st/_core -name '*.cpp' -o -name '*.h')

.PHONY: install demo test reference lint hooks package clean

install: $(VENV)/.package

demo: $(VENV)/.package
	@rm -rf build/demo
	@$(BIN)/wfst-st demo build/demo

# Many tests start the program, which is slow where Python is told to keep no bytecode.
test: $(VENV)/.test
	@$(BIN)/python -m compileall -q wfst_st
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile

# transformers and PyTorch, which some tests and benchmarks compare Whisper with.
reference: $(VENV)/.reference

lint: $(VENV)/.test $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# The hooks call the tools in .venv by that path, whatever VENV is.
hooks: $(VENV)/.test $(VENV)/.lint
	$(BIN)/pip install --quiet pre-commit
	$(BIN)/pre-commit install

package:
	PYTHON=$(PYTHON) tools/check_package.sh

clean:
	rm -rf $(VENV) build dist

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "wfst-st needs Python 3.11 or later; try: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet 'pip>=25.1'

$(VENV)/.package: $(CORE) | $(BIN)/pip
	@echo "Installing wfst-st and compiling its core; this takes a minute or two."
	$(BIN)/pip install --quiet --editable .
	@touch $@

$(VENV)/.test $(VENV)/.reference $(VENV)/.lint: $(VENV)/.%: pyproject.toml | $(VENV)/.package
	$(BIN)/pip install --quiet --group $*
	@touch $@
