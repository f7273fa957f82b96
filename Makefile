PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

.PHONY: demo test lint lint-js lock

demo: $(READY)
	$(BIN)/arcgis-route meters sample_areas/helsinki.osm.pbf --crews 4 --out demo/meters
	$(BIN)/arcgis-route collect sample_areas/helsinki.osm.pbf --depot 60.1700,24.9450 --capacity 8000 --out demo/collect
	@echo
	@echo "Open demo/meters/map.html and demo/collect/map.html in a browser."

test: $(READY)
	$(BIN)/python -m pytest -n 2 --dist worksteal

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Needs Node.js 18 or later.
lint-js:
	npm install --silent --no-package-lock --no-audit --no-fund
	node_modules/.bin/eslint maps/arcgis_route_maps/assets

$(READY): pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@

# Pins every dependency anew, for all platforms. Needs uv.
lock:
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 --no-annotate --no-header --upgrade -o requirements.txt
