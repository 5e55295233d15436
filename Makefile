PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test lint

# Options for the dashboard go in ARGS: make run ARGS="--port 8600"
run: $(VENV)/installed
	$(BIN)/fsviz $(ARGS)

# Many tests start Python anew, which should not compile fsviz each time.
test: $(VENV)/installed
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest --numprocesses auto $(ARGS)

lint: $(VENV)/installed
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[lint]"
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(VENV)/installed: pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else \
		"fsviz needs Python 3.11 or newer. Name one: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --disable-pip-version-check --requirement requirements.txt
	touch $@
