/* Float to integer conversions as gcc compiles them for x86-64. Out of range, the processor
 * answers the most negative integer and gcc truncates that, where WASM would saturate.
 * casts.sed turns each conversion in GetData's LLVM IR into a call to one of these. */
#ifndef GDW_X86_CASTS_H
#define GDW_X86_CASTS_H

#include <stdint.h>

#define CAST static inline __attribute__((used, always_inline))

#define DEFINE_CASTS(real, wasm_type)                                                          \
  CAST int32_t x86_fptosi_##real##_i32(real x) {                                               \
    return __builtin_fabs(x) < 0x1p31 ? __builtin_wasm_trunc_saturate_s_i32_##wasm_type(x)     \
                                      : INT32_MIN;                                             \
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
