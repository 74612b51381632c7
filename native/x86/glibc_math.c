/* Routes the functions that musl rounds differently to glibc's own files. */
#include <complex.h>
#include <math.h>

double __hypot(double x, double y);
double __ieee754_atan2(double y, double x);
float __cosf(float x);

double cabs(double complex z) { return __hypot(creal(z), cimag(z)); }
double carg(double complex z) { return __ieee754_atan2(cimag(z), creal(z)); }

/* FLAC's window function: one different bit changes the compressed bytes. */
float cosf(float x) { return __cosf(x); }

float __math_invalidf(float x) { return NAN; }
