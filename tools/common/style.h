/* Reads a style's file. It compiles as C and as C++. */
#ifndef PNTS_TOOLS_STYLE_H
#define PNTS_TOOLS_STYLE_H

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

/* Above the library's own limit. It ends the reading of a file that is huge or endless. */
enum { MAX_STYLE_FILE = 16 << 20 };

/* Reads all of a file, and closes it. Gives text to free, or NULL with the reason in errno. A NULL
   `file` is one that could not be opened. */
static inline char *read_style_text(FILE *file, size_t *size) {
  if (!file) return NULL;
  char *text = NULL;
  int failure = 0;
  *size = 0;
  for (size_t room = 4096; !failure && !feof(file); room *= 2) {
    char *larger = room <= MAX_STYLE_FILE ? (char *)realloc(text, room) : NULL;
    if (larger) {
      text = larger;
      *size += fread(text + *size, 1, room - *size, file);
      if (ferror(file)) failure = errno ? errno : EIO;
    } else {
      failure = room <= MAX_STYLE_FILE ? ENOMEM : EFBIG;
    }
  }
  fclose(file);
  if (!failure) return text;
  free(text);
  errno = failure;
  return NULL;
}

#endif
