#include "memory.h"

#include <errno.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>

static void *out_of_memory(void) {
  errno = ENOMEM;
  return NULL;
}

void *gdw_malloc(uint64_t size) {
  return size > SIZE_MAX ? out_of_memory() : malloc(size);
}

/* GetData grows its entry list by one slot at a time, which would copy it for every field. */
void *gdw_realloc(void *block, uint64_t size) {
  if (size > SIZE_MAX / 2) return size > SIZE_MAX ? out_of_memory() : realloc(block, size);
  const size_t usable = block ? malloc_usable_size(block) : 0;
  if (size > usable) return realloc(block, size + size / 4);
  return size >= usable / 2 && block ? block : realloc(block, size);
}

static void merge_sort(char *items, size_t count, size_t size, char *spare,
                       int (*compare)(const void *, const void *)) {
  if (count < 2) return;
  char *const middle = items + count / 2 * size, *const end = items + count * size;
  merge_sort(items, count / 2, size, spare, compare);
  merge_sort(middle, count - count / 2, size, spare, compare);

  char *left = items, *right = middle, *merged = spare;
  for (; left < middle; merged += size) {
    char **first = right == end || compare(left, right) <= 0 ? &left : &right;
    memcpy(merged, *first, size);
    *first += size;
  }
  memcpy(items, spare, merged - spare);
}

/* glibc merges, which keeps equal rows of a lookup table in order; musl's sort does not. */
void gdw_qsort(void *items, uint64_t count, uint64_t size, int (*compare)(const void *, const void *)) {
  char *spare = gdw_malloc(count * size);
  if (spare) merge_sort(items, count, size, spare, compare);
  else qsort(items, count, size, compare);
  free(spare);
}
