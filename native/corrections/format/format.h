/* What the files that watch and drive the parser share. */
#pragma once

#include "records.h"

/* No /VERSION is in force, so the parser takes the syntax of any. */
#define GDW_NO_VERSION (-1)

/* While the parser reads a single line, and not a file. */
extern struct trial {
  bool running;
  gd_entry_t *entry;
} gdw_trial;
char *gdw_take_trial_line(size_t *capacity);
unsigned long gdw_stated_encoding(const struct gd_fragment_t *fragment);

/* Adds an entry's record. With `values`, a parameter that a scalar field supplies is given as that field's value. */
void gdw_put_entry(DIRFILE *D, const gd_entry_t *E, bool values);
