/* Streams a point cloud from a URL or a path, and saves the picture. See docs/first-stream.md.
 *
 *   cc *.c $(pkg-config --cflags --libs pnts libcurl) -lm -pthread -o first_stream
 *   ./first_stream https://example.com/tileset.json picture.ppm
 */
#define _POSIX_C_SOURCE 200809L

#include <stdio.h>
#include <time.h>

#include "program.h"

double seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

void log_message(const char *message) { fprintf(stderr, "%s\n", message); }

int main(int argc, char **argv) {
  if (argc != 3) {
    log_message("usage: first_stream URL PICTURE.ppm");
    return EXIT_FAILURE;
  }
  http_start();
  int is_complete = show(argv[1]);
  http_stop();
  int is_saved = gpu_save(argv[2]);
  if (!is_saved) perror(argv[2]);
  gpu_stop();
  return is_complete && is_saved ? EXIT_SUCCESS : EXIT_FAILURE;
}
