#ifndef READ_H
#define READ_H

#include <stddef.h>
#include <stdint.h>

/* Reads each attribute and property of a tile into `room`. Gives its points, or 0 on any failure. */
uint32_t open_read_close(const void *data, size_t size, void *room, size_t room_size);

#endif
