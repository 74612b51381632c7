# Builds the WASM module. build.sh runs this from the repository's root, after fetching the sources.

# To see the build's last check fail, and the comparison with the oracle, build with CASTS=off.
CASTS ?= on
OBJ := build/wasm
OUT := wasm/out

# build.sh writes this command, and changes it when Emscripten changes.
EMCC := build/tools/emcc

package: dist/.made

include native/libraries.mk
include wasm/link.mk

OPTIMISE := -O3 -flto -msimd128 -mbulk-memory -mnontrapping-fptoint -msign-ext
# GetData has signed overflows and aliasing that are harmless under gcc. These flags keep clang from optimising on them.
COMPILE := $(EMCC) $(OPTIMISE) -fwrapv -fno-strict-aliasing -ffp-contract=off \
  -ffile-prefix-map=$(SRC)/getdata/src/= -Werror=implicit-function-declaration
CORRECTIONS := native/corrections
# Macros that redirect calls in GetData's source.
HOOK_HEADERS := $(CORRECTIONS)/hooks.h native/speed/loops.h

# Regular expressions, option parsing and mathematics, where musl's answers differ.
glibc_FILES := posix/regex posix/getopt posix/getopt1 malloc/dynarray_resize malloc/dynarray_emplace_enlarge \
  $(addprefix sysdeps/ieee754/, dbl-64/e_hypot dbl-64/e_atan2 flt-32/s_cosf flt-32/s_sincosf_data)
glibc_FLAGS := -include native/config/glibc/standalone.h -I$(GENERATED)/glibc -I$(GENERATED)/glibc-public \
  -I$(SRC)/glibc/malloc -I$(SRC)/glibc/sysdeps/ieee754/dbl-64 -I$(SRC)/glibc/sysdeps/ieee754/flt-32 \
  -idirafter $(SRC)/glibc -idirafter $(SRC)/glibc/include
PRIVATE_GLIBC_HEADERS := attribute config fenv_private gettext libc-config libm-alias-double libm-alias-finite \
  libm-alias-float math-barriers math-narrow-eval math-svid-compat math-underflow math-use-builtins \
  math_private nan-high-order-bit

GETDATA_FLAGS := $(getdata_FLAGS) -I$(GENERATED)/glibc-public -D__USE_GNU=1 -D'__attr_access(access)='
# Z_TESTW makes zlib compute its checksum 8 bytes at a time, as it does on processors that it knows.
zlib_WASM := -include native/libc/files.h -DZ_TESTW=8
bzip2_WASM := -include native/libc/process.h -include native/libc/stream.h
$(OBJ)/glibc/posix/getopt.o: glibc_WASM := -include native/libc/process.h -include native/libc/stream.h
# These are optimised for size: they are rarely used, and Node validates every byte of the module at start-up.
pcre_WASM := -Oz
$(OBJ)/glibc/posix/regex.o: glibc_WASM := -Oz
flac_WASM := -D_GNU_SOURCE -include native/libc/files.h -include native/libc/stream.h

WASM_HEADERS := $(HEADERS) $(GENERATED)/glibc/.made $(wildcard native/libc/*.h native/x86/*.h) native/Makefile $(EMCC)
CORRECTION_OBJECTS := $(patsubst %.c,$(OBJ)/own/%.o,$(wildcard $(CORRECTIONS)/*.c $(CORRECTIONS)/*/*.c))
OWN_OBJECTS := $(patsubst %.c,$(OBJ)/own/%.o,$(wildcard native/libc/*.c native/x86/*.c native/shim/*.c)) $(CORRECTION_OBJECTS)
OBJECTS := $(call objects,$(OBJ),$(LIBRARIES) glibc) $(TOOLS:%=$(OBJ)/getdata/util/%.o) $(OWN_OBJECTS)
GETDATA_OBJECTS := $(filter $(OBJ)/getdata/%,$(OBJECTS))

$(GENERATED)/glibc/.made: native/Makefile
	@mkdir -p $(@D) $(GENERATED)/glibc-public
	touch $(PRIVATE_GLIBC_HEADERS:%=$(@D)/%.h)
	ln -sf ../../src/glibc/posix/regex.h $(GENERATED)/glibc-public/
	ln -sfn ../../src/glibc/posix/bits $(@D)/bits
	touch $@

# This file changes only when CASTS does, so that switching it rebuilds GetData.
$(OBJ)/casts.setting: always
	@mkdir -p $(@D)
	@grep -qsx $(CASTS) $@ || echo $(CASTS) > $@

# Node compiles each function on first use, and with everything inlined gd_getdata is a single function of 200 kB.
$(addprefix $(OBJ)/getdata/src/,getdata.o putdata.o parse.o): INLINING := -fno-inline-functions

# Address 0 is ordinary memory in WASM. A failed conversion of a data file can leave it marked as open with a null
# pointer for its encoding's state. Native GetData then crashes, and WASM would run on or loop, so the encodings check
# each pointer that they follow and trap on null. The other units go unchecked, which keeps their loops vectorised.
$(addprefix $(OBJ)/getdata/src/,ascii.o bzip.o flac.o gzip.o lzma.o raw.o sie.o): NULL_CHECKS := -fsanitize=null -fsanitize-trap=null

# GetData is compiled to unoptimised LLVM IR first, in which casts.sed can still find each cast.
$(OBJ)/getdata/%.o: $(SRC)/getdata/%.c $(WASM_HEADERS) $(HOOK_HEADERS) native/x86/casts.sed $(OBJ)/casts.setting
	@mkdir -p $(@D)
	$(COMPILE) $(LIST_INPUTS) -w $(GETDATA_FLAGS) -DUNIT_$(*F) -Dmain=$(*F)_main $(HOOK_HEADERS:%=-include %) \
	  -include native/x86/casts.h $(INLINING) $(NULL_CHECKS) -fno-lto -Xclang -disable-llvm-passes -S -emit-llvm $< -o $(@:.o=.ll)
	$(if $(filter on,$(CASTS)),sed -E -i.straight -f native/x86/casts.sed $(@:.o=.ll))
	$(COMPILE) -w -c $(@:.o=.ll) -o $@

$(OBJ)/own/%.o: %.c $(WASM_HEADERS) $(wildcard $(CORRECTIONS)/*.h $(CORRECTIONS)/*/*.h)
	@mkdir -p $(@D)
	$(COMPILE) $(LIST_INPUTS) -Wall -Werror -Wno-unknown-warning-option $(GETDATA_FLAGS) -idirafter $(SRC)/glibc -c $< -o $@

$(OBJ)/%.o: $(SRC)/%.c $(WASM_HEADERS)
	@mkdir -p $(@D)
	$(COMPILE) $(LIST_INPUTS) -w $($(library)_FLAGS) $($(library)_WASM) -c $< -o $@

# The header's functions, constants and struct layouts, as the compiler sees them. Some Emscriptens compile their C
# library on first use, and -flto spares them a second copy.
$(OUT)/constants.ts $(OUT)/layout.ts $(OUT)/errnos.ts $(OBJ)/exports.json &: native/describe.mjs $(WASM_HEADERS)
	@mkdir -p $(OUT) $(OBJ)
	node $< $(GENERATED)/getdata.h $(SRC)/glibc/sysdeps/gnu/errlist.h $(OBJ) $(OUT) $(EMCC) -flto $(GETDATA_FLAGS)

include wasm/package.mk
-include test/native/tests.mk

.PHONY: package always
