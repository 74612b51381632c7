/* The extra requests of docs/manual/protocol.md. */
#include "oracle.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

#define MOST_DESCRIPTORS 1024

/* What the requests change, as it was at the start. */
static int first_folder;
static struct rlimit first_limit;
static bool is_vacated;

void note_surroundings(void) {
  first_folder = open(".", O_PATH);
  getrlimit(RLIMIT_FSIZE, &first_limit);
  signal(SIGXFSZ, SIG_IGN);
}

json_t *extra_names(void) { return json_pack("[sssss]", "chdir", "limit", "fail", "vacate", "descriptors"); }

static int limit_files(const json_t *bytes) {
  const rlim_t most = json_is_integer(bytes) ? (rlim_t)json_integer_value(bytes) : first_limit.rlim_cur;
  return setrlimit(RLIMIT_FSIZE, &(struct rlimit){most, first_limit.rlim_max});
}

static int count_descriptors(const char *start) {
  int count = 0;
  for (int fd = 0; fd < MOST_DESCRIPTORS; fd++) count += fcntl(fd, F_GETFD) >= 0 && path_starts_with(fd, "", start);
  return count;
}

json_t *answer_extra(const char *name, const json_t *args) {
  const json_t *first = json_array_get(args, 0);
  if (IS(chdir)) return json_integer(chdir(to_text(first)));
  if (IS(limit)) return json_integer(limit_files(first));
  if (IS(descriptors)) return json_integer(count_descriptors(to_text(first)));
  if (IS(vacate)) {
    if (!is_vacated) close(STDIN_FILENO);
    is_vacated = true;
  } else if (!IS(fail)) return NULL;
  else if (json_is_null(first)) clear_faults();
  else add_fault(to_text(first), to_text(json_array_get(args, 1)));
  return json_integer(0);
}

void restore_surroundings(void) {
  clear_faults();
  if (limit_files(NULL) || fchdir(first_folder)) refuse("to be where it started");
}

/* Once the handles are gone, as one of them may hold it. */
void occupy_descriptor_zero(void) {
  if (is_vacated) dup2(first_folder, STDIN_FILENO);
  is_vacated = false;
}

/* A defect can make GetData close descriptor 0, which ends any ordinary adapter. */
bool has_lost_input(void) { return !is_vacated && fcntl(STDIN_FILENO, F_GETFD) < 0; }
