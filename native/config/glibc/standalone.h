/* Stands in for glibc's private headers, so that single files of it compile against musl.
 * The Makefile satisfies their #include lines with empty files. */
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#define __GNUC_PREREQ(major, minor) 0
#define __glibc_likely(condition) __builtin_expect(!!(condition), 1)
#define __glibc_unlikely(condition) __builtin_expect(!!(condition), 0)
#define __set_errno(value) (errno = (value))
#define __attribute_maybe_unused__ __attribute__((unused))
#define __attribute_warn_unused_result__
#define __attribute_nonnull__(positions)
#define __attribute_noinline__ __attribute__((noinline))
#define __always_inline inline __attribute__((always_inline))
#define __nonnull(positions)
#define __attr_access(access)
#define __THROW
#define __BEGIN_DECLS
#define __END_DECLS
#define attribute_hidden
#define libc_hidden_def(name)
#define libc_hidden_proto(name)
#define strong_alias(name, alias)
#define weak_alias(name, alias)
#define assume(condition) ((void)0)
#define FALLTHROUGH ((void)0)
#define _GL_UNUSED
#define gettext(message) (message)

/* Mathematics */
#define LITTLE_ENDI 1
#define HIGH_HALF 1
#define LOW_HALF 0
#define LIBM_SVID_COMPAT 0
#define USE_FMAX_BUILTIN 0
#define USE_FMIN_BUILTIN 0
#define SET_RESTORE_ROUND(mode)
#define libm_alias_double(name, alias)
#define libm_alias_finite(name, alias)
#define libm_alias_float(name, alias)
#define math_narrow_eval(value) (value)
#define math_force_eval(value) ((void)(value))
#define math_check_force_underflow_nonneg(value)
#define HIGH_ORDER_BIT_IS_SET_FOR_SNAN 0

/* Regular expressions */
#define __USE_GNU 1
#define HAVE_ISBLANK 1
#define HAVE_DECL_ISBLANK 1
/* Outside glibc, its one caller passes four arguments that do not exist. */
#define build_collating_symbol(set, name, ...) build_collating_symbol(set, name)
