/* Ends the oracle if a read writes past the samples that were asked for. Its one large buffer would hide that. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define SIZE_BITS 0x1F

static const char PATTERN[16] = "no sample's bits";

size_t __real_gd_getdata(void *, const char *, int64_t, int64_t, size_t, size_t, int, void *);

size_t __wrap_gd_getdata(void *D, const char *field, int64_t frame, int64_t sample, size_t frames, size_t samples,
                           int type, void *output) {
  char *fence = frames == 0 && type & SIZE_BITS ? (char *)output + samples * (type & SIZE_BITS) : NULL;
  if (fence) memcpy(fence, PATTERN, sizeof PATTERN);
  /* A caller that asks for GD_NULL, which is 0, need give no buffer. */
  const size_t count = __real_gd_getdata(D, field, frame, sample, frames, samples, type, type ? output : NULL);
  if (fence && memcmp(fence, PATTERN, sizeof PATTERN)) abort();
  if (fence) memset(fence, 0, sizeof PATTERN);
  return count;
}
