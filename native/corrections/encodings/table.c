/* The one table of encodings. Suffixes, and which files are written out of place, are in GetData's own _GD_ef. */
#include "table.h"
#include "decoder.h"

static const struct encoding encodings[] = {
    {GD_UNENCODED, UNENCODED, .reads_while_writing = true},
    {GD_TEXT_ENCODED, TEXT},
    {GD_SIE_ENCODED, SAMPLE_INDEX},
    {GD_GZIP_ENCODED, COMPRESSED, &gdw_gzip_codec},
    {GD_BZIP2_ENCODED, COMPRESSED, &gdw_bzip2_codec},
    /* An xz encoder takes 674 MB of the 4 GB that one instance can address. */
    {GD_LZMA_ENCODED, COMPRESSED, &gdw_lzma_codec, .max_writers = 4},
    {GD_FLAC_ENCODED, COMPRESSED, &gdw_flac_codec},
    {GD_ENC_UNSUPPORTED, UNSUPPORTED},
};

struct encoding_t gdw_native_encodings[GD_N_SUBENCODINGS];

const struct encoding *gdw_find_encoding(int subencoding) {
  const struct encoding *row = encodings;
  while (row->kind != UNSUPPORTED && row->scheme != _GD_ef[subencoding].scheme) row++;
  return row;
}
