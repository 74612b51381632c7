# Included by native/Makefile: the native oracle, and GetData's own test suite for both builds.

NATIVE := build/native
NATIVE_CC := gcc -O2 -ffile-prefix-map=$(SRC)/getdata/src/=
NATIVE_LIBRARY := $(NATIVE)/libgetdata.a

NATIVE_OBJECTS := $(call objects,$(NATIVE),$(LIBRARIES))
NATIVE_TOOL_OBJECTS := $(TOOLS:%=$(NATIVE)/getdata/util/%.o)

tests: package $(NATIVE)/sources.checked $(NATIVE)/oracle $(NATIVE)/bench $(TOOLS:%=$(NATIVE)/%)

$(NATIVE)/%.o: $(SRC)/%.c $(HEADERS)
	@mkdir -p $(@D)
	$(NATIVE_CC) $(LIST_INPUTS) -w $($(library)_FLAGS) -c $< -o $@

$(NATIVE)/sources.checked: scripts/check-sources.mjs native/sources.sha256 $(NATIVE_OBJECTS) $(NATIVE_TOOL_OBJECTS)
	node $< compiled $(addsuffix .d,$(filter %.o,$^))
	touch $@

pin: $(OBJECTS) $(NATIVE_OBJECTS) $(NATIVE_TOOL_OBJECTS)
	node scripts/check-sources.mjs pin $(^:=.d) $(READ_INDIRECTLY)

$(NATIVE_LIBRARY): $(NATIVE_OBJECTS)
	rm -f $@
	ar qcs $@ $^

$(NATIVE)/oracle: $(wildcard test/native/oracle/*) $(NATIVE_LIBRARY)
	$(NATIVE_CC) -Wall -Werror -Wno-deprecated-declarations -I$(GENERATED) $(filter-out %.h,$^) -ljansson -lm -o $@

$(NATIVE)/bench: bench/native.c $(NATIVE_LIBRARY)
	$(NATIVE_CC) -Wall -Werror -I$(GENERATED) $^ -lm -o $@

$(TOOLS:%=$(NATIVE)/%): $(NATIVE)/%: $(NATIVE)/getdata/util/%.o $(NATIVE_LIBRARY)
	$(NATIVE_CC) $^ -lm -o $@

SUITE := build/suite
SUITE_FLAGS := -w -O0 -Itest/upstream -I$(SUITE)/src
# $(call compile_all,FOLDER,COMPILER,FLAGS), many files to each run of the compiler.
compile_all = rm -rf $(1) && mkdir -p $(1) && cd $(1) && ls ../src/*.c ../../../test/upstream/dispatch.c | \
  xargs -n 40 -P 2 $(2) $(patsubst -I%,-I../../../%,$(SUITE_FLAGS) $(3)) -c

suite: tests $(SUITE)/native-suite $(SUITE)/wasm-suite.cjs

$(SUITE)/src/programs.inc: test/upstream/prepare.mjs $(GENERATED)/getdata.h
	node $< $(SRC)/getdata/test $(@D)

$(SUITE)/native.made: $(SUITE)/src/programs.inc test/upstream/gd_config.h test/upstream/dispatch.c $(HEADERS)
	$(call compile_all,$(SUITE)/native,gcc,$(getdata_FLAGS))
	touch $@

$(SUITE)/wasm.made: $(SUITE)/src/programs.inc test/upstream/gd_config.h test/upstream/dispatch.c $(WASM_HEADERS)
	$(call compile_all,$(SUITE)/wasm,../../../$(EMCC) -mnontrapping-fptoint,$(GETDATA_FLAGS))
	touch $@

$(SUITE)/native-suite: $(SUITE)/native.made $(NATIVE_LIBRARY)
	gcc $(SUITE)/native/*.o $(NATIVE_LIBRARY) -lm -o $@

# The objects that ship, linked as they ship, with room for the tests' static buffers.
$(SUITE)/wasm-suite.cjs: $(SUITE)/wasm.made $(OBJECTS) $(LINK_INPUTS) test/upstream/library.js
	$(LINK) -O2 --js-library test/upstream/library.js -sINITIAL_MEMORY=128MB -sEXPORTED_FUNCTIONS=_malloc,_free,_run_test \
	  $(SUITE)/wasm/*.o $(OBJECTS) -o $(@:.cjs=.js)
	mv $(@:.cjs=.js) $@

.PHONY: tests suite pin
