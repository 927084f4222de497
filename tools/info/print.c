/* Prints text that may come from a file or hold a credential, and notices when output is lost. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "../common/escape.h"
#include "../common/redact.h"
#include "info.h"

#ifdef _WIN32
#include <io.h>
#define isatty _isatty
#else
#include <unistd.h>
#endif

/* If it is `quoted`, quotes and backslashes are escaped too. */
static void print_escaped(FILE *stream, const char *text, bool quoted) {
  char escaped[ESCAPED_SIZE];
  while (*text) {
    if (quoted && (*text == '"' || *text == '\\')) fputc('\\', stream);
    text = escape_next(text, escaped);
    fputs(escaped, stream);
  }
}

static void print_redacted(FILE *stream, const char *text) {
  char *copy = copy_text(text);
  redact(copy);
  print_escaped(stream, copy, false);
  free(copy);
}

void print_path(const char *path) { print_redacted(stdout, path); }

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

/* Why standard output failed. A later flush may succeed, as it has nothing left to write. */
static int output_errno;

static void flush_output(void) {
  if (fflush(stdout) != 0) output_errno = errno;
}

void print_problem(FILE *stream, const char *path, const char *kind, const char *message) {
  clear_progress();
  flush_output();
  print_redacted(stream, path);
  fprintf(stream, ": %s: ", kind);
  print_text(stream, message);
  fputc('\n', stream);
  flush_output();
}

int finish_output(int status) {
  flush_output();
  if (ferror(stdout)) {
    fprintf(stderr, "pnts-info: error: cannot write to standard output%s%s\n",
            output_errno ? ": " : "", output_errno ? strerror(output_errno) : "");
  }
  return ferror(stdout) || ferror(stderr) ? EXIT_FAILURE : status;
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
    /* Not print_problem, which allocates. */
    clear_progress();
    fputs("pnts-info: error: out of memory\n", stderr);
    exit(EXIT_FAILURE);
  }
  return memory;
}

char *copy_text(const char *text) { return strcpy(allocate(NULL, strlen(text) + 1), text); }
