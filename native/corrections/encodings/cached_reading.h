/* Reads a compressed file at any position, by way of the block cache. A failure is NULL or -1, with errno set. */
#pragma once

#include "decoder.h"
#include "table.h"

decoder *gdw_open_decoder(int directory, const raw_file *file, gd_type_t type, int swap);
void gdw_close_decoder(decoder *);
/* Fewer than `length` bytes only at the end. */
int64_t gdw_read_decoded(decoder *, int64_t sample, uint8_t *out, int64_t length);
/* In bytes. */
int64_t gdw_decoded_length(decoder *);
