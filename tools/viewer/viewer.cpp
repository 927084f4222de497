#include "viewer.h"

#include <algorithm>

Viewer::Viewer(const Options &options, Style style) : options(options), scene(options) {
  if (style) scene.set_style(std::move(style));
  orbit.width = options.width;
  orbit.height = options.height;
  orbit.heading = options.heading * pi / 180;
  orbit.pitch = options.pitch * pi / 180;
  orbit.orthographic = options.orthographic;
  look.coloring.name = options.color;
  look.point_size = options.point_size;
  look.eye_dome = options.eye_dome;
}

bool Viewer::update() {
  const bool was_placed = scene.step().flags & PNTS_STEP_PLACED;
  pnts_camera camera = orbit.camera();
  // 16 is the stream's default.
  camera.max_screen_error = (options.max_error ? options.max_error : 16) * look.pixel;
  camera.max_points = options.budget;
  scene.update(camera);

  if (!was_placed && scene.step().flags & PNTS_STEP_PLACED) {
    orbit.fit(scene.outline());
    orbit.zoom(options.zoom);
  }
  // Finer tiles may reach past the outline, and must not be clipped.
  for (const Drawable &drawable : scene.drawables()) {
    orbit.radius = std::max(orbit.radius, length(drawable.offset) + drawable.cloud->radius());
  }
  return scene.step().phase != PNTS_PHASE_FAILED;
}

void Viewer::draw(GLuint framebuffer) {
  renderer.draw(scene.drawables(), orbit, look, framebuffer);
}

std::optional<Vector> Viewer::pick(double x, double y) const {
  // Narrow first, so that a point under the cursor wins over a nearer one beside it.
  for (double reach : {2.0, 5.0, 12.0}) {
    if (const auto point = scene.pick(orbit.ray(x, y, reach * look.pixel))) return point;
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
  const auto next = std::find(names.begin(), names.end(), look.coloring.name) - names.begin() + 1;
  look.coloring = {names[size_t(next) % names.size()], {}, {}};
}

std::string Viewer::status() const {
  const pnts_step &step = scene.step();
  const bool by_style = !options.style.empty() && look.coloring.name == "rgb";
  std::string text = std::to_string(step.points) + " points in " + std::to_string(step.draw_count) +
                     (step.draw_count == 1 ? " tile, by " : " tiles, by ") +
                     (by_style ? "the style" : printable(look.coloring.name));
  if (scene.is_all_hidden()) text += ", all hidden";
  if (scene.has_unstyled()) text += ", some unstyled";
  if (step.flags & PNTS_STEP_LIMITED_BY_POINTS) text += ", held back by --budget";
  if (step.flags & PNTS_STEP_LIMITED_BY_MEMORY) text += ", held back by memory";
  if (scene.cut_short()) text += ", cut short by the memory limit";
  if (step.failed_count) text += ", " + std::to_string(step.failed_count) + " failed";
  // An animated stream is never done, so there it would say nothing.
  if (step.phase == PNTS_PHASE_LOADING && !scene.is_animated()) text += ", loading";
  if (step.phase == PNTS_PHASE_OUTAGE) text += ", waiting for the server";
  return text;
}
