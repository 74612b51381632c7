/* The native side of bench/speed.mjs. Each line of input is one piece of work:
 *   OPERATION DIRFILE FIELD SAMPLES CALLS RESULT_FILE
 * It answers with the nanoseconds taken, and leaves the bytes that it produced in RESULT_FILE. */
#include <getdata.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define MOST_SAMPLES 6000000
#define IS(name) (strcmp(operation, name) == 0)

static double samples[MOST_SAMPLES], ramp[MOST_SAMPLES];

static int64_t now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1000000000 + time.tv_nsec;
}

/* workloads.mjs has the same places. */
static size_t scattered(size_t call, size_t count) { return (call + 1) * 2654435761ULL % (MOST_SAMPLES - count); }

static size_t read_windows(DIRFILE *D, const char *field, size_t count, size_t calls) {
  size_t total = 0;
  for (size_t call = 0; call < calls; call++) {
    /* GetData crashes if it goes back in an open bzip2 file. In the other encodings it starts again, as this does. */
    if (call > 0 && scattered(call, count) < scattered(call - 1, count) + count) gd_raw_close(D, field);
    total += gd_getdata(D, field, 0, scattered(call, count), 0, count, GD_FLOAT64, samples + total);
  }
  return total;
}

/* The fields f0, f1, ... as INT16, end to end. Returns how many doubles they take up. */
static size_t read_table(DIRFILE *D, size_t fields) {
  size_t total = 0;
  for (size_t i = 0; i < fields; i++) {
    char field[32];
    sprintf(field, "f%zu", i);
    total += gd_getdata(D, field, 0, 0, 0, gd_eof(D, field), GD_INT16, (int16_t *)samples + total);
  }
  return total * sizeof(int16_t) / sizeof *samples;
}

static void check(DIRFILE *D) {
  if (!gd_error(D)) return;
  fprintf(stderr, "%s\n", gd_error_string(D, NULL, 0));
  exit(1);
}

int main(void) {
  char operation[16], path[4096], field[64], result_path[4096];
  size_t count, calls;
  for (int i = 0; i < MOST_SAMPLES; i++) ramp[i] = i % 30011 * 0.25;

  while (scanf("%15s %4095s %63s %zu %zu %4095s", operation, path, field, &count, &calls, result_path) == 6) {
    const int writes = IS("write") || IS("append");
    const int opens = IS("open") || IS("whole") || IS("windows") || IS("table");
    DIRFILE *D = opens ? NULL : gd_open(path, writes ? GD_RDWR : GD_RDONLY);
    size_t produced = 1;

    const int64_t start = now();
    if (opens) D = gd_open(path, GD_RDONLY);
    if (IS("whole"))
      produced = gd_getdata(D, field, 0, 0, 0, gd_eof(D, field), GD_FLOAT64, samples);
    else if (IS("windows"))
      produced = read_windows(D, field, count, calls);
    else if (IS("table"))
      produced = read_table(D, calls);
    else if (IS("read"))
      for (size_t call = 0; call < calls; call++) produced = gd_getdata(D, field, 0, call * count, 0, count, GD_FLOAT64, samples);
    else if (IS("write"))
      for (size_t call = 0; call < calls; call++) samples[0] = gd_putdata(D, field, 0, call * count, 0, count, GD_FLOAT64, ramp);
    else if (IS("append"))
      for (size_t call = 0; call < calls; call++) samples[0] = gd_putdata(D, field, 0, gd_eof(D, field), 0, count, GD_FLOAT64, ramp);
    else if (IS("desync"))
      for (size_t call = 0; call < calls; call++) samples[0] = gd_desync(D, 0);
    else if (IS("frames"))
      for (size_t call = 0; call < calls; call++) samples[0] = gd_nframes(D);
    check(D);
    if (writes) gd_raw_close(D, field);
    const int64_t taken = now() - start;

    if (IS("open")) samples[0] = gd_nfields(D);
    check(D);
    gd_close(D);
    FILE *result = fopen(result_path, "wb");
    fwrite(samples, sizeof *samples, produced, result);
    fclose(result);
    printf("%lld\n", (long long)taken);
    fflush(stdout);
  }
  return 0;
}
