/* Complex division that rounds as GCC 12's does: Smith's method, with operands rescaled
 * near the ends of the range, and the infinities of C's Annex G recovered. */
#include <complex.h>
#include <float.h>
#include <math.h>
#include <stdbool.h>

static const double LARGE = DBL_MAX / 2;

static bool may_underflow(double tiny, double other, double pivot) {
  const double room = LARGE * DBL_EPSILON;
  return fabs(tiny) < DBL_MIN && fabs(other) < room && fabs(pivot) < room;
}

static double unit_if_infinite(double value) { return copysign(isinf(value) ? 1 : 0, value); }

static double complex recover_infinities(double a, double b, double c, double d,
                                         double complex not_a_number) {
  if (c == 0 && d == 0 && !(isnan(a) && isnan(b)))
    return CMPLX(copysign(INFINITY, c) * a, copysign(INFINITY, c) * b);
  double size;
  if ((isinf(a) || isinf(b)) && isfinite(c) && isfinite(d))
    size = INFINITY, a = unit_if_infinite(a), b = unit_if_infinite(b);
  else if ((isinf(c) || isinf(d)) && isfinite(a) && isfinite(b))
    size = 0, c = unit_if_infinite(c), d = unit_if_infinite(d);
  else
    return not_a_number;
  return CMPLX(size * (a * c + b * d), size * (b * c - a * d));
}

/* (a + bi) / (c + di). The compiler calls it by this name. */
double complex __divdc3(double a, double b, double c, double d) {
  const bool pivot_on_d = fabs(c) < fabs(d);
  const double *pivot = pivot_on_d ? &d : &c;

  if (fabs(*pivot) >= LARGE) a /= 2, b /= 2, c /= 2, d /= 2;
  if (fabs(*pivot) < DBL_EPSILON || may_underflow(a, b, *pivot) || may_underflow(b, a, *pivot))
    a /= DBL_EPSILON, b /= DBL_EPSILON, c /= DBL_EPSILON, d /= DBL_EPSILON;

  const double minor = pivot_on_d ? c : d;
  const double ratio = minor / *pivot;
  const double divisor = minor * ratio + *pivot;
  /* A subnormal ratio has lost its precision, so divide first instead. */
  const bool precise = fabs(ratio) > DBL_MIN;
  const double scaled_a = precise ? a * ratio : minor * (a / *pivot);
  const double scaled_b = precise ? b * ratio : minor * (b / *pivot);

  const double real = (pivot_on_d ? scaled_a + b : scaled_b + a) / divisor;
  const double imaginary = (pivot_on_d ? scaled_b - a : b - scaled_a) / divisor;
  const double complex quotient = CMPLX(real, imaginary);
  return isnan(real) && isnan(imaginary) ? recover_infinities(a, b, c, d, quotient) : quotient;
}
