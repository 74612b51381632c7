/* Computes the samples of any field. `suffix` is the GD_REPR_ constant for a field code's .r, .i, .m or .a. */
#pragma once

#include "../corrections.h"

/* Puts up to `count` samples of type `type` in `out`, and returns how many. A failure sets D->error. */
typedef size_t evaluator(DIRFILE *D, gd_entry_t *E, int suffix, int64_t first, size_t count, gd_type_t type, void *out);
/* Computes a field as the input of another. A PHASE can make `first` negative. */
evaluator gdw_evaluate;
/* Computes a field for the user: in its value type, and then converted once to `type`. */
evaluator gdw_read_field;

/* The type that represents a field's values exactly. It is GetData's native type, except where that is an integer too
 * narrow for a modulus or an argument. */
gd_type_t gdw_value_type(DIRFILE *D, gd_entry_t *E, int suffix);
/* sample * to_rate / from_rate, without overflow, and rounded the same way below 0 as above. */
int64_t gdw_rescale(int64_t sample, unsigned to_rate, unsigned from_rate, bool round_up);
/* _GD_ConvertType, with the corrections of conversions.c. */
void gdw_hook_convert(DIRFILE *D, const void *from, gd_type_t from_type, void *to, gd_type_t to_type, size_t count);
/* Defined in native/shim/calls.c. */
void gdw_reset_recursion(DIRFILE *D);
