/* Watches GetData's parser, to learn which line defines what, and under which /VERSION and /NAMESPACE. */
#include "format.h"

#define END_OF_FRAGMENT 0

/* One row for each line that was parsed, and one for the end of each fragment. `by_entry` is an index, built on first
 * use. */
static struct row {
  /* The fragment's path, as GetData's own `cname` pointer. Its address tells two inclusions of one file apart. */
  const char *file;
  int line, version;
  const char *namespace;
  const gd_entry_t *entry;
  /* Only in a fragment's last row: the encoding that the format states, before GetData guesses one from the data
   * files. */
  unsigned long encoding;
} *rows, **by_entry;
static unsigned row_count, row_capacity;
static bool watching;

EMSCRIPTEN_KEEPALIVE void gdw_watch_parser(void) { watching = true; }

static void note_line(const struct parser_state *parser, int line) {
  if (row_count == row_capacity && !(rows = realloc(rows, (row_capacity = 2 * row_capacity + 64) * sizeof *rows))) abort();
  const char *previous = row_count ? rows[row_count - 1].namespace : "", *present = parser->ns ? parser->ns : "";
  /* Under GD_PERMISSIVE this parser ignores a /VERSION, but another reader will obey it, so it is recorded. */
  const bool has_version = parser->pedantic || parser->standards < GD_DIRFILE_STANDARDS_VERSION;
  rows[row_count++] = (struct row){parser->file, line, has_version ? parser->standards : GDW_NO_VERSION,
                                   strcmp(previous, present) ? strdup(present) : previous};
}

/* Returns the trial's line once, and then NULL, as if the file had ended. */
static char *take_trial_line(size_t *capacity) {
  char *line = gdw_trial.line;
  *capacity = line ? strlen(line) + 1 : 0;
  gdw_trial.line = NULL;
  errno = 0;
  return line;
}

char *gdw_hook_get_line(FILE *stream, size_t *capacity, int *line_number) {
  if (gdw_trial.running) return take_trial_line(capacity);
  char *line = _GD_GetLine(stream, capacity, line_number);
  /* GetData passes the address of a member of the parser's state, from which the whole can be found. */
  const struct parser_state *parser = (void *)((char *)line_number - offsetof(struct parser_state, line));
  if (watching) note_line(parser, line ? *line_number : END_OF_FRAGMENT);
  return line;
}

void gdw_hook_insert(DIRFILE *D, gd_entry_t *E, int position) {
  if (watching) rows[row_count - 1].entry = E;
  if (gdw_trial.running) gdw_trial.entry = E;
  else _GD_InsertSort(D, E, position);
}

/* Call once the dirfile is open. */
EMSCRIPTEN_KEEPALIVE void gdw_stop_watching(DIRFILE *D) {
  watching = false;
  for (struct row *row = rows; row < rows + row_count; row++)
    for (int i = 0; row->line == END_OF_FRAGMENT && i < D->n_fragment; i++)
      if (D->fragment[i].cname == row->file) row->encoding = D->fragment[i].encoding;
}

unsigned long gdw_stated_encoding(const struct gd_fragment_t *fragment) {
  const struct row *row = rows + row_count - 1;
  while (row->file != fragment->cname) row--;
  return row->encoding;
}

static void report(const struct row *row) {
  gdw_put_integer(row->line);
  gdw_put_integer(row->version);
  gdw_put_text('t', row->namespace);
  gdw_end_record();
}

static int compare_entries(const void *first, const void *second) {
  const gd_entry_t *a = (*(struct row **)first)->entry, *b = (*(struct row **)second)->entry;
  return (a > b) - (a < b);
}

/* The line that defined an entry. There is no record for an entry that was added after the dirfile was opened. */
EMSCRIPTEN_KEEPALIVE const struct records *gdw_line_of(DIRFILE *D, const char *name) {
  if (!by_entry) {
    if (!(by_entry = malloc(row_count * sizeof *by_entry))) abort();
    for (unsigned i = 0; i < row_count; i++) by_entry[i] = rows + i;
    qsort(by_entry, row_count, sizeof *by_entry, compare_entries);
  }
  const struct row wanted = {.entry = find_entry(D, name)}, *key = &wanted;
  struct row **found = wanted.entry ? bsearch(&key, by_entry, row_count, sizeof *by_entry, compare_entries) : NULL;
  gdw_begin_records();
  if (found) report(*found);
  return gdw_records();
}

/* The lines that define no entry, and then the end of the fragment. */
EMSCRIPTEN_KEEPALIVE const struct records *gdw_lines_without_entries(DIRFILE *D, int fragment) {
  gdw_begin_records();
  for (const struct row *row = rows; row < rows + row_count; row++)
    if (row->file == D->fragment[fragment].cname && !row->entry) report(row);
  return gdw_records();
}
