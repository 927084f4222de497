/* Prints text that may come from a file, and so must not be able to drive the terminal. */
#include <stdlib.h>
#include <time.h>

#include "info.h"

#ifdef _WIN32
#include <io.h>
#define isatty _isatty
#else
#include <unistd.h>
#endif

/* The length of the UTF-8 character at `text`, or 0 if the bytes are not one. */
static int character_length(const unsigned char *text) {
  if (text[0] < 0x80) return 1;
  if (text[0] < 0xc2 || text[0] > 0xf4) return 0;
  int length = text[0] < 0xe0 ? 2 : text[0] < 0xf0 ? 3 : 4;
  for (int i = 1; i < length; i++) {
    if ((text[i] & 0xc0) != 0x80) return 0;
  }
  return length;
}

/* Control characters become JSON's escapes. So do quotes and backslashes, if it is `quoted`. */
static void print_escaped(FILE *stream, const char *text, bool quoted) {
  const unsigned char *at = (const unsigned char *)text;
  while (*at) {
    int length = character_length(at);
    if (length == 0) {
      fputs("\\ufffd", stream);
      length = 1;
    } else if (*at < 0x20 || *at == 0x7f || (*at == 0xc2 && at[1] < 0xa0)) {
      fprintf(stream, "\\u%04x", at[length - 1]);
    } else {
      if (quoted && (*at == '"' || *at == '\\')) fputc('\\', stream);
      fwrite(at, 1, (size_t)length, stream);
    }
    at += length;
  }
}

void print_text(FILE *stream, const char *text) { print_escaped(stream, text, false); }

void print_json_string(const char *text) {
  putchar('"');
  print_escaped(stdout, text, true);
  putchar('"');
}

void print_label(const char *label) { printf("  %-11s ", label); }

void print_vector(const char *label, const double *xyz) {
  print_label(label);
  printf("%.12g %.12g %.12g\n", xyz[0], xyz[1], xyz[2]);
}

void print_problem(FILE *stream, const char *path, const char *kind, const char *message) {
  clear_progress();
  fflush(stdout);
  print_text(stream, path);
  fprintf(stream, ": %s: %s\n", kind, message);
  fflush(stream);
}

/* The width of the progress line on the terminal, or 0. */
static int progress_width;

void print_progress(uint64_t tiles, uint64_t points) {
  static clock_t last;
  if (progress_width > 0 && clock() - last < CLOCKS_PER_SEC / 10) return;
  if (!isatty(2)) return;
  last = clock();
  progress_width = fprintf(stderr, "\r%" PRIu64 " tiles, %" PRIu64 " points", tiles, points);
}

void clear_progress(void) {
  if (progress_width > 0) fprintf(stderr, "\r%*s\r", progress_width, "");
  progress_width = 0;
}

void *allocate(void *old, size_t size) {
  void *memory = realloc(old, size ? size : 1);
  if (!memory) {
    print_problem(stderr, "pnts-info", "error", "out of memory");
    exit(1);
  }
  return memory;
}
