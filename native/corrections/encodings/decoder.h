/* Decodes a compressed file as gzip, bzip2, xz or flac would: every stream in it, and an error where it is damaged. */
#pragma once

#include "codec.h"

/* Prepares a new decoder to decode from the start of its file. */
int gdw_start_decoder(decoder *);
/* Frees the codec's state. The next seek starts again from the beginning. */
void gdw_stop_decoder(decoder *);
/* Decodes the next `length` bytes, or fewer at the end of the file. With `out` NULL, they are skipped. */
int64_t gdw_decode(decoder *, uint8_t *out, int64_t length);
/* Goes to a sample, or to the end if that comes first. */
int gdw_seek_decoder(decoder *, int64_t sample);
/* Call after damage has been found. If the file ends in zeros that a power cut may have left, this finds out how much was
 * sound before them. Returns -1 if the disk fails. */
int gdw_examine_damage(decoder *);
