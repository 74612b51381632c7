/* Makes system calls fail. They are trapped with seccomp, as stdio's own calls pass by any wrapper that a linker can add. */
#include "oracle.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <signal.h>
#include <stddef.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <ucontext.h>
#include <unistd.h>

#define COUNT(array) (sizeof array / sizeof *array)
/* None of the calls has a sixth argument, so one marks those that the handler itself makes. */
#define LET_THROUGH 0x70617373

/* The first argument of each is a descriptor. */
static const struct {
  const char *kind;
  int number;
  bool has_name;
} CALLS[] = {
  {"open", SYS_openat, true},     {"read", SYS_read, false},       {"write", SYS_write, false},
  {"sync", SYS_fsync, false},     {"stat", SYS_newfstatat, true},  {"list", SYS_getdents64, false},
  {"rename", SYS_renameat, true}, {"remove", SYS_unlinkat, true},
};

static struct fault {
  size_t call;
  char start[PATH_MAX];
} faults[8];
static size_t fault_count;

bool path_starts_with(int descriptor, const char *name, const char *start) {
  char link[32] = "/proc/self/cwd", path[2 * PATH_MAX] = "";
  if (descriptor != AT_FDCWD) snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
  if (name[0] != '/' && readlink(link, path, PATH_MAX) > 0 && name[0]) strcat(path, "/");
  return strncmp(strncat(path, name, PATH_MAX - 2), start, strlen(start)) == 0;
}

static bool must_fail(int number, int descriptor, const char *name) {
  for (const struct fault *fault = faults; fault < faults + fault_count; fault++)
    if (CALLS[fault->call].number == number &&
        path_starts_with(descriptor, CALLS[fault->call].has_name && name ? name : "", fault->start))
      return true;
  return false;
}

static void on_trap(int signal, siginfo_t *trap, void *context) {
  greg_t *r = ((ucontext_t *)context)->uc_mcontext.gregs;
  const int earlier_errno = errno;
  if (must_fail(trap->si_syscall, r[REG_RDI], (const char *)r[REG_RSI])) r[REG_RAX] = -EIO;
  else {
    const long result = syscall(trap->si_syscall, r[REG_RDI], r[REG_RSI], r[REG_RDX], r[REG_R10], r[REG_R8], LET_THROUGH);
    r[REG_RAX] = result == -1 ? -errno : result;
  }
  errno = earlier_errno;
}

/* A filter cannot be taken away again. */
static void trap_calls(void) {
  static bool is_done;
  if (is_done) return;
  is_done = true;

  struct sock_filter filter[COUNT(CALLS) + 5] = {
    BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, args[5])),
    BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, LET_THROUGH, COUNT(CALLS) + 1, 0),
    BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
    [COUNT(CALLS) + 3] = BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_TRAP),
  };
  for (size_t at = 0; at < COUNT(CALLS); at++)
    filter[3 + at] = (struct sock_filter)BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, CALLS[at].number, COUNT(CALLS) - at, 0);

  if (sigaction(SIGSYS, &(struct sigaction){.sa_sigaction = on_trap, .sa_flags = SA_SIGINFO}, NULL) ||
      prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) ||
      prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &(struct sock_fprog){COUNT(filter), filter}))
    refuse("a kernel with seccomp filters");
}

void add_fault(const char *kind, const char *start) {
  size_t call = 0;
  while (call < COUNT(CALLS) && strcmp(CALLS[call].kind, kind) != 0) call++;
  if (call == COUNT(CALLS) || fault_count == COUNT(faults) || !start) refuse("a kind of call and a path");
  trap_calls();
  faults[fault_count].call = call;
  snprintf(faults[fault_count++].start, PATH_MAX, "%s", start);
}

void clear_faults(void) { fault_count = 0; }
