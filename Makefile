# Debian's own Python there, since that is the one whose venv module apt installs.
PYTHON ?= $(if $(wildcard /etc/debian_version),/usr/bin/python3,python3)
# The Python that can import qgis.
QGIS_PYTHON ?= /usr/bin/python3

BIN := .venv/bin
ENGINE := $(BIN)/sam-recon
PIP_INSTALL := $(BIN)/python -m pip install --constraint constraints.txt
CPU_TORCH := --no-deps --retries 0 --timeout 15 --index-url https://download.pytorch.org/whl/cpu torch torchvision
ZIP := dist/samrecon.zip
# More words for pytest, such as PYTEST_FLAGS="-k demo".
PYTEST_FLAGS ?=
ENGINE_WORKERS ?= auto

.PHONY: install lock upgrade-lock check-lock zip test lint test-engine test-qgis test-qgis-3.44 test-qgis-system \
	test-windows demo bench docs models translations check-install qgis-packages postgis-packages sam uv
.NOTPARALLEL:

install: $(ENGINE)

$(BIN)/pip:
	sh scripts/system_packages.sh engine
	$(PYTHON) -m venv .venv

$(ENGINE): pyproject.toml constraints.txt | $(BIN)/pip
	sh scripts/system_packages.sh engine
	$(PIP_INSTALL) setuptools
	$(PIP_INSTALL) --no-build-isolation --editable '.[dev]'
	touch $@

# Not `install`, which fails while the lock and pyproject.toml disagree.
uv: | $(BIN)/pip
	test -x $(BIN)/uv || $(PIP_INSTALL) uv

# After a change of pyproject.toml. Versions that it still allows stay.
lock: uv
	$(BIN)/python scripts/lock.py write

upgrade-lock: uv
	$(BIN)/python scripts/lock.py upgrade

check-lock: uv
	$(BIN)/python scripts/lock.py check

qgis-packages:
	sh scripts/system_packages.sh qgis

postgis-packages:
	sh scripts/system_packages.sh postgis

zip:
	$(PYTHON) scripts/plugin_zip.py $(ZIP)

# Each of the three suites keeps about one core busy. On two cores the longest, the engine's, gets one to itself, and
# the QGIS suites share the other until it is done. Their output follows at the end. Tests that hardly call QGIS run
# in QGIS 3.44 alone.
test: qgis-packages postgis-packages sam
	mkdir -p build
	nice -n 5 $(MAKE) test-qgis-3.44 >build/qgis-3.44.log 2>&1 & newer=$$!; \
	nice -n 5 $(MAKE) --keep-going lint test-qgis-system PYTEST_FLAGS='$(PYTEST_FLAGS) --what-differs' \
		>build/lint-and-qgis.log 2>&1 & older=$$!; \
	$(MAKE) test-engine ENGINE_WORKERS=0; failed=$$?; \
	wait $$newer || failed=1; wait $$older || failed=1; \
	cat build/qgis-3.44.log build/lint-and-qgis.log; exit $$failed

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	sh scripts/check_types.sh $(BIN)/mypy
	$(BIN)/lint-imports
	sh scripts/check_security.sh $(BIN)

# The tests use the real SAM 2 and ViT-B, so they need PyTorch and those weights.
sam: .venv/.sam
	$(ENGINE) download-checkpoint --model sam2_tiny --out .weights_cache/sam2_tiny.safetensors
	$(ENGINE) download-checkpoint --model vit_b --out .weights_cache/vit_b.safetensors

# PyPI's PyTorch for Linux brings 5 GB of GPU libraries. It serves where the CPU build cannot be reached, or with GPU=1.
.venv/.sam: $(ENGINE)
	test -n '$(GPU)' || $(PIP_INSTALL) $(CPU_TORCH) || echo "PyTorch's CPU build cannot be reached: taking PyPI's."
	$(PIP_INSTALL) --no-build-isolation --editable '.[sam,cluster]'
	touch $@

# Tests that need PostGIS start a server of their own.
test-engine: sam postgis-packages
	$(BIN)/pytest tests/engine --numprocesses $(ENGINE_WORKERS) --maxprocesses 4 --dist loadfile $(PYTEST_FLAGS)

test-qgis: test-qgis-3.44 test-qgis-system

test-qgis-3.44: qgis-packages postgis-packages sam
	bash scripts/with_qgis_344.sh python -m pytest tests/qgis $(PYTEST_FLAGS)

# QGIS 3.22 on Debian 12, and 3.40 on Debian 13.
test-qgis-system: qgis-packages postgis-packages install
	$(QGIS_PYTHON) -m pytest tests/qgis $(PYTEST_FLAGS)

# The engine's Windows build, under Wine.
test-windows: install
	sh scripts/with_wine.sh -m pytest tests/windows $(PYTEST_FLAGS)

demo: qgis-packages install zip
	$(QGIS_PYTHON) scripts/demo_run.py $(ZIP) demo

bench: sam
	OPENMVS='$(OPENMVS)' $(BIN)/python benchmarks/run.py $(PARTS)

docs: install
	$(BIN)/python scripts/reference.py docs/reference.md

models: qgis-packages install
	$(QGIS_PYTHON) scripts/write_models.py

translations: install
	sh scripts/system_packages.sh translation
	$(BIN)/python scripts/translations.py $(ADD)

check-install: qgis-packages install
	$(BIN)/python scripts/check_install.py
	SAM_RECON_TEST_DOWNLOADS=1 $(QGIS_PYTHON) -m pytest tests/qgis/test_first_run.py -k one_button
