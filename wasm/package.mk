# Included by native/Makefile: checks the objects, links them, and bundles dist/.
# These rules stand apart because a change to the Makefile compiles all the C again.

$(OBJ)/hooks.checked: scripts/check-hooks.mjs native/hooks.txt $(GETDATA_OBJECTS)
	node $< native/hooks.txt $(HOOK_HEADERS) $(GETDATA_OBJECTS:.o=.ll)
	touch $@

$(OBJ)/cycles.checked: scripts/check-cycles.mjs $(CORRECTION_OBJECTS)
	node $< build/tools/emnm $(CORRECTION_OBJECTS)
	touch $@

# The pinned files that reach the compiler only by way of a copy or a script.
READ_INDIRECTLY := $(addprefix $(SRC)/, getdata/src/getdata.h.in pcre/pcre.h.generic pcre/pcre_chartables.c.dist \
  glibc/sysdeps/gnu/errlist.h)

$(OBJ)/sources.checked: scripts/check-sources.mjs native/sources.sha256 $(OBJECTS)
	node $< compiled $(OBJECTS:=.d)
	touch $@

$(OUT)/getdata.cjs: $(OBJ)/hooks.checked $(OBJ)/cycles.checked $(OBJ)/sources.checked $(OBJECTS) $(OBJ)/exports.json $(LINK_INPUTS)
	@mkdir -p $(@D)
	$(LINK) $(OBJECTS) -sEXPORTED_FUNCTIONS=@$(OBJ)/exports.json -o $(OBJ)/getdata.js
	mv $(OBJ)/getdata.wasm $(OUT)/
	mv $(OBJ)/getdata.js $@

LICENCES := getdata/COPYING zlib/LICENSE bzip2/LICENSE xz/COPYING flac/COPYING.Xiph pcre/LICENCE glibc/COPYING.LIB glibc/LICENSES

dist/.made: $(OUT)/getdata.cjs $(OUT)/constants.ts $(shell find src wasm/types.ts cases -type f) \
  rollup.config.mjs $(wildcard scripts/rollup-* entry/*) scripts/write-entries.mjs package-lock.json
	rm -rf dist
	mkdir -p dist/licenses
	node_modules/.bin/rollup --config --silent
	chmod +x dist/lib/cli.cjs
	node scripts/write-entries.mjs
	$(foreach file,$(LICENCES),cp $(SRC)/$(file) dist/licenses/$(subst /,-,$(file)).txt;)
	cp "$$EMSCRIPTEN_FOLDER/LICENSE" dist/licenses/emscripten-LICENSE.txt 2> /dev/null \
	  || cp /usr/share/doc/emscripten/copyright dist/licenses/emscripten-LICENSE.txt
	cp "$$EMSCRIPTEN_FOLDER/system/lib/libc/musl/COPYRIGHT" dist/licenses/musl-COPYRIGHT.txt
	touch $@
