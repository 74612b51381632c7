/* The native oracle: docs/protocol.md answered by GetData as gcc builds it. */
#define _GNU_SOURCE
#include <complex.h>
#include <getdata.h>
#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

_Noreturn void refuse(const char *problem);

/* values.c. What these allocate lives until forget_request(). */
void *scratch(size_t size);
void forget_request(void);
int64_t to_integer(const json_t *value);
double to_double(const json_t *value);
char *to_text(const json_t *value);
void *to_bytes(const json_t *value);
const char **to_texts(const json_t *value);
double *to_doubles(const json_t *value);
gd_triplet_t to_triplet(const json_t *value);
json_t *from_double(double value);
json_t *from_doubles(const void *values, int count);
json_t *from_bytes(const void *bytes, size_t size);
json_t *from_text(const char *text);
json_t *from_owned_text(char *text);
json_t *from_texts(const char **texts);

/* entries.c */
gd_entry_t *to_entry(const json_t *value);
json_t *from_entry(const gd_entry_t *entry);

/* calls.c. Returns NULL for a name that it does not know. */
json_t *call_getdata(const char *name, DIRFILE *D, const json_t *args);
