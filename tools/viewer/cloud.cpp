#include "cloud.h"

#include <algorithm>

#include "vertex.h"

namespace {

const Vertex &vertex_at(const pnts_mesh &mesh, size_t index) {
  const char *bytes = static_cast<const char *>(mesh.vertices);
  return *reinterpret_cast<const Vertex *>(bytes + index * mesh.stride);
}

template <typename Test>
bool any_vertex(const pnts_mesh &mesh, Test test) {
  for (size_t i = 0; i < mesh.count; i++) {
    if (test(vertex_at(mesh, i))) return true;
  }
  return false;
}

bool has_color(const Vertex &vertex) { return vertex.color != no_color; }

bool has_alpha(const Vertex &vertex) { return vertex.color[3] < 255; }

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
  const bool is_styled = mesh.stride > sizeof(Vertex);
  has_colors_ = any_vertex(mesh, has_color);
  is_translucent_ = is_styled && has_colors_ && any_vertex(mesh, has_alpha);
  if (any_vertex(mesh, is_finite)) box_ = {vector_at(mesh.min), vector_at(mesh.max)};
  std::vector<double> heights;
  for (size_t i = 0; i < mesh.count; i += mesh.count / 500 + 1) {
    heights.push_back(vertex_at(mesh, i).position[2]);
  }
  heights_ = Range::of_most(heights);

  glGenVertexArrays(1, &vertex_array_);
  glGenBuffers(2, buffers_);
  glBindVertexArray(vertex_array_);
  glBindBuffer(GL_ARRAY_BUFFER, buffers_[0]);
  const GLsizei stride = GLsizei(mesh.stride);
  glBufferData(GL_ARRAY_BUFFER, GLsizeiptr(mesh.count) * stride, mesh.vertices, GL_STATIC_DRAW);
  glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, stride, nullptr);
  glVertexAttribPointer(1, 4, GL_UNSIGNED_BYTE, GL_TRUE, stride,
                        reinterpret_cast<void *>(offsetof(Vertex, color)));
  glEnableVertexAttribArray(0);
  glEnableVertexAttribArray(1);
  if (is_styled) {
    glVertexAttribPointer(3, 1, GL_FLOAT, GL_FALSE, stride,
                          reinterpret_cast<void *>(sizeof(Vertex)));
    glEnableVertexAttribArray(3);
  }
}

Cloud::~Cloud() {
  glDeleteVertexArrays(1, &vertex_array_);
  glDeleteBuffers(2, buffers_);
}

void Cloud::prepare(Coloring &coloring, double height) {
  if (colored_by_ != coloring.name) {
    colored_by_ = coloring.name;
    std::vector<double> values;
    const bool by_rgb = coloring.name == "rgb" && has_colors_;
    palette_ = by_rgb ? Palette::rgb : read_values(tile(), coloring.name, values);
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
  glVertexAttrib1f(3, -1);  // The size of vertices that have none.
  glDrawArrays(GL_POINTS, 0, count_);
}

void Cloud::print_point(const pnts_stream_hit &hit) const {
  const uint32_t index = hit.index;
  const double *world = hit.world_position;
  // A style may have hidden points that come before this one in the file.
  uint32_t in_file = 0;
  pnts_buffer out{};
  out.data = &in_file;
  out.size = sizeof in_file;
  call(pnts_get_source_indices, tile(), index, 1, &out);
  std::printf("point %u of %s\n", in_file, printable(name_).c_str());
  std::printf("  position: %.3f %.3f %.3f\n", world[0], world[1], world[2]);

  uint8_t rgba[4];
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
