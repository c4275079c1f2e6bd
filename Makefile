PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: help install demo test benchmark simulate sabotage lint format messages openapi

help:
	@echo "make demo     build a demo shop and serve it (ARGS='--port 8001')"
	@echo "make test     run the tests (ARGS='-k renewal'); DATABASE_URL picks the database"
	@echo "make benchmark measure speed on PostgreSQL (ARGS=back_office for one part)"
	@echo "make simulate run the long simulation (ARGS='--seed 7')"
	@echo "make sabotage take safeguards out, and check that each loss is noticed"
	@echo "make lint     check style, types, imports and migrations"
	@echo "make format   fix what ruff can fix"
	@echo "make messages update and compile the translations"
	@echo "make openapi  rewrite docs/openapi.yaml from the code"
	@echo "make install  only set up $(VENV), as each of the above does first"

install: $(VENV)/.installed

demo: install
	$(BIN)/perennial demo $(ARGS)

test: install
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

benchmark: install
	$(BIN)/python -m tests.benchmarks $(ARGS)

simulate: install
	$(BIN)/python -m tests.simulation $(ARGS)

sabotage: SHORT = $(BIN)/python -m tests.simulation --size short --seed 1
sabotage: install
	$(SHORT) --without key --must-find 'money moved unrecorded'
	$(SHORT) --without replay --must-find 'charged twice'
	$(SHORT) --without constraints hold --must-find 'served twice'
	$(BIN)/pytest -q --tb=no --no-migrations -p tests.simulation.safeguards \
	    tests/engine/test_constraints.py; test $$? = 1

# Loading the settings creates PERENNIAL_HOME, so the checks get one of their own.
lint: export PERENNIAL_HOME := $(VENV)/lint-home
lint: export DATABASE_URL :=
lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/perennial check --fail-level WARNING
	$(BIN)/perennial makemigrations --check --dry-run

openapi: export PERENNIAL_HOME := $(VENV)/lint-home
openapi: export DATABASE_URL :=
openapi: install
	$(BIN)/perennial spectacular --fail-on-warn --validate --file docs/openapi.yaml

format: install
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .

messages: install
	$(BIN)/python -m tests.catalogues

$(VENV)/.installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[dev]'
	@touch $@

# Debian's Python comes without ensurepip. There, the system's pip can stand in for it.
$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || { \
	    echo "Perennial needs Python 3.11 or newer. Name one: make PYTHON=python3.12 ..." >&2; \
	    exit 1; }
	@if $(PYTHON) -c 'import ensurepip' 2>/dev/null; then \
	    $(PYTHON) -m venv $(VENV); \
	elif $(PYTHON) -m pip --version >/dev/null 2>&1; then \
	    $(PYTHON) -m venv --without-pip $(VENV) && \
	    $(PYTHON) -m pip --python $(BIN)/python install --quiet pip; \
	else \
	    echo "This Python has neither ensurepip nor pip. Run: sudo apt install python3-venv" >&2; \
	    exit 1; \
	fi
