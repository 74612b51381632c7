/* Corrects the binary search for a metafield of an alias. GetData looks for "parent/x", where parent is the alias's
 * target, but compares the slash with the wrong sign. A name such as "parent_x" then sends the search into the wrong
 * half. */
#include "../corrections.h"

typedef int comparison(const char *, size_t, const char *, size_t, const char *, size_t);

int gdw_hook_compare(comparison *native, const char *parent, size_t parent_length, const char *meta, size_t length,
                     const char *other, size_t other_length) {
  const bool is_lookalike =
    gdw_correcting && length == other_length && memcmp(parent, other, parent_length) == 0 && other[parent_length] != '/';
  if (is_lookalike) return '/' - (unsigned char)other[parent_length];
  return native(parent, parent_length, meta, length, other, other_length);
}
