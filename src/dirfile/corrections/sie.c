/* Corrections to the sample-index encoding. */
#include "corrections.h"

static bool is_empty(int directory, const raw_file *file) {
  struct stat status;
  return fstatat(directory, file->name, &status, 0) == 0 && status.st_size == 0;
}

/* GetData cannot open a field that has no samples yet. */
static off64_t size(int directory, raw_file *file, gd_type_t type, int swap) {
  return is_empty(directory, file) ? 0 : _GD_SampIndSize(directory, file, type, swap);
}

void gdw_correct_sie(struct encoding_t *encoding) { encoding->size = size; }
