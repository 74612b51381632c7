/* What the corrections know about each encoding. */
#pragma once

#include "../corrections.h"

typedef struct gd_raw_file_ raw_file;

struct encoding {
  unsigned long scheme;
  /* Chooses the corrections that apply. */
  enum { UNENCODED, TEXT, SAMPLE_INDEX, COMPRESSED, UNSUPPORTED } kind;
  /* The decoder of a compressed encoding. */
  const struct codec *codec;
  /* How many files may be open for writing at once; 0 for any number. */
  int max_writers;
  /* Whether a file that is open for writing can be read without closing it first. */
  bool reads_while_writing;
};

/* Takes an index into _GD_ef, such as a file's `subenc`. A file's name never decides, since a field may be "a.gz". */
const struct encoding *gdw_find_encoding(int subencoding);

/* GetData's own encoding functions, before gdw_enable_corrections() wraps them. */
extern struct encoding_t gdw_native_encodings[GD_N_SUBENCODINGS];

static inline const struct encoding_t *native_encoding(const raw_file *file) {
  return gdw_native_encodings + file->subenc;
}
