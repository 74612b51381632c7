/* Reads the lines of a text file. GetData's own reader takes "010" for octal, and "1,5" for 1. */
#pragma once

#include "table.h"

/* Reads up to `count` samples, each from a line that has one decimal number of the type. Blank lines are passed over.
 * Returns how many, or -1 for a failure or any other line. */
ssize_t gdw_parse_lines(raw_file *file, void *samples, gd_type_t type, size_t count);
