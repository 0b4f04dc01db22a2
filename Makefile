PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-slow test-postgres lint format docs pictures bench

demo: .venv/installed
	rm -rf demo-library
	$(BIN)/stackroom -L demo-library demo

test: .venv/dev-installed
	$(BIN)/pytest -q -n auto

test-slow: .venv/dev-installed
	$(BIN)/pytest -q -n auto -m slow

test-postgres: .venv/dev-installed
	$(BIN)/pytest -q -n auto --postgres

# mypy must see the repository's root under the package's name.
lint: .venv/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	links=$$(mktemp -d) && trap 'rm -r "$$links"' EXIT && ln -s "$(CURDIR)" "$$links/stackroom" && \
	cd "$$links" && "$(CURDIR)/$(BIN)/mypy" --config-file stackroom/pyproject.toml \
		--cache-dir "$(CURDIR)/.mypy_cache" --strict stackroom && \
	"$(CURDIR)/$(BIN)/lint-imports" --no-cache --no-logo stackroom/pyproject.toml

format: .venv/dev-installed
	$(BIN)/ruff check --fix-only --quiet .
	$(BIN)/ruff format --quiet .

docs: .venv/installed
	$(BIN)/python -m stackroom.docs.reference

pictures: .venv/dev-installed
	$(BIN)/python -m stackroom.docs.screenshots

bench: .venv/dev-installed
	$(BIN)/python -m stackroom.bench

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/dev-installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@ .venv/installed
