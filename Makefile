PYTHON ?= python3
VENV ?= .venv
OLDEST ?= $(VENV)/oldest
BIN := $(VENV)/bin
PYTEST := OMP_NUM_THREADS=1 $(BIN)/pytest -n auto --dist worksteal
WITH_R := validation/with-r.sh $(BIN)/python

.PHONY: test unit validation report lint docs dist calibration audit benchmark oldest install

test: unit validation

# The validation suite is only worth reading once the unit tests pass.
.NOTPARALLEL:

unit: $(VENV)/.test
	validation/with-chromium.sh env $(PYTEST)

validation: $(VENV)/.test
	$(PYTEST) validation --ignore validation/parity
	$(WITH_R) "The R validation" env $(PYTEST) validation/parity

report: $(VENV)/.test
	$(WITH_R) "The validation report" $(BIN)/python -m validation report

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(WITH_R) "lintr" Rscript -e 'lints <- lintr::lint_dir("r_reference"); print(lints); quit(status = length(lints) > 0)'

docs: $(VENV)/.docs
	$(BIN)/python -m manual

dist: $(VENV)/.dist
	rm -rf dist
	$(BIN)/python -m build --quiet
	$(BIN)/twine check --strict dist/*

calibration: $(VENV)/.test
	$(BIN)/python -m validation.calibration

audit: $(VENV)/.test
	OMP_NUM_THREADS=1 $(BIN)/python -m validation.audit

benchmark: $(VENV)/.test
	$(BIN)/python -m benchmarks

# The unit tests, or those in TESTS, with each lower bound in pyproject.toml as an exact version.
# The oldest matplotlib calls pyparsing by names that are now deprecated.
oldest: $(OLDEST)/.test
	OMP_NUM_THREADS=1 $(OLDEST)/bin/pytest -n auto -W ignore::pyparsing.PyparsingDeprecationWarning $(TESTS)

$(OLDEST)/.test: pyproject.toml
	$(PYTHON) -m venv $(OLDEST)
	grep -oE '"[][a-z0-9-]+>=[0-9.]+' $< | sed -E 's/"|\[.*\]//g; s/>=/==/' > $(OLDEST)/pins.txt
	$(OLDEST)/bin/python -m pip install --quiet --disable-pip-version-check -c $(OLDEST)/pins.txt -e ".[test]"
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.test: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e ".[test]"
	touch $@

$(VENV)/.lint: $(VENV)/.test
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e ".[lint]"
	touch $@

# One run of pip is quicker than four.
install: | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e ".[test,lint,docs,dist]"
	cd $(VENV) && touch .test .lint .docs .dist

$(VENV)/.docs $(VENV)/.dist: $(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e ".[$*]"
	touch $@
