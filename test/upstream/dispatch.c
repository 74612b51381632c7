/* Runs the test program that the first argument names. */
#include "internal.h"

#define PROGRAM(name) int name##_main(void);
#include "programs.inc"
#undef PROGRAM

#ifdef __wasm__
__attribute__((export_name("run_test"))) int run_test(int count, char **arguments) {
#else
int main(int count, char **arguments) {
#endif
#define PROGRAM(name) \
  if (strcmp(arguments[1], #name) == 0) exit(name##_main());
#include "programs.inc"
  exit(2);
}
