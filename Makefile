# Each target does its own set-up, in a virtual environment under .venv.
PYTHON ?= python3
BIN := .venv/bin
SETUP := $(BIN)/darkroom setup || echo "Going on without the vision model."

.PHONY: run test test-long lint bench quality app try-app docs

run: .venv/installed .venv/set-up
	@if [ "$$(uname)" = Linux ] && [ -z "$$DISPLAY$$WAYLAND_DISPLAY" ]; then \
		$(BIN)/python -m darkroom.cli.demo build/before-and-after.jpg; \
	else \
		sh packaging/system-packages.sh window && $(BIN)/darkroom $(if $(PHOTO),"$(PHOTO)"); \
	fi

test: MARKS := not long
test-long: MARKS := long
test test-long: .venv/installed-dev
	@$(SETUP)
	@sh packaging/system-packages.sh window
	@sh packaging/system-packages.sh tests || echo "The tests that need them will be skipped."
	@# Where Python writes no bytecode, each command under test would compile it all again.
	@$(BIN)/python -m compileall -q darkroom
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal -m "$(MARKS)"

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed
	@$(SETUP)
	@sh packaging/system-packages.sh window
	@sh packaging/system-packages.sh benchmarks || echo "What needs them will be left out."
	$(BIN)/python benchmarks/speed.py $(if $(PHOTO),"$(PHOTO)") $(if $(ONLY),--only $(ONLY))

quality: .venv/installed-dev
	@$(SETUP)
	DARKROOM_THOROUGH=1 $(BIN)/python -m pytest --quiet --capture=no tests/on_corpus

app: .venv/installed-app
	@sh packaging/system-packages.sh window bundle
	$(BIN)/python packaging/build_app.py

try-app: app
	@sh packaging/system-packages.sh tests
	sh packaging/try-app.sh

docs: .venv/installed-dev
	$(BIN)/darkroom setup
	@sh packaging/system-packages.sh window
	$(BIN)/python docs/make_reference.py
	PYTHONPATH=tests $(BIN)/python docs/make_pictures.py
	$(BIN)/python docs/make_screenshot.py

# Tried once. Offline, the window offers the download later.
.venv/set-up: .venv/installed
	@$(SETUP)
	@touch $@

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
