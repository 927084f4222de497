// What is being shown: a tileset that streams as the camera moves, or one file of tiles.
#pragma once

#include <deque>
#include <future>
#include <map>
#include <set>

#include "cloud.h"
#include "options.h"

struct Drawable {
  Cloud *cloud;
  double spacing;
  bool finest;  // Nothing more detailed exists, so its points may be drawn at any size.
};

class Scene {
 public:
  explicit Scene(const Options &options);

  // Takes in the loads that have finished, chooses tiles, starts loads and frees memory.
  void update(pnts_camera camera);
  // Whether another update with the same camera might change the picture.
  bool busy() const { return !jobs_.empty(); }
  // For a camera that stands still: returns when a batch of the wanted loads has finished.
  void load_batch();

  const std::vector<Drawable> &drawables() const { return drawables_; }
  // Points in the viewer's frame that span the scene, which is centred on its origin.
  const std::vector<Vector> &outline() const { return outline_; }
  // The names of the properties of all tiles so far.
  const std::set<std::string> &properties() const { return properties_; }
  bool limited() const { return limited_; }
  // Whether the memory limit has left part of the tileset out.
  bool cut_short() const { return cut_short_; }
  unsigned failures() const { return failures_; }
  // Those since points last loaded.
  unsigned failures_in_a_row() const { return failures_in_a_row_; }
  // The loads since points last loaded that only read some file again. A tree can be endless only
  // by such loads, so a long run of different files does not count.
  unsigned repeats_in_a_row() const { return repeats_in_a_row_; }

 private:
  // The point clouds of a content. An external tileset or a subtree has none.
  struct Content {
    Tiles tiles;
    Matrix to_world;
    std::string name;
  };
  // Points in the world that span the scene.
  struct Extent {
    std::vector<Vector> corners;
    bool has_region = false;
  };

  Extent find_extent();
  Content open_content(pnts_content_id id) const;
  bool is_repeat(pnts_content_id id);
  void open_tileset(const std::string &up);
  void show_tiles(Tiles tiles, const Options &options);
  void choose_frame(Vector center, const std::string &up);
  Clouds load(pnts_content_id id) const;
  void start_loads();
  void finish_loads();
  void fail(pnts_content_id id, const char *message);
  void show_warnings();
  uint64_t keep(pnts_content_id id, Clouds clouds);

  std::string path_;
  uint32_t open_flags_;
  Handle<pnts_tileset> tileset_{nullptr, pnts_tileset_close};
  Handle<pnts_selector> selector_{nullptr, pnts_selector_close};
  pnts_frame frame_{};
  Matrix to_frame_{};
  std::vector<Vector> outline_;
  std::map<pnts_content_id, Clouds> loaded_;
  std::vector<Drawable> drawables_;
  std::set<std::string> properties_;
  std::deque<pnts_content_id> wanted_;  // Not yet started, most urgent first.
  size_t finished_ = 0;
  uint32_t warnings_shown_ = 0;
  unsigned failures_ = 0;
  unsigned failures_in_a_row_ = 0;
  unsigned repeats_in_a_row_ = 0;
  std::set<std::string> files_without_points_;
  bool limited_ = false;
  bool cut_short_ = false;
  // Last, so that the jobs end before what they use is freed.
  std::map<pnts_content_id, std::future<Clouds>> jobs_;
};
