#include "cloud.h"

#include <algorithm>
#include <cstddef>

namespace {

// The stream's default layout.
struct Vertex {
  float position[3];
  uint8_t color[4];
};

bool is_finite(const Vertex &vertex) {
  const auto &[x, y, z] = vertex.position;
  return std::isfinite(x) && std::isfinite(y) && std::isfinite(z);
}

}  // namespace

Cloud::Cloud(const pnts_mesh &mesh, Handle<pnts_tile> owned)
    : tile_(std::move(owned)),
      name_(mesh.name),
      count_(GLsizei(mesh.count)),
      radius_(length(vector_at(mesh.min)) + length(vector_at(mesh.max))) {
  const Vertex *vertices = static_cast<const Vertex *>(mesh.vertices);
  if (std::any_of(vertices, vertices + mesh.count, is_finite)) {
    box_ = {vector_at(mesh.min), vector_at(mesh.max)};
  }
  std::vector<double> heights;
  for (size_t i = 0; i < mesh.count; i += mesh.count / 500 + 1) {
    heights.push_back(vertices[i].position[2]);
  }
  heights_ = Range::of_most(heights);

  glGenVertexArrays(1, &vertex_array_);
  glGenBuffers(2, buffers_);
  glBindVertexArray(vertex_array_);
  glBindBuffer(GL_ARRAY_BUFFER, buffers_[0]);
  glBufferData(GL_ARRAY_BUFFER, GLsizeiptr(mesh.count * sizeof(Vertex)), vertices, GL_STATIC_DRAW);
  glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, sizeof(Vertex), nullptr);
  glVertexAttribPointer(1, 4, GL_UNSIGNED_BYTE, GL_TRUE, sizeof(Vertex),
                        reinterpret_cast<void *>(offsetof(Vertex, color)));
  glEnableVertexAttribArray(0);
  glEnableVertexAttribArray(1);
}

Cloud::~Cloud() {
  glDeleteVertexArrays(1, &vertex_array_);
  glDeleteBuffers(2, buffers_);
}

void Cloud::prepare(Coloring &coloring, double height) {
  if (colored_by_ != coloring.name) {
    colored_by_ = coloring.name;
    std::vector<double> values;
    palette_ = read_values(tile(), coloring.name, values);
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
  if (palette_ == Palette::ramp) coloring.range.add(range_);
  if (palette_ == Palette::height) {
    coloring.range.add({heights_.low + height, heights_.high + height});
  }
}

void Cloud::draw() const {
  glBindVertexArray(vertex_array_);
  glDrawArrays(GL_POINTS, 0, count_);
}

void Cloud::print_point(const pnts_stream_hit &hit) const {
  const uint32_t index = hit.index;
  const double *world = hit.world_position;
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
