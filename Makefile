PYTHON ?= python3
BIN := .venv/bin
SCRIPT := tests/script
# The system's pip fills the environment, since Debian ships venv without ensurepip.
INSTALL := $(PYTHON) -m pip --python $(BIN)/python install --quiet -c constraints.txt

.PHONY: install serve test quick lint bench docs constraints

install: .venv/.installed

serve: .venv/.installed
	$(BIN)/arraydash serve $(ARGS)

test: .venv/.test-installed
	$(BIN)/pytest --numprocesses 2 --dist loadfile $(ARGS)

quick: .venv/.test-installed
	$(BIN)/pytest --numprocesses 2 --dist loadfile -m "not browser and not server" $(ARGS)

lint: .venv/.test-installed $(SCRIPT)/node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(SCRIPT)/node_modules/.bin/biome check --error-on-warnings --config-path $(SCRIPT) assets
	$(BIN)/python -m tests.declarations
	$(SCRIPT)/node_modules/.bin/tsc --project $(SCRIPT)

bench: .venv/.bench-installed
	$(BIN)/python -m tests.benchmarks $(ARGS)

# Rewrites the tables of keys and metrics in docs/ from the designs' own fields.
docs: .venv/.test-installed
	$(BIN)/python -m tests.reference

constraints:
	uv pip compile pyproject.toml --extra test --universal --python-version 3.11 \
		--no-header --no-annotate --quiet -o constraints.txt

.venv/.installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv --without-pip .venv
	$(INSTALL) -e .
	touch $@

.venv/.test-installed: .venv/.installed
	$(INSTALL) -e '.[test]'
	touch $@

.venv/.bench-installed: .venv/.test-installed
	$(INSTALL) -e '.[bench]'
	touch $@

$(SCRIPT)/node_modules/.installed: $(SCRIPT)/package-lock.json
	npm ci --prefix $(SCRIPT) --no-audit --no-fund
	touch $@
