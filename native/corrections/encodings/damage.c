#include "damage.h"
#include "../format/records.h"

/* src/dirfile/session/write-buffer.ts has the same limit. */
#define MAX_GAP_BYTES (1 << 30)

int64_t gdw_size_limit = INT64_MAX;

static struct {
  const raw_file *file;
  enum damage_kind kind;
  int64_t readable, place;
} last;

int gdw_report_damage(const raw_file *file, enum damage_kind kind, int64_t readable, int64_t place) {
  last.file = file;
  last.kind = kind;
  last.readable = readable;
  last.place = place;
  errno = EBADMSG;
  return -1;
}

int gdw_check_gap(const raw_file *file, int64_t samples, gd_type_t type) {
  return samples > MAX_GAP_BYTES / GD_SIZE(type) ? gdw_report_damage(file, LONG_GAP, -1, samples) : 0;
}

/* One record for the last report, if there has been one since the last call: the field, its file, and the three numbers. */
EMSCRIPTEN_KEEPALIVE const struct records *gdw_take_damage(DIRFILE *D) {
  gdw_begin_records();
  for (unsigned i = 0; last.file && i < D->n_entries; i++) {
    const gd_entry_t *E = D->entry[i];
    if (E->field_type != GD_RAW_ENTRY || (last.file != E->e->u.raw.file && last.file != E->e->u.raw.file + 1)) continue;
    gdw_put_text('t', E->field);
    gdw_put_text('t', E->e->u.raw.file->name);
    gdw_put_integer(last.kind);
    gdw_put_integer(last.readable);
    gdw_put_integer(last.place);
    gdw_end_record();
  }
  last.file = NULL;
  return gdw_records();
}
