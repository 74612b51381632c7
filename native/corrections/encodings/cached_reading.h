/* Reads a compressed file at any position, by way of the block cache. A failure is NULL or -1, with errno set. */
#pragma once

#include "decoder.h"
#include "table.h"

decoder *gdw_open_decoder(int directory, const raw_file *file, gd_type_t type, int swap);
void gdw_close_decoder(decoder *);
/* Reads `length` bytes from the given sample on. Returns fewer only at the end of the file. */
int64_t gdw_read_decoded(decoder *, int64_t sample, uint8_t *out, int64_t length);
/* The length of the decoded file in bytes. */
int64_t gdw_decoded_length(decoder *);
