/* What the program's files share, beyond what the loop calls. */
#ifndef FIRST_STREAM_PROGRAM_H
#define FIRST_STREAM_PROGRAM_H

#include <stdlib.h>

#include "host.h"

int show(const char *url);
void http_start(void);
void http_stop(void);
/* Writes the latest frame as a PPM image. Returns 0 on failure. */
int gpu_save(const char *path);
void gpu_stop(void);

/* This program gives up when memory runs out. */
static inline void *must(void *allocation) {
  if (!allocation) abort();
  return allocation;
}

#endif
