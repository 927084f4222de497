/* Reads the tile on standard input as many times as the argument says, and prints its points. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "read.h"

static char file[64 << 20], room[64 << 20];

int main(int argc, char **argv) {
    size_t size = fread(file, 1, sizeof file, stdin);
    uint32_t points = 0;
    for (int times = argc > 1 ? atoi(argv[1]) : 1; times > 0; times--) {
        points = open_read_close(file, size, room, sizeof room);
        if (!points) return fputs("the tile could not be read\n", stderr), 1;
    }
    printf("%" PRIu32 "\n", points);
    return 0;
}
