/* What all the corrections share. They act only under Dirfile, and docs/manual/corrections.md lists them. */
#pragma once

#include "internal.h"

#include <emscripten/em_macros.h>
#include <stdbool.h>

/* False until gdw_enable_corrections() is called, so always false for getdata-wasm/c. */
extern bool gdw_correcting;

static inline gd_entry_t *find_field(const DIRFILE *D, const char *name) {
  return name ? _GD_FindField(D, name, strlen(name), D->entry, D->n_entries, 1, NULL) : NULL;
}

/* Unlike find_field, this does not follow an alias. */
static inline gd_entry_t *find_entry(const DIRFILE *D, const char *name) {
  return _GD_FindField(D, name, strlen(name), D->entry, D->n_entries, 0, NULL);
}
