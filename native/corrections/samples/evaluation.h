/* Computes the samples of any field. `suffix` is a GD_REPR_ constant, for a field code that ends in .r, .i, .m or .a. */
#pragma once

#include "rates.h"

typedef size_t evaluator(DIRFILE *D, gd_entry_t *E, int suffix, int64_t first, size_t count, gd_type_t type, void *out);
/* Samples for another field, and for the caller. The first may start below 0. */
evaluator gdw_evaluate, gdw_read_own_values;
/* Samples of E, one for each of those of a field with `rate` samples a frame. */
size_t gdw_evaluate_paired(DIRFILE *D, gd_entry_t *E, int suffix, unsigned rate, int64_t first, size_t count,
                           gd_type_t type, void *out);
gd_type_t gdw_own_type(DIRFILE *D, gd_entry_t *E, int suffix);

/* In conversions.c. */
void gdw_hook_convert(DIRFILE *D, const void *from, gd_type_t from_type, void *to, gd_type_t to_type, size_t count);
/* In native/shim/calls.c. */
void gdw_reset_recursion(DIRFILE *D);
