# `make run`, `make run FOLDER=…`, `make test` and `make bench` each set up what they need.

PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

# The shell reads it from the environment, so that any folder name is safe.
export FOLDER
# Each worker process would compile the package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test lint test-all test-windows bench system

run: $(VENV)/.run
	@if [ -n "$$FOLDER" ]; then \
		case "$$FOLDER" in /*|~*) exec $(BIN)/soundbrowser "$$FOLDER";; \
		*) exec $(BIN)/soundbrowser "./$$FOLDER";; esac; \
	else exec $(BIN)/soundbrowser demo; fi

test: lint
	$(BIN)/pytest -q -n auto --dist worksteal

lint: $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

test-all: test $(VENV)/.reference
	$(BIN)/pytest -q -m on_request

test-windows:
	tests/wine/wine.sh -m pytest -q -n auto --dist worksteal --basetemp='C:\tests' $(ONLY)

bench: $(VENV)/.bench
	$(BIN)/python -m tests.benchmarks $(ONLY)

system:
	@sh resources/system-packages.sh $(PYTHON)

$(BIN)/pip: | system
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml | $(BIN)/pip system
	$(BIN)/pip install --quiet --editable .
	@touch $@

$(VENV)/.%: pyproject.toml | $(BIN)/pip system
	$(BIN)/pip install --quiet --editable '.[$*]'
	@touch $@
