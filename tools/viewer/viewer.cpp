#include "viewer.h"

#include <algorithm>

Viewer::Viewer(const Options &options, Scene &&opened)
    : scene(std::move(opened)), budget(options.budget) {
  orbit.width = options.width;
  orbit.height = options.height;
  orbit.heading = options.heading * pi / 180;
  orbit.pitch = options.pitch * pi / 180;
  orbit.orthographic = options.orthographic;
  orbit.fit(scene.outline());
  orbit.zoom(options.zoom);
  style.coloring.name = options.color;
  style.point_size = options.point_size;
  style.max_error = options.max_error;
  style.eye_dome = options.eye_dome;
}

void Viewer::update() {
  pnts_camera camera = orbit.camera();
  camera.max_screen_error = style.max_error * style.pixel;
  camera.max_points = budget;
  scene.update(camera);
}

void Viewer::draw(GLuint framebuffer) {
  renderer.draw(scene.drawables(), orbit, style, framebuffer);
}

std::optional<Vector> Viewer::pick(double x, double y) const {
  // Narrow first, so that a point under the cursor wins over a nearer one beside it.
  for (double reach : {2.0, 5.0, 12.0}) {
    pnts_ray ray = orbit.ray(x, y, reach * style.pixel);
    const Cloud *nearest = nullptr;
    pnts_hit best{};
    for (const Drawable &drawable : scene.drawables()) {
      if (const auto hit = drawable.cloud->pick(ray)) {
        nearest = drawable.cloud;
        best = *hit;
        ray.max_distance = hit->distance;
      }
    }
    if (nearest) {
      nearest->print_point(best.index);
      return vector_at(best.position);
    }
  }
  std::puts("no point there");
  flush_output();
  return std::nullopt;
}

void Viewer::next_coloring() {
  std::vector<std::string> names = {"rgb", "height"};
  for (const std::string &name : scene.properties()) {
    if (name != "rgb" && name != "height") names.push_back(name);
  }
  const auto next = std::find(names.begin(), names.end(), style.coloring.name) - names.begin() + 1;
  style.coloring = {names[size_t(next) % names.size()], {}, {}};
}

std::string Viewer::status() const {
  uint64_t points = 0;
  for (const Drawable &drawable : scene.drawables()) points += drawable.cloud->count();
  const size_t tiles = scene.drawables().size();
  std::string text = std::to_string(points) + " points in " + std::to_string(tiles) +
                     (tiles == 1 ? " tile, by " : " tiles, by ") + printable(style.coloring.name);
  if (scene.limited()) text += ", held back by --budget";
  if (scene.cut_short()) text += ", cut short by the memory limit";
  if (scene.failures()) text += ", " + std::to_string(scene.failures()) + " failed";
  return scene.busy() ? text + ", loading" : text;
}
