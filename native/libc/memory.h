/* Allocation and sorting with 64-bit sizes. */
#ifndef GDW_MEMORY_H
#define GDW_MEMORY_H

#include <stdint.h>

void *gdw_malloc(uint64_t size);
void *gdw_realloc(void *block, uint64_t size);
void gdw_qsort(void *items, uint64_t count, uint64_t size, int (*compare)(const void *, const void *));

#endif
