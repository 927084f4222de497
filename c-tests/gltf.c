/* A glTF, through the calls that read a .pnts. */
#include "check.h"

/* One point at (1, 2, 3) under a node at (10, 0, 0), which stores the colour (128, 0, 255). */
#define GLTF(mode, uri)                                                                     \
  "{\"asset\":{\"version\":\"2.0\"},\"scenes\":[{\"nodes\":[0]}],"                          \
  "\"nodes\":[{\"mesh\":0,\"translation\":[10,0,0]}],"                                      \
  "\"meshes\":[{\"primitives\":[{\"mode\":" mode                                            \
  ",\"attributes\":{\"POSITION\":0,\"COLOR_0\":1}}]}],"                                     \
  "\"accessors\":[{\"bufferView\":0,\"componentType\":5126,\"type\":\"VEC3\",\"count\":1}," \
  "{\"bufferView\":0,\"byteOffset\":12,\"componentType\":5121,\"normalized\":true,"         \
  "\"type\":\"VEC4\",\"count\":1}],"                                                        \
  "\"bufferViews\":[{\"buffer\":0,\"byteLength\":16}],"                                     \
  "\"buffers\":[{\"byteLength\":16,\"uri\":\"" uri "\"}]}"
#define DATA "data:application/gltf-buffer;base64,AACAPwAAAEAAAEBAgAD//w=="

static void check_point(uint32_t flags, double y, double z, int red) {
  static const char json[] = GLTF("0", DATA);
  pnts_options options = {.flags = flags};
  pnts_tile *tile;
  pnts_info info;
  float xyz[3];
  double origin[3];
  uint8_t rgba[4];
  pnts_buffer positions = {.data = xyz, .size = sizeof xyz};
  pnts_buffer colors = {.data = rgba, .size = sizeof rgba};
  OK(pnts_open(json, strlen(json), &options, &tile, &error));
  OK(pnts_get_info(tile, &info, &error));
  OK(pnts_get_positions(tile, 0, 1, NULL, &positions, &error));
  OK(pnts_get_colors(tile, 0, 1, &colors, &error));
  pnts_origin(tile, origin);
  CHECK(info.flags == PNTS_INFO_GLTF && pnts_warning_count(tile) == 0);
  CHECK(origin[0] + xyz[0] == 11 && origin[1] + xyz[1] == y && origin[2] + xyz[2] == z);
  CHECK(rgba[0] == red && rgba[1] == 0 && rgba[2] == 255);
  pnts_close(tile);
}

int main(void) {
  static const char mesh[] = GLTF("4", DATA), split[] = GLTF("0", "points.bin");
  pnts_tile *tile;
  check_point(0, -3, 2, 188);
  check_point(PNTS_OPEN_GLTF_Z_UP, 2, 3, 188);
  check_point(PNTS_OPEN_GLTF_SRGB, -3, 2, 128);
  FAILS(pnts_open(mesh, strlen(mesh), NULL, &tile, &error), UNSUPPORTED, "no points");
  FAILS(pnts_open(split, strlen(split), NULL, &tile, &error), UNSUPPORTED, "points.bin");
  return 0;
}
