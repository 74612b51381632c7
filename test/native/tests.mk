# Included by native/Makefile: the native oracle, and GetData's own test suite for both builds.

NATIVE := build/native
NATIVE_CC := gcc -O2 -ffile-prefix-map=$(SRC)/getdata/src/=
NATIVE_LIBRARY := $(NATIVE)/libgetdata.a

tests: package $(NATIVE)/oracle $(NATIVE)/bench $(TOOLS:%=$(NATIVE)/%)

$(NATIVE)/%.o: $(SRC)/%.c $(HEADERS)
	@mkdir -p $(@D)
	$(NATIVE_CC) -w $($(library)_FLAGS) -c $< -o $@

$(NATIVE_LIBRARY): $(call objects,$(NATIVE),$(LIBRARIES))
	rm -f $@
	ar qcs $@ $^

$(NATIVE)/oracle: $(wildcard test/native/oracle/*) $(NATIVE_LIBRARY)
	$(NATIVE_CC) -Wall -Werror -Wno-deprecated-declarations -I$(GENERATED) $(filter-out %.h,$^) -ljansson -lm -o $@

$(NATIVE)/bench: bench/native.c $(NATIVE_LIBRARY)
	$(NATIVE_CC) -Wall -Werror -I$(GENERATED) $^ -lm -o $@

$(TOOLS:%=$(NATIVE)/%): $(NATIVE)/%: $(NATIVE)/getdata/util/%.o $(NATIVE_LIBRARY)
	$(NATIVE_CC) $^ -lm -o $@

.PHONY: tests
