/* Reads a compressed file at any position, by way of the block cache. A failure is NULL or -1, with errno set. */
#pragma once

#include "decoder.h"
#include "table.h"

decoder *gdw_open_decoder(int directory, const raw_file *file, gd_type_t type, int swap);
void gdw_close_decoder(decoder *);
/* Returns the number of bytes, or -1. A read that would reach damage fails whole, and the damage is reported for `file`. */
int64_t gdw_read_decoded(decoder *, const raw_file *file, int64_t sample, uint8_t *out, int64_t length);
/* The number of samples, or -1. A file that has at least `limit` may be said to have just that many. */
int64_t gdw_decoded_length(decoder *, const raw_file *file, int64_t limit);
