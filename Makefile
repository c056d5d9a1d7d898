# Every target sets up what it needs: a virtual environment, Blender's bpy wheel and its system libraries.

PYTHON ?= python3
RUN := .venv/bin/python

# The tests that match marker $(2), in environment $(1). Those of tests/blender run through pytest-blender.
# Several processes run at once, so OpenBLAS's threads would only take the cores from each other.
plain_tests = OPENBLAS_NUM_THREADS=1 $(1)/bin/python -m pytest -m "$(2)" --ignore tests/blender \
	-n 2 --dist loadfile --no-loadscope-reorder $(3)
blender_tests = OPENBLAS_NUM_THREADS=1 PATH="$(CURDIR)/$(1)/bin:$$PATH" $(1)/bin/python -m pytest -m "$(2)" \
	tests/blender -p pytest-blender --blender-executable tools/bpy_as_blender.py

.PHONY: help demo test test-engine test-blender test-slow lint build accuracy bench clean environment

help: ## List these targets
	@sed -n 's/^\([a-z-]*\):.*## /make \1|/p' Makefile | awk -F'|' '{printf "%-16s%s\n", $$1, $$2}'

environment:
	@$(PYTHON) tools/environment.py .venv

demo: environment ## Light the example building; leaves a .blend, a false-colour picture and a report in out/demo
	$(RUN) -m luxinverse.blender.example out/demo

test: environment ## Run the tests on Blender 4.5
	$(MAKE) --jobs 2 --output-sync --no-print-directory test-engine test-blender

test-engine:
	$(call plain_tests,.venv,not slow)

test-blender:
	$(call blender_tests,.venv,not slow)

test-slow: environment ## Run the slow tests and those under Wine, then the others on Blender 4.2, 5.2 and 5.3
	@$(PYTHON) tools/environment.py .venv-4.2 4.2
	@$(PYTHON) tools/environment.py .venv-5.2 5.2
	@$(PYTHON) tools/environment.py .venv-5.3 5.3
	@$(RUN) tools/windows.py install
	$(call plain_tests,.venv,slow)
	if [ -n "$$LUXINVERSE_BLENDER" ]; then \
		LUXINVERSE_WINDOW_ZIP=$$($(RUN) tools/build.py --platform linux-x64 --blender "$$LUXINVERSE_BLENDER") || exit; \
		export LUXINVERSE_WINDOW_ZIP; \
	fi; $(call blender_tests,.venv,slow)
	$(call plain_tests,.venv-4.2,not slow,--ignore tests/install)
	$(call blender_tests,.venv-4.2,not slow)
	$(call plain_tests,.venv-5.2,not slow,--ignore tests/install)
	$(call blender_tests,.venv-5.2,not slow)
	$(call blender_tests,.venv-5.3,not slow)

lint: environment ## Run ruff on everything and mypy on the source
	$(RUN) -m ruff check .
	$(RUN) -m ruff format --check .
	$(RUN) -m mypy

build: environment ## Write the extension zips to dist
	$(RUN) tools/build.py

accuracy: environment ## Regenerate the tables of docs/accuracy.md
	@$(PYTHON) tools/environment.py .venv-5.2 5.2
	$(RUN) -m benchmarks.accuracy
	$(RUN) -m benchmarks.rooms

bench: environment ## Regenerate the tables of docs/performance.md
	OPENBLAS_THREAD_TIMEOUT=12 $(RUN) -m benchmarks.performance

clean: ## Delete the environments and all that the other targets wrote
	rm -rf .venv .venv-4.2 .venv-5.2 .venv-5.3 .venv-wine build dist out/demo
