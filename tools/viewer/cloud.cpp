#include "cloud.h"

#include <algorithm>
#include <cstddef>

#include "../common/content.h"

Tiles open_tiles(const pnts_composite *composite, const std::string &name, const char *path,
                 uint32_t flags) {
  pnts_options options{};
  options.flags = flags;
  Tiles tiles;
  const uint32_t count = pnts_composite_tile_count(composite);
  for (uint32_t i = 0; i < count; i++) {
    try {
      pnts_inner_tile inner;
      call(pnts_composite_tile, composite, i, &inner);
      tiles.push_back(open_handle(pnts_close, open_inner_tile, &inner, path, &options));
    } catch (const std::runtime_error &error) {
      if (count == 1) throw;
      complain(std::string(error.what()) + ": inner tile " + std::to_string(i) + " of " + name);
    }
  }
  return tiles;
}

Cloud::Cloud(Handle<pnts_tile> owned, const Matrix &to_world, const pnts_frame &frame,
             std::string name)
    : tile_(std::move(owned)), name_(std::move(name)), to_world_(to_world), vertices_(count()) {
  Matrix to_vertex;
  call(pnts_frame_transform, &frame, tile(), to_world.data(), to_frame_.data(), nullptr);
  call(pnts_frame_transform, &frame, tile(), to_world.data(), to_vertex.data(), offset_.data());

  pnts_field fields[2] = {};
  fields[0].attribute = PNTS_ATTRIBUTE_POSITION;
  fields[0].type = PNTS_TYPE_F32;
  fields[1].attribute = PNTS_ATTRIBUTE_COLOR;
  fields[1].type = PNTS_TYPE_U8;
  fields[1].offset = offsetof(Vertex, color);
  fields[1].flags = PNTS_FIELD_OPTIONAL;
  call(pnts_get_vertices, tile(), 0, count(), to_vertex.data(), fields, 2, vertices_.data(),
       vertices_.size() * sizeof(Vertex), sizeof(Vertex));
}

Cloud::~Cloud() {
  if (!vertex_array_) return;
  glDeleteVertexArrays(1, &vertex_array_);
  glDeleteBuffers(2, buffers_);
}

Vector Cloud::position(uint32_t index, const Matrix &transform) const {
  Vector position;
  pnts_buffer out{};
  out.data = position.data();
  out.size = sizeof position;
  out.type = PNTS_TYPE_F64;
  call(pnts_get_positions, tile(), index, 1, transform.data(), &out);
  return position;
}

std::vector<Vector> Cloud::sample(uint32_t most) const {
  std::vector<Vector> points;
  const uint64_t taken = std::min(most, count());
  for (uint64_t i = 0; i < taken; i++) {
    Vector point = position(uint32_t(i * count() / taken), to_frame_);
    if (std::isfinite(length(point))) points.push_back(point);
  }
  return points;
}

void Cloud::upload_vertices() {
  glGenVertexArrays(1, &vertex_array_);
  glGenBuffers(2, buffers_);
  glBindVertexArray(vertex_array_);
  glBindBuffer(GL_ARRAY_BUFFER, buffers_[0]);
  glBufferData(GL_ARRAY_BUFFER, GLsizeiptr(vertices_.size() * sizeof(Vertex)), vertices_.data(),
               GL_STATIC_DRAW);
  glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, sizeof(Vertex), nullptr);
  glVertexAttribPointer(1, 4, GL_UNSIGNED_BYTE, GL_TRUE, sizeof(Vertex),
                        reinterpret_cast<void *>(offsetof(Vertex, color)));
  glEnableVertexAttribArray(0);
  glEnableVertexAttribArray(1);
  vertices_ = std::vector<Vertex>();
}

void Cloud::prepare(Coloring &coloring) {
  if (!vertex_array_) upload_vertices();
  if (colored_by_ != coloring.name) {
    colored_by_ = coloring.name;
    std::vector<double> values;
    palette_ = read_values(tile(), coloring.name, values);
    if (palette_ == Palette::height) {
      for (Vector point : sample(500)) values.push_back(point[2]);
    }
    range_ = Range::of_most(values);

    glBindVertexArray(vertex_array_);
    glDisableVertexAttribArray(2);
    if (palette_ == Palette::ramp || palette_ == Palette::classes) {
      // Relative to the first range seen, because floats cannot tell GPS times apart.
      if (palette_ == Palette::ramp && !coloring.base) coloring.base = range_.middle();
      const double base = palette_ == Palette::ramp ? *coloring.base : 0;
      std::vector<float> floats(values.size());
      std::transform(values.begin(), values.end(), floats.begin(),
                     [&](double value) { return float(value - base); });
      glBindBuffer(GL_ARRAY_BUFFER, buffers_[1]);
      glBufferData(GL_ARRAY_BUFFER, GLsizeiptr(floats.size() * sizeof(float)), floats.data(),
                   GL_STATIC_DRAW);
      glVertexAttribPointer(2, 1, GL_FLOAT, GL_FALSE, 0, nullptr);
      glEnableVertexAttribArray(2);
    }
  }
  if (palette_ == Palette::height || palette_ == Palette::ramp) coloring.range.add(range_);
}

void Cloud::draw() const {
  glBindVertexArray(vertex_array_);
  glDrawArrays(GL_POINTS, 0, GLsizei(count()));
}

std::optional<pnts_hit> Cloud::pick(const pnts_ray &ray) const {
  pnts_hit hit;
  if (pnts_pick(tile(), to_frame_.data(), &ray, &hit, nullptr) != PNTS_OK) return std::nullopt;
  return hit;
}

void Cloud::print_point(uint32_t index) const {
  const Vector world = position(index, to_world_);
  std::printf("point %u of %s\n", index, printable(name_).c_str());
  std::printf("  position: %.3f %.3f %.3f\n", world[0], world[1], world[2]);

  uint8_t rgba[4];
  pnts_buffer out{};
  out.data = rgba;
  out.size = sizeof rgba;
  if (pnts_get_colors(tile(), index, 1, &out, nullptr) == PNTS_OK) {
    std::printf("  color: %d %d %d %d\n", rgba[0], rgba[1], rgba[2], rgba[3]);
  }
  for (uint32_t i = 0; i < pnts_batch_property_count(tile()); i++) {
    const char *name = pnts_batch_property_name(tile(), i);
    std::printf("  %s\n", printable(name + (": " + property_text(tile(), name, index))).c_str());
  }
  flush_output();
}
