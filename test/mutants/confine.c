/* Lets a changed GetData write only below TMPDIR. One broken test for ".." would make GD_TRUNCSUB empty the whole disk. */
#include <fcntl.h>
#include <linux/landlock.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

/* Older headers lack LANDLOCK_ACCESS_FS_TRUNCATE. */
#define TRUNCATE (1ULL << 14)

__attribute__((constructor)) static void confine(void) {
  const __u64 changes = LANDLOCK_ACCESS_FS_WRITE_FILE | LANDLOCK_ACCESS_FS_REMOVE_DIR | LANDLOCK_ACCESS_FS_REMOVE_FILE |
    LANDLOCK_ACCESS_FS_MAKE_DIR | LANDLOCK_ACCESS_FS_MAKE_REG | LANDLOCK_ACCESS_FS_MAKE_SYM | LANDLOCK_ACCESS_FS_REFER |
    TRUNCATE;
  const char *folder = getenv("TMPDIR");
  struct landlock_ruleset_attr handled = {.handled_access_fs = changes};
  struct landlock_path_beneath_attr allowed = {changes, folder ? open(folder, O_RDONLY | O_DIRECTORY) : -1};
  int rules = syscall(SYS_landlock_create_ruleset, &handled, sizeof handled, 0);

  if (rules < 0 || syscall(SYS_landlock_add_rule, rules, LANDLOCK_RULE_PATH_BENEATH, &allowed, 0) ||
      prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) || syscall(SYS_landlock_restrict_self, rules, 0)) {
    perror("confining a changed GetData needs TMPDIR, and Linux 6.2 with Landlock");
    exit(1);
  }
  close(rules);
  close(allowed.parent_fd);
}
