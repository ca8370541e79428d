# Each target first installs what it lacks, on Debian 12.
BUILD_TOOL = cmake --build build --parallel $(shell nproc)
PYTHON = /usr/bin/python3 -B
DEMO = build/demo
PAIR = $(DEMO)/ape.obj $(DEMO)/runner.ply

.PHONY: build demo test lint bench fuzz sanitize package clean everything

build:
	scripts/install-deps build
	test -f build/build.ninja || cmake -S . -B build -G Ninja -DSMOOTHMAP_TESTS=OFF
	$(BUILD_TOOL) --target smoothmap smoothmap-server smoothmap-creatures smoothmap_shared

everything:
	scripts/install-deps build test node package
	cmake -S . -B build -G Ninja -DSMOOTHMAP_TESTS=ON
	$(BUILD_TOOL)

demo: build
	mkdir -p $(DEMO)
	build/bin/smoothmap-creatures $(DEMO)
	build/bin/smoothmap refine $(PAIR) --landmarks $(DEMO)/landmarks.txt --precise \
	  --out $(DEMO)/forward.txt --out-reverse $(DEMO)/reverse.txt --preview $(DEMO)/preview.png
	build/bin/smoothmap evaluate $(PAIR) --quiet --truth $(DEMO)/truth.txt \
	  --map $(DEMO)/forward.txt --reverse $(DEMO)/reverse.txt
	build/bin/smoothmap transfer $(DEMO)/hero.glb $(DEMO)/scan.ply --quiet --out $(DEMO)/rigged.glb
	build/bin/smoothmap transfer $(DEMO)/hero.glb $(DEMO)/imp.glb --quiet --carry skin,animations \
	  --out $(DEMO)/imp_rigged.glb --preview $(DEMO)/imp.png
	@echo "The pictures are $(DEMO)/imp.png and preview.png; the manual's examples run in that folder"

test: everything
	ctest --test-dir build --parallel $(shell nproc) --output-on-failure
	$(PYTHON) -m unittest discover --start-directory tests/end_to_end --verbose

lint:
	scripts/install-deps build test node lint
	cmake -S . -B build -G Ninja -DSMOOTHMAP_TESTS=ON
	scripts/lint

bench: everything
	scripts/install-deps bench
	$(PYTHON) tests/bench/run.py $(PARTS)

sanitize:
	scripts/sanitize

package: build
	scripts/install-deps package
	cd build && cpack

fuzz:
	scripts/fuzz

clean:
	rm -rf build build-*
