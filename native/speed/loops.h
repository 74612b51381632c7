/* Speeds up the loops of MULTIPLY and DIVIDE fields, for getdata-wasm/c as well as Dirfile. No result changes.
 *
 * GetData finds each sample of the second input by multiplying and dividing by the two rates. If the rates are equal,
 * the call is made with both as 1. The loop is inlined there, so the compiler drops the division and vectorises it.
 *
 * Each loop is defined and called in getdata.c, so one macro meets both. Only the call has plain `D` as its first
 * argument. That pastes into GDW_IS_CALL_D, whose comma moves GDW_CALL_LOOP into the third place. */
#define GDW_IS_CALL_D ,
#define GDW_THIRD(first, second, third, ...) third
#define GDW_CHOOSE(...) GDW_THIRD(__VA_ARGS__)
#define GDW_DEFINE_LOOP(loop, ...) __attribute__((always_inline)) loop(__VA_ARGS__)
#define GDW_CALL_LOOP(loop, D, A, rate, B, other_rate, ...) \
  (rate == other_rate ? loop(D, A, 1, B, 1, __VA_ARGS__) : loop(D, A, rate, B, other_rate, __VA_ARGS__))
#define GDW_LOOP(loop, probe, ...) GDW_CHOOSE(probe, GDW_CALL_LOOP, GDW_DEFINE_LOOP, )(loop, __VA_ARGS__)
#define _GD_MultiplyData(first, ...) GDW_LOOP(gdw_hook_multiply, GDW_IS_CALL_##first, first, __VA_ARGS__)
#define _GD_DivideData(first, ...) GDW_LOOP(gdw_hook_divide, GDW_IS_CALL_##first, first, __VA_ARGS__)
