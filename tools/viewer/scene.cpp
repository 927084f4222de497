#include "scene.h"

#include "vertex.h"

using namespace std::chrono_literals;

namespace {

constexpr unsigned max_problems_shown = 100;

Handle<pnts_stream> open_stream(const Options &options) {
  pnts_stream_options settings{};
  const auto fields = vertex_fields();
  settings.fields = fields.data();
  settings.field_count = options.style.empty() ? 2 : 3;
  settings.max_tree_memory = options.max_memory;
  // Room for the tree, for the points of the budget with their properties, and for a cache.
  settings.max_memory = 2 * options.max_memory + 64 * options.budget + (1 << 30);
  // Each update walks the whole tree. Where no camera moves and no server minds, make them few.
  const bool is_path = options.location.find("://") == std::string::npos;
  if (is_path && !options.screenshot.empty()) settings.max_requests = 64;
  if (options.up == "z") settings.flags |= PNTS_STREAM_LOCAL;
  if (options.up == "earth") settings.flags |= PNTS_STREAM_EARTH_CENTERED;
  if (options.max_error) settings.flags |= PNTS_STREAM_TRUST_GEOMETRIC_ERRORS;
  if (options.allow_outside_files) settings.flags |= PNTS_STREAM_ALLOW_OUTSIDE_FILES;
  if (options.z_up) settings.flags |= PNTS_STREAM_GLTF_Z_UP;
  if (options.srgb) settings.flags |= PNTS_STREAM_GLTF_SRGB;
  return open_handle(pnts_stream_close, pnts_stream_open, options.location.c_str(), &settings);
}

// The library's advice names its own option, which is a flag here.
std::string in_own_terms(std::string message) {
  const std::string advice = "set max_memory in the options";
  const size_t at = message.find(advice);
  return at == message.npos ? message : message.replace(at, advice.size(), "pass --max-memory");
}

}  // namespace

Scene::Scene(const Options &options)
    : stream_(open_stream(options)), http_(stream_.get(), workers_) {}

void Scene::set_style(Style style) {
  style_ = std::move(style);
  call(pnts_stream_set_style, stream_.get(), style_.get(), &style_options_);
  // However long the file is edited, each version has its warnings printed.
  warnings_ = 0;
  has_unstyled_ = false;
}

void Scene::set_time(double milliseconds) {
  style_options_.time = milliseconds;
  if (is_animated()) call(pnts_stream_set_style, stream_.get(), style_.get(), &style_options_);
}

bool Scene::is_all_hidden() const {
  // A step does not count hidden points, so the style is blamed only if nothing else can be.
  const uint32_t limits = PNTS_STEP_LIMITED_BY_POINTS | PNTS_STEP_LIMITED_BY_MEMORY;
  const bool is_whole = step_.failed_count == 0 && !(step_.flags & limits) && !cut_short_;
  const bool is_loaded = (step_.flags & PNTS_STEP_PLACED) && step_.phase == PNTS_PHASE_FINAL;
  return style_ && is_loaded && is_whole && step_.draw_count == 0;
}

void Scene::update(const pnts_camera &camera) {
  pnts_stream *stream = stream_.get();
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start_;
  call(pnts_stream_update, stream, &camera, 1, seconds.count(), &step_);

  for (uint32_t i = 0; i < step_.cancel_count; i++) http_.cancel(step_.cancels[i]);
  for (uint32_t i = 0; i < step_.request_count; i++) http_.start(step_.requests[i]);
  for (uint32_t i = 0; i < step_.job_count; i++) {
    workers_.run([stream, job = step_.jobs[i]] { pnts_stream_work(stream, job, nullptr); });
  }
  for (uint32_t i = 0; i < step_.removed_count; i++) clouds_.erase(step_.removed[i]);
  for (uint32_t i = 0; i < step_.added_count; i++) add(step_.added[i]);
  for (uint32_t i = 0; i < step_.problem_count; i++) report(step_.problems[i]);
  for (uint32_t i = 0; i < step_.attribution_count; i++) credit(step_.attributions[i]);

  drawables_.clear();
  for (uint32_t i = 0; i < step_.draw_count; i++) {
    // The anchor never moves, so the matrix is a translation.
    const pnts_mesh_draw &draw = step_.draws[i];
    const Drawable drawable{&clouds_.at(draw.mesh), vector_at(draw.matrix + 12), draw.spacing};
    drawables_.push_back(drawable);
    drawn_box_.include(drawable.cloud->box().moved(drawable.offset));
  }
}

void Scene::wait() {
  // With no file to come, only the points' sizes are still easing, and nobody is watching.
  if (step_.pending_count == 0) start_ -= 100ms;
  workers_.wait(step_.pending_count ? 20ms : 1ms);
}

void Scene::add(const pnts_mesh &mesh) {
  auto tile = open_handle(pnts_close, pnts_stream_open_tile, stream_.get(), mesh.id);
  for (uint32_t i = 0; i < pnts_batch_property_count(tile.get()); i++) {
    properties_.insert(pnts_batch_property_name(tile.get(), i));
  }
  clouds_.try_emplace(mesh.id, mesh, std::move(tile));
}

void Scene::report(const pnts_problem &problem) {
  if (problem.status != PNTS_OK) {
    if (failures_ < max_problems_shown) complain(in_own_terms(problem.message));
    if (failures_++ == max_problems_shown) complain("further failures are only counted");
    return;
  }
  const bool is_limit = problem.warning == PNTS_WARNING_MEMORY_LIMIT;
  const bool is_unstyled = problem.warning == PNTS_WARNING_STYLE_NOT_APPLIED;
  if (is_limit || is_unstyled || warnings_ < max_problems_shown) {
    complain("warning: " + in_own_terms(problem.message));
  }
  if (warnings_++ == max_problems_shown) complain("pnts-info lists the tileset's other warnings");
  cut_short_ |= is_limit;
  has_unstyled_ |= is_unstyled;
}

void Scene::credit(const pnts_attribution &attribution) {
  if (!attributions_.insert(attribution.html).second) return;
  const std::string text = attribution.text;
  if (text.empty()) return;
  std::printf("credit: %s\n", text.c_str());
  flush_output();
  if (!(attribution.flags & PNTS_ATTRIBUTION_COLLAPSIBLE)) credits_ += " | " + text;
}

Box Scene::outline() const {
  Box box{vector_at(step_.min), vector_at(step_.max)};
  box.include(drawn_box_);
  return box;
}

std::optional<Vector> Scene::pick(const pnts_ray &ray) const {
  pnts_stream_hit hit;
  if (pnts_stream_pick(stream_.get(), &ray, &hit, nullptr) != PNTS_OK) return std::nullopt;
  clouds_.at(hit.mesh).print_point(hit);
  return vector_at(hit.position);
}
