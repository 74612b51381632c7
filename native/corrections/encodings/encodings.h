/* Each gdw_correct_ function puts its encoding's corrections into a row of GetData's table, _GD_ef. */
#pragma once

#include "raw_files.h"

void gdw_correct_unencoded(struct encoding_t *encoding);
void gdw_correct_text(struct encoding_t *encoding);
void gdw_correct_sie(struct encoding_t *encoding);
void gdw_correct_compressed(struct encoding_t *encoding);

int gdw_sie_header_size(int fd);
int gdw_stat_records(const FILE *stream, struct stat *status);
off64_t gdw_compressed_size(int directory, raw_file *file, gd_type_t type, int swap);
