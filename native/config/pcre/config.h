/* PCRE's default limits, with Unicode. */
#define HAVE_MEMMOVE 1
#define HAVE_STDINT_H 1
#define LINK_SIZE 2
#define MATCH_LIMIT 10000000
#define MATCH_LIMIT_RECURSION MATCH_LIMIT
#define MAX_NAME_COUNT 10000
#define MAX_NAME_SIZE 32
#define NEWLINE 10
#define PARENS_NEST_LIMIT 250
#define POSIX_MALLOC_THRESHOLD 10
#define SUPPORT_PCRE8 1
#define SUPPORT_UCP 1
#define SUPPORT_UTF 1
/* Backtrack on the heap: the WASM stack is small. */
#define NO_RECURSE 1
