/* Reads requests, keeps the handles, and writes answers. */
#include "oracle.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

static struct handle {
  char name[32];
  DIRFILE *D;
  /* What the parser callback will answer, in order. */
  json_t *actions;
} handles[16];
static struct handle *const end = handles + sizeof handles / sizeof *handles;

static json_t *callbacks;

void refuse(const char *problem) {
  fprintf(stderr, "oracle: bad request; expected %s\n", problem);
  exit(2);
}

static struct handle *find_handle(const char *name) {
  struct handle *unused = NULL;
  for (struct handle *handle = handles; handle < end; handle++) {
    if (handle->D && strcmp(handle->name, name) == 0) return handle;
    if (!handle->D) unused = handle;
  }
  if (!unused) refuse("fewer handles");
  snprintf(unused->name, sizeof unused->name, "%s", name);
  return unused;
}

/* A callback may write over the line or give another. Both ways are used. */
static void replace_line(gd_parser_data_t *error, const char *line) {
  if (strlen(line) < strlen(error->line)) snprintf(error->line, error->buflen, "%s", line);
  else error->line = strdup(line);
}

static int on_syntax_error(gd_parser_data_t *error, void *extra) {
  json_t *actions = ((struct handle *)extra)->actions;
  json_array_append_new(callbacks, json_pack("{sisisoso}", "suberror", error->suberror, "linenum", error->linenum,
                                             "filename", from_text(error->filename), "line", from_text(error->line)));
  /* The one use of this member that is allowed. */
  free(gd_error_string(error->dirfile, NULL, 0));
  const json_t *next = json_array_get(actions, 0);
  const int action = !next ? GD_SYNTAX_ABORT : json_is_string(next) ? GD_SYNTAX_RESCAN : to_integer(next);
  if (json_is_string(next)) replace_line(error, json_string_value(next));
  json_array_remove(actions, 0);
  return action;
}

static gd_parser_callback_t install_actions(struct handle *handle, const json_t *actions) {
  json_decref(handle->actions);
  handle->actions = json_deep_copy(actions);
  return json_is_null(actions) ? NULL : on_syntax_error;
}

static json_t *call(const char *name, struct handle *handle, const json_t *args) {
  const json_t *first = json_array_get(args, 0), *second = json_array_get(args, 1);
  if (IS(gd_open)) handle->D = gd_open(to_text(first), to_integer(second));
  else if (IS(gd_cbopen))
    handle->D = gd_cbopen(to_text(first), to_integer(second), install_actions(handle, json_array_get(args, 2)), handle);
  else if (IS(gd_invalid_dirfile)) handle->D = gd_invalid_dirfile();
  else if (IS(gd_encoding_support)) return json_integer(gd_encoding_support(to_integer(first)));
  else if (!handle->D) return json_null();
  else if (IS(gd_parser_callback)) gd_parser_callback(handle->D, install_actions(handle, first), handle);
  else return call_getdata(name, handle->D, args);
  return json_integer(0);
}

static json_t *answer(const json_t *request) {
  const char *name = to_text(json_object_get(request, "call"));
  if (IS(hello))
    return json_pack("{sissso}", "protocol", 1, "name", "GetData " GD_GETDATA_VERSION ", native", "extras", extra_names());
  if (IS(reset)) {
    restore_surroundings();
    for (struct handle *handle = handles; handle < end; handle++) gd_discard(handle->D), handle->D = NULL;
    occupy_descriptor_zero();
    return json_object();
  }
  json_t *extra = answer_extra(name, json_object_get(request, "args"));
  if (extra) return json_pack("{sosi}", "result", extra, "error", 0);

  struct handle *handle = find_handle(to_text(json_object_get(request, "handle")));
  callbacks = json_array();
  errno = 0;
  json_t *result = call(name, handle, json_object_get(request, "args"));
  if ((IS(gd_close) || IS(gd_discard)) && json_integer_value(result) == 0) handle->D = NULL;

  const int error = handle->D && !IS(gd_encoding_support) ? gd_error(handle->D) : 0;
  json_t *reply = result ? json_pack("{sosi}", "result", result, "error", error) : json_pack("{ss}", "unsupported", name);
  if (error) json_object_set_new(reply, "message", from_owned_text(gd_error_string(handle->D, NULL, 0)));
  if (json_array_size(callbacks)) json_object_set(reply, "callbacks", callbacks);
  json_decref(callbacks);
  return reply;
}

int main(void) {
  /* Descriptor 0 may be given up. */
  FILE *requests = fdopen(dup(STDIN_FILENO), "r");
  note_surroundings();
  char *line = NULL;
  for (size_t capacity = 0; !has_lost_input() && getline(&line, &capacity, requests) > 0; forget_request()) {
    json_t *request = json_loads(line, 0, NULL);
    if (!request) refuse("JSON");
    json_t *reply = answer(request);
    char *text = json_dumps(reply, JSON_COMPACT);
    puts(text);
    fflush(stdout);
    free(text);
    json_decref(reply);
    json_decref(request);
  }
  return 0;
}
