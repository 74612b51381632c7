/* Shared by the corrections that must act inside a GetData call. docs/corrections.md lists them. */
#ifndef GDW_CORRECTIONS_H
#define GDW_CORRECTIONS_H

#include "internal.h"

#include <emscripten/em_macros.h>
#include <stdbool.h>

typedef struct gd_raw_file_ raw_file;

extern bool gdw_correcting;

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
const struct encoding *gdw_encoding(int subencoding);

/* GetData's own encoding functions, before gdw_enable_corrections() wraps them. */
extern struct encoding_t gdw_native_encodings[GD_N_SUBENCODINGS];

static inline const struct encoding_t *native_encoding(const raw_file *file) {
  return gdw_native_encodings + file->subenc;
}

static inline gd_entry_t *find_field(const DIRFILE *D, const char *name) {
  return name ? _GD_FindField(D, name, strlen(name), D->entry, D->n_entries, 1, NULL) : NULL;
}

/* Unlike find_field, this does not follow an alias. */
static inline gd_entry_t *find_entry(const DIRFILE *D, const char *name) {
  return _GD_FindField(D, name, strlen(name), D->entry, D->n_entries, 0, NULL);
}

/* Compressed fields are written to a second, temporary file, while the first is read. */
static inline bool writes_out_of_place(const raw_file *file) {
  return _GD_ef[file->subenc].flags & GD_EF_OOP;
}

static inline bool is_open_for_writing(const raw_file *file) {
  return writes_out_of_place(file) ? file[1].idata >= 0 : file->idata >= 0 && file->mode & GD_FILE_WRITE;
}

void gdw_reset_recursion(DIRFILE *D);
gd_entry_t *gdw_owner_of(const raw_file *file);
int gdw_hook_open_raw(DIRFILE *D, gd_entry_t *E, const char *base, int fragment,
                      const struct encoding_t *encoding, unsigned needed, unsigned mode, int swap);
int gdw_hook_close_raw(DIRFILE *D, const gd_entry_t *E, int fragment, int flags);

void gdw_hook_convert(DIRFILE *D, const void *from, gd_type_t from_type, void *to, gd_type_t to_type, size_t count);

typedef size_t evaluator(DIRFILE *D, gd_entry_t *E, int suffix, int64_t first, size_t count, gd_type_t type, void *out);
/* Samples for another field, and for the caller. The first may start below 0. */
evaluator gdw_evaluate, gdw_read_own_values;
/* Samples of E, one for each of those of a field with `rate` samples a frame. */
size_t gdw_evaluate_paired(DIRFILE *D, gd_entry_t *E, int suffix, unsigned rate, int64_t first, size_t count,
                           gd_type_t type, void *out);
/* sample * to_rate / from_rate, without overflow, and rounded the same way below 0 as above. */
static inline int64_t gdw_rescale(int64_t sample, unsigned to_rate, unsigned from_rate, bool round_up) {
  const int64_t frame = sample / from_rate - (sample % from_rate < 0);
  const uint64_t within = (uint64_t)(sample - frame * from_rate) * to_rate;
  return frame * to_rate + within / from_rate + (round_up && within % from_rate);
}

gd_type_t gdw_own_type(DIRFILE *D, gd_entry_t *E, int suffix);
/* Sets `value` to the field's value just before sample `first`, as far as earlier reads tell. Returns the sample from
 * which the caller must search up to `first` for a later match; that is `first` itself if the value is certain. */
int64_t gdw_recall_mplex(DIRFILE *D, gd_entry_t *E, int64_t first, gd_type_t type, char *value);
/* Turns the input's `values` into the field's: where `counter` does not match, the previous value is repeated.
 * `before` is the value before the first. Remembers the outcome for later reads. */
void gdw_fill_mplex(DIRFILE *D, gd_entry_t *E, int64_t first, size_t count, gd_type_t type, char *values,
                    const int *counter, const char *before);
void gdw_fill_gap(char *value, gd_type_t type);
/* Call when any sample may have changed. */
void gdw_forget_multiplexing(void);
void gdw_free_multiplexing(const gd_entry_t *E);

/* No /VERSION is in force, so the parser takes the syntax of any. */
#define GDW_NO_VERSION (-1)

/* While the parser reads a single line, and not a file. */
extern struct trial {
  bool running;
  gd_entry_t *entry;
} gdw_trial;
char *gdw_take_trial_line(size_t *capacity);
unsigned long gdw_stated_encoding(const struct gd_fragment_t *fragment);

struct records {
  char *bytes;
  uint32_t length;
};
void gdw_begin_records(void);
void gdw_put_text(char kind, const char *text);
void gdw_put_digits(char kind, uint64_t magnitude, bool negative);
void gdw_put_integer(int64_t value);
void gdw_put_doubles(const void *values, int count);
void gdw_put_entry(DIRFILE *D, const gd_entry_t *E);
void gdw_end_record(void);
const struct records *gdw_records(void);

void gdw_mark_closed(raw_file *file);
int gdw_close_for_good(raw_file *file);
void gdw_correct_unencoded(struct encoding_t *encoding);
void gdw_correct_text(struct encoding_t *encoding);
int gdw_sie_header_size(int fd);
int gdw_stat_records(const FILE *stream, struct stat *status);
void gdw_correct_sie(struct encoding_t *encoding);
void gdw_correct_compressed(struct encoding_t *encoding);
off64_t gdw_compressed_size(int directory, raw_file *file, gd_type_t type, int swap);

#endif
