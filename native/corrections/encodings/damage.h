/* Tells Dirfile why a data file was refused. GetData's own error only says that reading it failed. */
#pragma once

#include "table.h"

/* src/dirfile/handle/damage.ts has the same list. */
enum damage_kind { SOUND, CUT, CORRUPT, SURPLUS, BAD_LINE, BAD_INDEX, LONG_GAP };

/* Records the reason, and returns -1 with errno set. `readable` is how many of the file's samples come before the damage,
 * or -1 if that is not known. `place` numbers the line or the record, from 1. */
int gdw_report_damage(const raw_file *, enum damage_kind, int64_t readable, int64_t place);

/* For a write that would first store this many zeros: -1 if they are too many, and otherwise 0. */
int gdw_check_gap(const raw_file *, int64_t samples, gd_type_t);

/* While a file is measured, it need not be looked at beyond this many samples. Its size may then be given as this. */
extern int64_t gdw_size_limit;
