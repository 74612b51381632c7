/* The native oracle: docs/manual/protocol.md answered by GetData as gcc builds it. */
#define _GNU_SOURCE
#include <complex.h>
#include <getdata.h>
#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* Whether the request in `name` is this one. */
#define IS(request) (strcmp(name, #request) == 0)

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

/* surroundings.c. answer_extra() returns NULL for a name that it does not know. */
void note_surroundings(void);
json_t *extra_names(void);
json_t *answer_extra(const char *name, const json_t *args);
void restore_surroundings(void);
void occupy_descriptor_zero(void);
bool has_lost_input(void);

/* faults.c */
void add_fault(const char *kind, const char *start);
void clear_faults(void);
bool path_starts_with(int descriptor, const char *name, const char *start);
