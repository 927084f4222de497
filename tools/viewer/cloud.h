// One of the stream's meshes on the GPU, with the tile that has its points' properties.
#pragma once

#include "coloring.h"
#include "common.h"

class Cloud {
 public:
  Cloud(const pnts_mesh &mesh, Handle<pnts_tile> tile);
  ~Cloud();

  // No vertex is farther than this from the mesh's origin.
  double radius() const { return radius_; }
  // Around the vertices that are finite, relative to that origin.
  const Box &box() const { return box_; }
  // Whether it has alpha to honour, which it has only under a style.
  bool is_translucent() const { return is_translucent_; }

  // Uploads what this colouring needs, and tells it the range of the values. `height` is that of
  // the mesh's origin.
  void prepare(Coloring &coloring, double height);
  void draw() const;
  Palette palette() const { return palette_; }

  void print_point(const pnts_stream_hit &hit) const;

 private:
  const pnts_tile *tile() const { return tile_.get(); }

  Handle<pnts_tile> tile_;
  std::string name_;
  GLsizei count_;
  double radius_;
  Box box_;
  bool has_colors_;  // Its tile's, or the style's.
  bool is_translucent_;
  Range heights_;  // Above the mesh's origin.
  GLuint vertex_array_ = 0;
  GLuint buffers_[2] = {};  // Vertices, and the values that colour them.
  std::string colored_by_;
  Palette palette_ = Palette::rgb;
  Range range_;
};
