# The third-party C that both the WASM build and the native oracle compile: files and flags.

SRC := build/src
GENERATED := build/include

getdata_FILES := $(addprefix src/, add ascii bzip close common compat constant del encoding endian \
  entry errors field_list flac flimits flush fragment getdata globals gzip include index iopos lzma \
  mod move name native nfields nframes open parse protect putdata raw sie spf string types)
getdata_FLAGS := -DHAVE_CONFIG_H -D_GNU_SOURCE -D_LARGEFILE64_SOURCE=1 -D_LFS64_LARGEFILE=1 \
  -Inative -Inative/config/getdata -I$(GENERATED) -I$(SRC)/getdata/src -I$(SRC)/zlib -I$(SRC)/bzip2 \
  -I$(SRC)/xz/src/liblzma/api -I$(SRC)/flac/include

zlib_FILES := adler32 crc32 deflate gzclose gzlib gzread gzwrite inffast inflate inftrees trees zutil
zlib_FLAGS := -D_LARGEFILE64_SOURCE=1 -D_LFS64_LARGEFILE=1 -DHAVE_UNISTD_H

bzip2_FILES := blocksort bzlib compress crctable decompress huffman randtable
bzip2_FLAGS :=

xz_FILES := $(addprefix src/liblzma/, \
  $(addprefix check/, check crc32_fast crc32_table crc64_fast crc64_table sha256) \
  $(addprefix common/, alone_decoder auto_decoder block_decoder block_encoder block_header_decoder \
    block_header_encoder block_util common easy_encoder easy_preset filter_common filter_decoder \
    file_info filter_encoder filter_flags_decoder filter_flags_encoder index index_decoder index_encoder index_hash \
    lzip_decoder stream_decoder stream_encoder stream_flags_common stream_flags_decoder \
    stream_flags_encoder vli_decoder vli_encoder vli_size) \
  delta/delta_common delta/delta_decoder lz/lz_decoder lz/lz_encoder lz/lz_encoder_mf \
  $(addprefix lzma/, fastpos_table lzma2_decoder lzma2_encoder lzma_decoder lzma_encoder \
    lzma_encoder_optimum_fast lzma_encoder_optimum_normal lzma_encoder_presets) \
  rangecoder/price_table \
  $(addprefix simple/, arm arm64 armthumb ia64 powerpc simple_coder simple_decoder sparc x86))
xz_FLAGS := -DHAVE_CONFIG_H -DNDEBUG -Inative/config/xz -I$(SRC)/xz/src/common \
  $(addprefix -I$(SRC)/xz/src/liblzma/, api check common delta lz lzma rangecoder simple)

flac_FILES := $(addprefix src/libFLAC/, bitmath bitreader bitwriter cpu crc fixed float format lpc \
  md5 memory stream_decoder stream_encoder stream_encoder_framing window)
flac_FLAGS := -DHAVE_CONFIG_H -DNDEBUG -Inative/config/flac -I$(SRC)/flac/include -I$(SRC)/flac/src/libFLAC/include

pcre_FILES := $(addprefix pcre_, compile exec globals newline ord2utf8 tables ucd valid_utf8 xclass chartables)
pcre_FLAGS := -DHAVE_CONFIG_H -Inative/config/pcre -I$(GENERATED) -I$(SRC)/pcre

LIBRARIES := getdata zlib bzip2 xz flac pcre
TOOLS := checkdirfile dirfile2ascii
HEADERS := $(GENERATED)/getdata.h $(GENERATED)/pcre.h $(wildcard native/config/*/*.h) native/libraries.mk

# Has the compiler list the files that it reads, for scripts/check-sources.mjs.
LIST_INPUTS = -MD -MF $@.d

# $(call objects,FOLDER,LIBRARIES)
objects = $(foreach library,$(2),$($(library)_FILES:%=$(1)/$(library)/%.o))
# In a rule whose stem is LIBRARY/FILE.
library = $(firstword $(subst /, ,$*))

$(GENERATED)/getdata.h: $(SRC)/getdata/src/getdata.h.in native/config/getdata/getdata.h.sed
	@mkdir -p $(@D)
	sed -f $(word 2,$^) $< > $@

# PCRE ships these two ready for builds without configure.
$(GENERATED)/pcre.h: $(SRC)/pcre/pcre.h.generic
	@mkdir -p $(@D)
	cp $< $@

$(SRC)/pcre/pcre_chartables.c: $(SRC)/pcre/pcre_chartables.c.dist
	cp $< $@

.DELETE_ON_ERROR:
