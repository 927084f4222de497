// The layout in which the stream hands over its points.
#pragma once

#include <cstddef>

#include "common.h"

// With --style a float follows: the size in pixels, which is negative if the style gives none.
struct Vertex {
  float position[3];
  std::array<uint8_t, 4> color;
};

// What a mesh is filled with if neither its tile nor the style has colours. Nobody would choose it.
constexpr std::array<uint8_t, 4> no_color = {1, 2, 3, 0};

inline std::array<pnts_field, 3> vertex_fields() {
  std::array<pnts_field, 3> fields{};
  auto &[position, color, size] = fields;
  position.attribute = PNTS_ATTRIBUTE_POSITION;
  position.type = PNTS_TYPE_F32;

  color.attribute = PNTS_ATTRIBUTE_COLOR;
  color.type = PNTS_TYPE_U8;
  color.components = 4;
  color.flags = PNTS_FIELD_OPTIONAL;
  color.offset = offsetof(Vertex, color);
  std::copy(no_color.begin(), no_color.end(), color.default_value);

  size.attribute = PNTS_ATTRIBUTE_POINT_SIZE;
  size.type = PNTS_TYPE_F32;
  size.flags = PNTS_FIELD_OPTIONAL;
  size.offset = sizeof(Vertex);
  size.default_value[0] = -1;
  return fields;
}
