/* Buffered streams that fill, flush and seek when glibc's do. GetData's text and SIE encodings
 * mix reads and writes without seeking, which C leaves undefined and musl answers differently;
 * and the moment of each flush decides what other readers see. */
#ifndef GDW_STREAM_H
#define GDW_STREAM_H

#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct gdw_stream {
  int fd;
  bool writable, writing, at_end, failed, unbuffered, write_only;
  /* Where the descriptor stands, or -1 when that is not known. */
  int64_t offset;
  /* The offset in the file that fseek and ftell treat as 0. It is 0 except where a correction hides an SIE file's
   * header. */
  int origin;
  /* Unread bytes are [read_at, read_end) of the buffer; unwritten ones [write_from, write_at). */
  unsigned read_at, read_end, write_from, write_at;
  unsigned char *buffer;
} gdw_stream;

extern gdw_stream gdw_stdout, gdw_stderr;

gdw_stream *gdw_fdopen(int fd, const char *mode);
gdw_stream *gdw_fopen(const char *path, const char *mode);
int gdw_fclose(gdw_stream *stream);
int gdw_fflush(gdw_stream *stream);
int gdw_fseek(gdw_stream *stream, int64_t offset, int whence);
int64_t gdw_ftell(gdw_stream *stream);
void gdw_rewind(gdw_stream *stream);
uint64_t gdw_fread(void *items, uint64_t size, uint64_t count, gdw_stream *stream);
uint64_t gdw_fwrite(const void *items, uint64_t size, uint64_t count, gdw_stream *stream);
int gdw_getc(gdw_stream *stream);
int gdw_ungetc(int last_read, gdw_stream *stream);
char *gdw_fgets(char *line, int capacity, gdw_stream *stream);
int64_t gdw_getdelim(char **line, uint64_t *capacity, int delimiter, gdw_stream *stream);
int gdw_fputc(int byte, gdw_stream *stream);
int gdw_fputs(const char *text, gdw_stream *stream);
int gdw_fprintf(gdw_stream *stream, const char *format, ...);
int gdw_fscanf(gdw_stream *stream, const char *format, ...);
int gdw_sscanf(const char *text, const char *format, ...);

#undef stdin
#undef stdout
#undef stderr
#define FILE gdw_stream
#define stdin ((gdw_stream *)-1)
#define stdout (&gdw_stdout)
#define stderr (&gdw_stderr)
#define fclose gdw_fclose
#define fdopen gdw_fdopen
#define feof(stream) ((stream)->at_end)
#define ferror(stream) ((stream)->failed)
#define fflush gdw_fflush
#define fgetc gdw_getc
#define fgets gdw_fgets
#define fileno(stream) ((stream)->fd)
#define fopen gdw_fopen
#define fprintf gdw_fprintf
#define fputc gdw_fputc
#define fputs gdw_fputs
#define fread gdw_fread
#define fscanf gdw_fscanf
#define fseek gdw_fseek
#define fseeko gdw_fseek
#define ftell gdw_ftell
#define ftello gdw_ftell
#define fwrite gdw_fwrite
#define getc gdw_getc
#define getdelim gdw_getdelim
#define printf(...) gdw_fprintf(stdout, __VA_ARGS__)
#define puts(line) gdw_fprintf(stdout, "%s\n", line)
#define rewind gdw_rewind
#define sscanf gdw_sscanf
#define ungetc gdw_ungetc

#endif
