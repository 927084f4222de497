/* What benches/draco.rs times, for platforms that cargo cannot benchmark. It needs no C library. */
#include "read.h"

#include <pnts.h>

static int read_properties(const pnts_tile *tile, pnts_buffer out) {
    for (uint32_t i = 0; i < pnts_batch_property_count(tile); i++) {
        const char *name = pnts_batch_property_name(tile, i);
        pnts_property_info info;
        if (pnts_batch_property_info(tile, name, &info, NULL) != PNTS_OK) return 0;
        out.type = info.type;
        out.components = info.components;
        if (pnts_point_property(tile, name, 0, pnts_point_count(tile), &out, NULL) != PNTS_OK) return 0;
    }
    return 1;
}

uint32_t open_read_close(const void *data, size_t size, void *room, size_t room_size) {
    pnts_options options = {.flags = PNTS_OPEN_BORROW};
    pnts_tile *tile;
    if (pnts_open(data, size, &options, &tile, NULL) != PNTS_OK) return 0;

    uint32_t count = pnts_point_count(tile);
    pnts_buffer out = {.data = room, .size = room_size};
    pnts_status status = pnts_get_positions(tile, 0, count, NULL, &out, NULL);
    if (pnts_attribute_semantic(tile, PNTS_ATTRIBUTE_COLOR))
        status |= pnts_get_colors(tile, 0, count, &out, NULL);
    if (pnts_attribute_semantic(tile, PNTS_ATTRIBUTE_NORMAL))
        status |= pnts_get_normals(tile, 0, count, NULL, &out, NULL);
    int is_read = status == PNTS_OK && read_properties(tile, out);
    pnts_close(tile);
    return is_read ? count : 0;
}
