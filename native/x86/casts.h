/* Float to integer conversions as gcc compiles them for x86-64. Out of range, the processor
 * answers the most negative integer and gcc truncates that, where WASM would saturate.
 * casts.sed turns each conversion in GetData's LLVM IR into a call to one of these. */
#ifndef GDW_X86_CASTS_H
#define GDW_X86_CASTS_H

#include <stdint.h>

#define CAST static inline __attribute__((used, always_inline))

typedef union {
  double real;
  uint64_t bits;
} gdw_double_bits;

/* Truncates to an integer. Adding 1.5 * 2^52 leaves it in the low bits of the sum. Unlike WASM's own conversion, this
 * vectorises. */
CAST int32_t whole_part(double x) { return (gdw_double_bits){__builtin_trunc(x) + 0x1.8p52}.bits; }

/* WASM's own conversion gives the same result, but this one vectorises. Both halves are exact, so the sum is rounded
 * once, as the cast would be. */
CAST double x86_uitofp_i64_double(uint64_t x) {
  const double high = (gdw_double_bits){.bits = 0x4530000000000000 | x >> 32}.real - (0x1p84 + 0x1p52);
  return high + (gdw_double_bits){.bits = 0x4330000000000000 | (x & 0xffffffff)}.real;
}

#define DEFINE_CASTS(real, wasm_type)                                                          \
  CAST int32_t x86_fptosi_##real##_i32(real x) {                                               \
    return whole_part(__builtin_fabs(x) < 0x1p31 ? x : -0x1p31);                               \
  }                                                                                            \
  CAST int64_t x86_fptosi_##real##_i64(real x) {                                               \
    return __builtin_fabs(x) < 0x1p63 ? __builtin_wasm_trunc_saturate_s_i64_##wasm_type(x)     \
                                      : INT64_MIN;                                             \
  }                                                                                            \
  CAST uint64_t x86_fptoui_##real##_i64(real x) {                                              \
    return x >= (real)0x1p63 ? x86_fptosi_##real##_i64(x - (real)0x1p63) ^ INT64_MIN           \
                             : x86_fptosi_##real##_i64(x);                                     \
  }                                                                                            \
  CAST uint32_t x86_fptoui_##real##_i32(real x) { return x86_fptosi_##real##_i64(x); }         \
  CAST int16_t x86_fptosi_##real##_i16(real x) { return x86_fptosi_##real##_i32(x); }          \
  CAST uint16_t x86_fptoui_##real##_i16(real x) { return x86_fptosi_##real##_i32(x); }         \
  CAST int8_t x86_fptosi_##real##_i8(real x) { return x86_fptosi_##real##_i32(x); }            \
  CAST uint8_t x86_fptoui_##real##_i8(real x) { return x86_fptosi_##real##_i32(x); }

DEFINE_CASTS(float, f32)
DEFINE_CASTS(double, f64)

#undef DEFINE_CASTS
#undef CAST

#endif
