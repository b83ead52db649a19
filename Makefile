PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test soak lint docs bench clean

demo: $(VENV)/.package
	$(BIN)/robustmp lts robustmp/datasets/tables/starsCYG.csv --proof $(VENV)/stars.proof
	$(BIN)/robustmp verify $(VENV)/stars.proof

test: $(VENV)/.dev
	$(BIN)/robustmp compile
	$(BIN)/pytest -q -n 2 --dist worksteal --compiled

# Hostile tables against exact arithmetic. FITS sets how many fits are made.
soak: $(VENV)/.dev
	$(BIN)/python -m tests.soak $(FITS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# The manual and the API reference, in build/site. A broken link fails the build.
docs: $(VENV)/.docs
	$(BIN)/mkdocs build

# SUITES names some of the files in benchmarks/suites; by default all run.
bench: $(VENV)/.bench
	$(BIN)/python -m benchmarks $(SUITES)

clean:
	rm -rf $(VENV) build dist

$(VENV)/.package: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable .
	@touch $@

$(VENV)/.dev: $(VENV)/.package
	$(BIN)/pip install --quiet --editable '.[dev]'
	@touch $@

$(VENV)/.docs: $(VENV)/.package
	$(BIN)/pip install --quiet --editable '.[docs]'
	@touch $@

# RobPy asks for a statsmodels too old to have the estimators that are compared.
$(VENV)/.bench: $(VENV)/.package
	$(BIN)/pip install --quiet --editable '.[bench]'
	$(BIN)/pip install --quiet --no-deps robpy
	@touch $@
