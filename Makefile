# `make run` and `make test` set up all that they need in .venv. PYTHON=... chooses the interpreter.

PYTHON ?= $(shell for name in python3 python3.14 python3.13 python3.12 python3.11 python; do \
	$$name -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$name && break; done)
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
PIN := $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml

.PHONY: run test lint scripts docs pictures dev pin

# For example: make run ARGS="--port 8000"
run: .venv/.has-product
	exec $(BIN)/lockdownlab serve $(ARGS)

# For example: make test ARGS=tests/model/icu
test: export LOCKDOWNLAB_CHECK_BOUNDS ?= 1
test: dev
	$(BIN)/lockdownlab compile
	home=$$(mktemp -d) && trap 'rm -rf "$$home"' EXIT && \
	LOCKDOWNLAB_HOME=$$home OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n 2 --dist loadfile --no-loadscope-reorder -ra $(ARGS)

lint: dev
	$(BIN)/ruff check . .ci
	$(BIN)/ruff format --check . .ci
	$(BIN)/mypy
	$(BIN)/lint-imports

# Lints, type-checks and tests the browser's scripts. This target alone needs Node, 18 or newer.
scripts: node_modules/.package-lock.json
	node_modules/.bin/biome check --error-on-warnings $(ARGS)
	node_modules/.bin/tsc
	node --test tests/assets/*.test.mjs

node_modules/.package-lock.json: package-lock.json
	npm ci --silent --ignore-scripts

# Writes the docs' generated tables again.
docs: dev
	$(BIN)/python -m docs.tools.tables

# Takes the docs' pictures again, in Chromium.
pictures: dev
	$(BIN)/python -m docs.tools.pictures

dev: .venv/.has-tools

# Writes the pins after a change to pyproject.toml. ARGS=--upgrade moves them all forward.
pin: dev
	$(PIN) $(ARGS) --all-extras -o requirements-dev.txt
	$(PIN) -c requirements-dev.txt --extra cluster -o requirements-cluster.txt
	$(PIN) -c requirements-dev.txt -o requirements.txt

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "Lockdown Lab needs Python 3.11 or newer. Install it, or set PYTHON." >&2; exit 1; }
	$(PYTHON) -m venv .venv

.venv/.has-product: requirements.txt pyproject.toml | $(BIN)/pip
	@echo "Installing Lockdown Lab into .venv. This takes a minute."
	$(PIP) -r requirements.txt
	$(PIP) --no-deps --editable .
	@touch $@

.venv/.has-tools: requirements-dev.txt .venv/.has-product
	$(PIP) -r requirements-dev.txt
	@touch $@
