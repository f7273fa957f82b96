PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

QGIS_PYTHON ?= /usr/bin/python3

.PHONY: test-qgis test-installs test-lowest test-newest test-windows-wheels
.PHONY: demo test lint lint-js lock

demo: $(READY)
	$(BIN)/arcgis-route run sample_areas/stevenson/meters.toml --out demo/meters
	$(BIN)/arcgis-route run sample_areas/stevenson/collect.toml --out demo/collect
	$(BIN)/arcgis-route run sample_areas/stevenson/sectors.toml --out demo/sectors
	@echo
	@echo "Open these pages in a browser:"
	@echo "  demo/meters/map.html        meter routes, against today's"
	@echo "  demo/collect/map.html       truck routes, with the trucks chosen from a fleet"
	@echo "  demo/sectors/map.html       collection sectors and their days"
	@echo "  demo/sectors/crews/S1.html  one crew's directions"

test: $(READY)
	NUMBA_BOUNDSCHECK=1 $(BIN)/python -m pytest -n 2 --dist worksteal --every-kernel

# These five are too slow for every change. docs/install.md says what they check, and what they need.
test-qgis: $(READY)
	.ci/qgis $(QGIS_PYTHON)

test-installs:
	.ci/installs all

test-lowest:
	.ci/versions lowest -n 2 --dist worksteal

test-newest:
	.ci/versions newest -n 2 --dist worksteal

test-windows-wheels:
	.ci/windows-wheels

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Needs Node.js 18 or later.
lint-js:
	npm install --silent --no-package-lock --no-audit --no-fund
	node_modules/.bin/eslint maps/arcgis_route_maps/assets planner/arcgis_route_planner/assets

$(READY): pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@

# Pins every dependency anew, for all platforms. Needs uv.
lock:
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 --no-annotate --no-header --upgrade -o requirements.txt
