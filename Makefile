# Each target does its own set-up, in a virtual environment under .venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench quality app try-app docs

run: .venv/installed
	@if [ "$$(uname)" = Linux ] && [ -z "$$DISPLAY$$WAYLAND_DISPLAY" ]; then \
		$(BIN)/python -m darkroom.cli.demo build/before-and-after.jpg; \
	else \
		sh packaging/system-packages.sh window && $(BIN)/darkroom $(if $(PHOTO),"$(PHOTO)"); \
	fi

test: .venv/installed-dev
	@sh packaging/system-packages.sh window
	@sh packaging/system-packages.sh tests || echo "The tests that need them will be skipped."
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed
	@sh packaging/system-packages.sh window
	@sh packaging/system-packages.sh benchmarks || echo "What needs them will be left out."
	$(BIN)/python benchmarks/speed.py $(if $(PHOTO),"$(PHOTO)") $(if $(ONLY),--only $(ONLY))

quality: .venv/installed-dev
	$(BIN)/python -m pytest --quiet --capture=no tests/on_corpus

app: .venv/installed-app
	@sh packaging/system-packages.sh window bundle
	$(BIN)/python packaging/build_app.py

try-app: app
	@sh packaging/system-packages.sh tests
	sh packaging/try-app.sh

docs: .venv/installed
	@sh packaging/system-packages.sh window
	$(BIN)/python docs/make_reference.py
	$(BIN)/python docs/make_pictures.py
	$(BIN)/python docs/make_screenshot.py

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Darkroom needs Python 3.11 or later.")'
	@$(PYTHON) -c 'import ensurepip' 2>/dev/null || sh packaging/system-packages.sh python
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	@touch $@ .venv/installed
