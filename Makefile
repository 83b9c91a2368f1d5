PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
PACKAGES := app graphs solver oracle generators reports harness
# A strict editable install links each file, so that mypy and editors find the names. A new file needs a new link.
SOURCES := $(shell find $(PACKAGES) -type f -not -path '*/__pycache__/*' | sort | cksum | cut -d ' ' -f 1)
LINKED := $(VENV)/linked-$(SOURCES)
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile \
	--constraint constraints.txt --config-settings editable_mode=strict --editable
# Bytecode makes the first command start as quickly as the next. pip would compile on one core, and the
# libraries' own tests too. A file that does not compile is passed over, as pip does.
PRECOMPILE := $(BIN)/python -m compileall -qq -j 0 -x /tests/ build/__editable__.* $(VENV)/lib || true

LOWEST := $(VENV)/lowest

.PHONY: run test lint lowest install clean

run: $(LINKED)  ## the paper's experiment: correctness, edge cases and scaling; or `cactus-median run ARGS`
ifdef ARGS
	@$(BIN)/cactus-median run $(ARGS)
else
	@$(BIN)/cactus-median run --config examples/paper.toml
endif

test: $(VENV)/dev $(LINKED)
	$(BIN)/pytest --numprocesses auto --dist worksteal $(ARGS)

lint: $(VENV)/dev $(LINKED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Each lower bound in pyproject.toml becomes a pin, and pytest is the oldest that runs on Python 3.11.
# The wrong solver must exit with 1, and its report must draw the counterexample.
lowest: | $(BIN)/python  ## a short campaign with its reports, on the lowest versions allowed
	$(PYTHON) -m venv $(LOWEST)
	grep -oE '[a-z0-9-]+>=[0-9.]+' pyproject.toml | tr '>' = > $(LOWEST)/pins.txt
	rm -rf build/lib $(LOWEST)/results
	$(LOWEST)/bin/python -m pip install --quiet --disable-pip-version-check --no-compile \
		--constraint $(LOWEST)/pins.txt '.[dask,hypothesis]' pytest==6.2.5
	$(LOWEST)/bin/cactus-median run correctness edge-cases scaling --cases 200 --max-n 1000 \
		--scaling-seconds 10 --jobs 1 --out $(LOWEST)/results/right
	$(LOWEST)/bin/cactus-median run correctness --solver examples/wrong_solver.py:medians --fail-fast \
		--jobs 1 --out $(LOWEST)/results/wrong; test $$? = 1
	ls $(LOWEST)/results/wrong/figures/failure-*.svg
	$(LOWEST)/bin/python -m pytest -q -c /dev/null --rootdir examples -p no:cacheprovider \
		examples/test_with_pytest.py examples/test_with_hypothesis.py

install: $(LINKED)

clean:
	rm -rf $(VENV) build *.egg-info

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=...")'
	$(PYTHON) -m venv $(VENV) || { rm -rf $(VENV); exit 1; }

$(LINKED): pyproject.toml constraints.txt | $(BIN)/python
	@echo "installing into $(VENV)"
	@$(INSTALL) .
	@$(PRECOMPILE)
	@rm -f $(VENV)/linked-* && touch $@

$(VENV)/dev: pyproject.toml constraints.txt | $(BIN)/python
	@echo "installing into $(VENV), with the test tools"
	@$(INSTALL) '.[dev]'
	@$(PRECOMPILE)
	@rm -f $(VENV)/linked-* && touch $@ $(LINKED)
