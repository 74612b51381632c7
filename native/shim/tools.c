/* Entry points for GetData's two command-line tools, whose `main` the Makefile renames. */
#include <emscripten/em_macros.h>

#include "libc/process.h"

int checkdirfile_main(int count, char **arguments);
int dirfile2ascii_main(int count, char **arguments);

EMSCRIPTEN_KEEPALIVE void gdw_checkdirfile(int count, char **arguments) {
  exit(checkdirfile_main(count, arguments));
}

EMSCRIPTEN_KEEPALIVE void gdw_dirfile2ascii(int count, char **arguments) {
  exit(dirfile2ascii_main(count, arguments));
}
