/* Remembers where the samples of each text field lie, so that its file is scanned only once. */
#pragma once

#include "table.h"

/* A byte offset in a text file, with all that a scan needs in order to go on from there. */
struct text_position {
  int64_t offset;
  /* How many samples start before the offset. The last of them may be unfinished. */
  int64_t samples;
  /* Whether the offset is within a sample's line, past its first letter. */
  bool in_line;
};

static inline bool is_line_end(int byte) { return byte == '\n' || byte == '\r'; }
static inline bool is_text_blank(int byte) { return byte == ' ' || byte == '\t' || byte == '\f' || byte == '\v'; }

/* Moves past one byte, unless that byte starts the sample numbered `stop`. Each line that is not blank is a sample.
 * GetData counts lines of at most 63 bytes, so a blank or longer line would shift all that follows. */
static inline bool pass_text_byte(struct text_position *at, int byte, int64_t stop) {
  if (is_line_end(byte)) {
    at->in_line = false;
  } else if (!at->in_line && !is_text_blank(byte)) {
    if (at->samples == stop) return false;
    at->samples++;
    at->in_line = true;
  }
  at->offset++;
  return true;
}

/* The number of samples in the file that now has the field's name, or -1. */
int64_t gdw_count_text_samples(int directory, const raw_file *file);

/* Whether Dirfile has found a writer's lock on the file. Its last line then counts only once it has its newline. */
bool gdw_is_being_appended(const raw_file *file);

/* Finds the start of a sample in the field's open file, or the file's end if it has no such sample. This moves the
 * descriptor. Returns 1 if the sample is there, 0 if it is not, and -1 on a failure. */
int gdw_find_text_sample(const raw_file *file, int64_t sample, struct text_position *found);

/* Drops what is remembered about the field's file. */
void gdw_forget_text(const raw_file *file);
