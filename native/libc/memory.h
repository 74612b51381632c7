/* Allocation and sorting with 64-bit sizes. */
#ifndef GDW_MEMORY_H
#define GDW_MEMORY_H

#include <stdint.h>

/* Bytes added to every allocation. Zero but while a correction needs them. */
extern uint32_t gdw_headroom;

void *gdw_malloc(uint64_t size);
void *gdw_realloc(void *block, uint64_t size);
void gdw_qsort(void *items, uint64_t count, uint64_t size, int (*compare)(const void *, const void *));

#endif
