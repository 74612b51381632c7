/* The least, the greatest and the sum of samples that have been read into WebAssembly memory. NaN is passed over. */
#include "../corrections.h"

#include <wasm_simd128.h>

/* src/dirfile/tables/summarizer.ts reads this. While there has been no number, `least` is above `greatest`. */
struct summary {
  double least, greatest, sum, count;
};

/* The compiler turns both loops into vector instructions. A block's sum cannot overflow 64 bits. */
#define INTEGERS(type) { \
    const type *values = samples; \
    if (wants_sum) { \
      int64_t sum = 0; \
      for (uint32_t i = 0; i < count; i++) sum += values[i]; \
      summary->sum += sum; \
      summary->count += count; \
      return; \
    } \
    type least = values[0], greatest = values[0]; \
    for (uint32_t i = 0; i < count; i++) { \
      least = values[i] < least ? values[i] : least; \
      greatest = values[i] > greatest ? values[i] : greatest; \
    } \
    if (least < summary->least) summary->least = least; \
    if (greatest > summary->greatest) summary->greatest = greatest; \
    return; \
  }

/* Floats are added in order, so that a mean does not depend on where a block starts. For the same reason, of 0 and -0 the
 * first is kept. */
#define FLOATS(type, shape) { \
    const type *values = samples; \
    if (wants_sum) { \
      double sum = summary->sum; \
      uint32_t numbers = count; \
      for (uint32_t i = 0; i < count; i++) \
        if (values[i] == values[i]) sum += values[i]; \
        else numbers--; \
      summary->sum = sum; \
      summary->count += numbers; \
      return; \
    } \
    enum { LANES = sizeof(v128_t) / sizeof(type) }; \
    union { v128_t all; type lanes[LANES]; } low = {wasm_##shape##_splat(INFINITY)}, high = {wasm_##shape##_splat(-INFINITY)}; \
    uint32_t i = 0; \
    for (; i + LANES <= count; i += LANES) { \
      low.all = wasm_##shape##_pmin(low.all, wasm_v128_load(values + i)); \
      high.all = wasm_##shape##_pmax(high.all, wasm_v128_load(values + i)); \
    } \
    type least = INFINITY, greatest = -INFINITY; \
    for (int lane = 0; lane < LANES; lane++) { \
      if (low.lanes[lane] < least) least = low.lanes[lane]; \
      if (high.lanes[lane] > greatest) greatest = high.lanes[lane]; \
    } \
    for (; i < count; i++) { \
      if (values[i] < least) least = values[i]; \
      if (values[i] > greatest) greatest = values[i]; \
    } \
    if (least == 0 || greatest == 0) for (i = 0; values[i] != 0; i++) {} \
    if (least < summary->least) summary->least = least == 0 ? values[i] : least; \
    if (greatest > summary->greatest) summary->greatest = greatest == 0 ? values[i] : greatest; \
    return; \
  }

/* Adds at least one sample to a summary: to its sum and count, or else to its extremes. */
EMSCRIPTEN_KEEPALIVE void gdw_summarize(const void *samples, uint32_t count, gd_type_t type, int wants_sum, struct summary *summary) {
  switch (type) {
    case GD_UINT8: INTEGERS(uint8_t)
    case GD_INT8: INTEGERS(int8_t)
    case GD_UINT16: INTEGERS(uint16_t)
    case GD_INT16: INTEGERS(int16_t)
    case GD_UINT32: INTEGERS(uint32_t)
    case GD_INT32: INTEGERS(int32_t)
    case GD_FLOAT32: FLOATS(float, f32x4)
    case GD_FLOAT64: FLOATS(double, f64x2)
    default: abort();
  }
}
