/* Text to numbers with glibc's answers and errno, on which GetData's parser branches. */
#ifndef GDW_NUMBERS_H
#define GDW_NUMBERS_H

#include <stdint.h>
#include <stdlib.h>

int64_t gdw_strtoll(const char *text, char **end, int base);
uint64_t gdw_strtoull(const char *text, char **end, int base);
double gdw_strtod(const char *text, char **end);
float gdw_strtof(const char *text);

#endif
