// One point cloud tile: decoded on any thread, then drawn from the GPU.
#pragma once

#include <optional>
#include <vector>

#include "coloring.h"
#include "common.h"

class Cloud {
 public:
  // `to_world` is the tile's transform in its tileset. This makes no OpenGL call.
  Cloud(Handle<pnts_tile> tile, const Matrix &to_world, const pnts_frame &frame, std::string name);
  ~Cloud();

  const pnts_tile *tile() const { return tile_.get(); }
  uint32_t count() const { return pnts_point_count(tile()); }
  // The vertices are relative to this, which keeps their floats exact anywhere on Earth.
  Vector offset() const { return offset_; }
  // Up to `most` finite positions in the viewer's frame, spread over the tile.
  std::vector<Vector> sample(uint32_t most) const;

  // Uploads whatever is missing for this colouring, and tells it the range of the values.
  void prepare(Coloring &coloring);
  void draw() const;
  Palette palette() const { return palette_; }

  std::optional<pnts_hit> pick(const pnts_ray &ray) const;
  void print_point(uint32_t index) const;

 private:
  struct Vertex {
    float position[3];
    uint8_t color[4];
  };

  Vector position(uint32_t index, const Matrix &transform) const;
  void upload_vertices();

  Handle<pnts_tile> tile_;
  std::string name_;
  Matrix to_world_;
  Matrix to_frame_{};
  Vector offset_{};
  std::vector<Vertex> vertices_;  // Until they are uploaded.
  GLuint vertex_array_ = 0;
  GLuint buffers_[2] = {};  // Vertices, and the values that colour them.
  std::string colored_by_;
  Palette palette_ = Palette::rgb;
  Range range_;
};

using Clouds = std::vector<std::unique_ptr<Cloud>>;
using Tiles = std::vector<Handle<pnts_tile>>;

// Opens the point clouds of a composite or a lone tile, and reports whatever else is in it. With a
// `path`, which may be null, a glTF can read the files beside it.
Tiles open_tiles(const pnts_composite *composite, const std::string &name, const char *path,
                 uint32_t flags);
