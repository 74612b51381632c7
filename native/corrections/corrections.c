/* The flag that every hook tests. It is apart from enable.c, which depends on the files that test it. */
#include "corrections.h"

bool gdw_correcting;
