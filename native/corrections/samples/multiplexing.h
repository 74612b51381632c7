/* An MPLEX field's sample is its input's value at the latest sample where its counter matched. */
#pragma once

#include "../corrections.h"

/* Sets `value` to the field's value just before sample `first`, as far as earlier reads tell. Returns the sample from
 * which the caller must search up to `first` for a later match: `first` itself if the value is certain, and
 * `earliest` if no earlier read helps. */
int64_t gdw_recall_mplex(const gd_entry_t *E, int64_t first, int64_t earliest, gd_type_t type, char *value);
/* Turns the input's `values` into the field's: where `counter` does not match, the previous value is repeated.
 * `before` is the value before the first. Remembers the outcome for later reads. */
void gdw_fill_mplex(DIRFILE *D, gd_entry_t *E, int64_t first, size_t count, gd_type_t type, char *values,
                    const int *counter, const char *before);
/* Sets the value that a sample has before any match: NaN, or 0 for an integer. */
void gdw_fill_gap(char *value, gd_type_t type);
/* Call when any sample may have changed. */
void gdw_invalidate_mplex_caches(void);
/* Frees an entry of any type, together with an MPLEX's cache. */
void gdw_free_entry(DIRFILE *D, gd_entry_t *E);
