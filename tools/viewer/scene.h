// What is being shown. The library's stream decides what to load and draw, and this is its host.
#pragma once

#include <set>

#include "cloud.h"
#include "http.h"
#include "options.h"
#include "style_file.h"

struct Drawable {
  Cloud *cloud;
  Vector offset;  // The vertices are relative to this, which keeps them exact anywhere on Earth.
  double spacing;
};

// Needs a current OpenGL context.
class Scene {
 public:
  explicit Scene(const Options &options);

  // Only for a scene whose options name a style.
  void set_style(Style style);
  // For a style that uses time. It is 0 until this is called.
  void set_time(double milliseconds);
  bool is_animated() const { return style_ && pnts_style_uses_time(style_.get()); }
  // Whether all that is in view has loaded, and the style leaves no point of it.
  bool is_all_hidden() const;
  // Whether the style has met a limit on some tile, which is then drawn without it.
  bool has_unstyled() const { return has_unstyled_; }

  // Does one step of the stream. The camera counts only once there is an outline to aim it at.
  void update(const pnts_camera &camera);
  // For a loop that draws no frames: waits until another update is worth making.
  void wait();
  // Prints the nearest point on a ray, and gives its place in the viewer's frame.
  std::optional<Vector> pick(const pnts_ray &ray) const;

  const pnts_step &step() const { return step_; }
  const std::vector<Drawable> &drawables() const { return drawables_; }
  // Around the coarsest points, and all that have been drawn since.
  Box outline() const;
  const Box &drawn_box() const { return drawn_box_; }
  // The names of the properties of all tiles so far.
  const std::set<std::string> &properties() const { return properties_; }
  // The attributions that must stay on screen, as printable text.
  const std::string &credits() const { return credits_; }
  // Whether the memory limit has left part of the tileset out.
  bool cut_short() const { return cut_short_; }
  unsigned failures() const { return failures_; }

 private:
  void add(const pnts_mesh &mesh);
  void report(const pnts_problem &problem);
  void credit(const pnts_attribution &attribution);

  // In this order, so that the threads end before what they use is freed.
  Handle<pnts_stream> stream_;
  Workers workers_;
  Http http_;

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  Style style_;
  pnts_style_options style_options_{};
  pnts_step step_{};
  std::map<pnts_mesh_id, Cloud> clouds_;
  std::vector<Drawable> drawables_;
  Box drawn_box_;
  std::set<std::string> properties_;
  std::set<std::string> attributions_;
  std::string credits_;
  unsigned warnings_ = 0;
  unsigned failures_ = 0;
  bool cut_short_ = false;
  bool has_unstyled_ = false;
};
