/* What the files that watch and drive the parser share. */
#pragma once

#include "records.h"

/* No /VERSION is in force, so the parser takes the syntax of any. */
#define GDW_NO_VERSION (-1)

/* A trial is a run of the parser on a single line, and not on a file. The hooks then give it that line, and put the
 * entry that it makes here and not in the dirfile. */
extern struct trial {
  bool running;
  char *line;
  gd_entry_t *entry;
} gdw_trial;

/* A fragment's encoding as its format or the flags of gd_open gave it, without what GetData has guessed since. */
unsigned long gdw_stated_encoding(const struct gd_fragment_t *fragment);
/* Adds an entry's record. With `values`, a parameter that a scalar field supplies is given as that field's value. */
void gdw_put_entry(DIRFILE *D, const gd_entry_t *E, bool values);
/* Call it after an /INCLUDE has failed. It clears the error if the file is missing and the user chooses to skip it. */
void gdw_offer_missing_fragment(DIRFILE *D, const struct parser_state *parser, const char *file, int parent);
