# Each target sets up what it needs in a virtual environment. ARGS goes to the command: make run ARGS="--port 9000"

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint requirements.txt

.PHONY: run test lint bench pins

run: $(VENV)/.run
	$(BIN)/separatrix $(ARGS)

test: $(VENV)/.test $(VENV)/.browser
	$(BIN)/python -m pytest $(ARGS)

lint: $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/mypy app.py components dynamics benchmarks

bench: $(VENV)/.test $(VENV)/.browser $(VENV)/.peers
	$(BIN)/python -m benchmarks $(ARGS)

# Resolves the dependencies in pyproject.toml afresh, for every platform.
pins: $(BIN)/python
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip compile --quiet --universal --upgrade --python-version 3.11 --no-annotate \
		--custom-compile-command "make pins" --output-file requirements.txt pyproject.toml

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Separatrix needs Python 3.11 or later: set PYTHON")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml requirements.txt | $(BIN)/python
	@echo "Installing the dependencies into $(VENV)"
	$(INSTALL) --editable .
	@touch $@

$(VENV)/.test: pyproject.toml requirements.txt | $(BIN)/python
	$(INSTALL) --editable ".[test]"
	@touch $@ $(VENV)/.run

$(VENV)/.browser: $(VENV)/.test
	@command -v chromium || command -v chromium-browser || command -v google-chrome || \
		$(BIN)/playwright install chromium || echo "No browser could be fetched."
	@touch $@

# The peers do not install everywhere, and the benchmarks say which are missing.
$(VENV)/.peers: $(VENV)/.test
	-$(INSTALL) heyoka
	-$(INSTALL) jitcdde sympy setuptools
	@touch $@
