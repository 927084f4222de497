#include "scene.h"

#include <algorithm>
#include <filesystem>
#include <optional>

#include "../common/content.h"

namespace {

constexpr size_t max_jobs = 6;
constexpr unsigned max_failures_shown = 100;
// How much may be read to find a scene that has no usable volume at its top.
constexpr unsigned max_files_to_frame = 1000;
constexpr uint64_t max_points_to_frame = 5'000'000;
constexpr Matrix identity = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};

// Whether a point is near the Earth's surface. A projected northing can be as large as the Earth's
// radius, but its z is then a mere height.
bool looks_earth_centered(Vector point) {
  return length(point) > 6.3e6 && length(point) < 6.45e6 && std::abs(point[2]) > 1e4;
}

// A root without a usable volume gets a sphere of radius 1e15, which its transform may scale.
bool is_boundless(const pnts_tileset_tile_info &tile) {
  return tile.volume_kind == PNTS_VOLUME_SPHERE && length(vector_at(tile.bounding_box + 3)) > 1e11;
}

// A box is its centre, then three half-axes.
void add_corners(const double *box, std::vector<Vector> &corners) {
  for (int corner = 0; corner < 8; corner++) {
    Vector point = vector_at(box);
    for (int axis = 0; axis < 3; axis++) {
      point = point + vector_at(box + 3 + 3 * axis) * (corner >> axis & 1 ? 1 : -1);
    }
    corners.push_back(point);
  }
}

void add_corners(const pnts_tile *tile, const Matrix &to_world, std::vector<Vector> &corners) {
  Vector low, high;
  if (pnts_get_bounds(tile, to_world.data(), low.data(), high.data(), nullptr) != PNTS_OK) return;
  for (int corner = 0; corner < 8; corner++) {
    corners.push_back(
        {(corner & 1 ? high : low)[0], (corner & 2 ? high : low)[1], (corner & 4 ? high : low)[2]});
  }
}

// The middle of their bounds, or the origin if there are none.
Vector middle_of(const std::vector<Vector> &points) {
  if (points.empty()) return {};
  Range axes[3];
  for (Vector point : points) {
    for (int axis = 0; axis < 3; axis++) axes[axis].add({point[axis], point[axis]});
  }
  return {axes[0].middle(), axes[1].middle(), axes[2].middle()};
}

std::string uri_of(const pnts_tileset *tileset, pnts_content_id id) {
  std::vector<char> uri(uri_size(tileset, id));
  pnts_tileset_uri(tileset, id, uri.data(), uri.size(), nullptr, nullptr);
  return uri.data();
}

// The local file that a URI names, unless it names none.
std::optional<std::string> file_of(const std::string &tileset_path, const std::string &uri) {
  std::vector<char> room(tileset_path.size() + uri.size() + 1);
  const char *path = content_path(tileset_path.c_str(), uri.c_str(), room.data());
  if (!path) return std::nullopt;
  return path;
}

}  // namespace

Scene::Scene(const Options &options)
    : path_(options.path), open_flags_(options.srgb ? PNTS_OPEN_GLTF_SRGB : 0) {
  pnts_tileset_options settings{};
  settings.max_memory = options.max_memory;
  settings.flags = options.allow_outside_files ? PNTS_TILESET_ALLOW_OUTSIDE_FILES : 0;
  // A tileset turns its contents itself, in their transforms.
  if (options.z_up) settings.flags |= PNTS_TILESET_GLTF_Z_UP;
  pnts_tileset *tileset = nullptr;
  pnts_error error;
  if (pnts_tileset_open_file(options.path.c_str(), &settings, &tileset, &error) == PNTS_OK) {
    tileset_.reset(tileset);
    open_tileset(options.up);
    return;
  }
  if (error.status != PNTS_ERROR_UNSUPPORTED) throw std::runtime_error(error.message);

  pnts_composite *composite = nullptr;
  pnts_error tile_error;
  if (pnts_composite_open_file(options.path.c_str(), nullptr, &composite, &tile_error) != PNTS_OK) {
    // If it is no tile either, the first reason is the one that names it.
    throw std::runtime_error(tile_error.status == error.status ? error.message
                                                               : tile_error.message);
  }
  const Handle<pnts_composite> owner(composite, pnts_composite_close);
  if (options.z_up) open_flags_ |= PNTS_OPEN_GLTF_Z_UP;
  show_tiles(open_tiles(composite, redacted(path_), path_.c_str(), open_flags_), options);
}

void Scene::choose_frame(Vector center, const std::string &up) {
  std::copy_n(center.data(), 3, frame_.anchor);
  const bool earth = up == "earth" || (up == "auto" && looks_earth_centered(center));
  frame_.flags = earth ? 0 : PNTS_FRAME_LOCAL;
  call(pnts_frame_transform, &frame_, nullptr, nullptr, to_frame_.data(), nullptr);
}

// The root's volume, or the nearest usable ones below it, or else the bounds of the first points.
Scene::Extent Scene::find_extent() {
  Extent extent;
  std::vector<pnts_tile_id> tiles = {pnts_tileset_root(tileset_.get())};
  unsigned files = 0;
  uint64_t points = 0;
  while (!tiles.empty()) {
    std::vector<pnts_content_id> contents;
    for (size_t i = 0; i < tiles.size(); i++) {
      pnts_tileset_tile_info tile;
      call(pnts_tileset_tile, tileset_.get(), tiles[i], &tile);
      if (tile.next_sibling) tiles.push_back(tile.next_sibling);
      if (!is_boundless(tile)) {
        add_corners(tile.bounding_box, extent.corners);
        extent.has_region |= tile.volume_kind == PNTS_VOLUME_REGION;
        continue;
      }
      if (tile.first_child) tiles.push_back(tile.first_child);
      for (uint32_t n = 0; n < tile.content_count; n++) {
        contents.push_back(n ? pnts_tileset_next_content(tileset_.get(), contents.back())
                             : tile.first_content);
      }
    }
    if (!extent.corners.empty()) break;

    tiles.clear();
    for (pnts_content_id id : contents) {
      if (files++ >= max_files_to_frame || points >= max_points_to_frame) break;
      try {
        const Content content = open_content(id);
        for (const auto &tile : content.tiles) {
          add_corners(tile.get(), content.to_world, extent.corners);
          points += pnts_point_count(tile.get());
        }
        pnts_tileset_content_info info;
        call(pnts_tileset_content, tileset_.get(), id, &info);
        if (info.external_root) tiles.push_back(info.external_root);
      } catch (const std::runtime_error &error) {
        fail(id, error.what());
      }
    }
  }
  return extent;
}

void Scene::open_tileset(const std::string &up) {
  selector_ = open_handle(pnts_selector_close, pnts_selector_open, tileset_.get());
  const Extent extent = find_extent();
  choose_frame(middle_of(extent.corners), up == "auto" && extent.has_region ? "earth" : up);
  for (Vector corner : extent.corners) outline_.push_back(transformed(to_frame_, corner));
}

void Scene::show_tiles(Tiles tiles, const Options &options) {
  const std::string name = redacted(options.path);
  std::vector<Vector> corners;
  for (const auto &tile : tiles) add_corners(tile.get(), identity, corners);
  if (corners.empty()) throw std::runtime_error("there are no points in " + name);
  choose_frame(middle_of(corners), options.up);

  Clouds clouds;
  for (auto &tile : tiles) {
    clouds.push_back(std::make_unique<Cloud>(std::move(tile), identity, frame_, name));
    const std::vector<Vector> sample = clouds.back()->sample(5000);
    Range spans[3];
    for (Vector point : sample) {
      for (int axis = 0; axis < 3; axis++) spans[axis].add({point[axis], point[axis]});
    }
    if (sample.empty()) continue;
    // As the library estimates it for a tileset: the points lie on a surface across their box.
    const auto [x, y, z] = Vector{spans[0].high, spans[1].high, spans[2].high} -
                           Vector{spans[0].low, spans[1].low, spans[2].low};
    const double area = std::max({x * y, y * z, x * z});
    drawables_.push_back({clouds.back().get(), std::sqrt(area / clouds.back()->count()), true});
    outline_.insert(outline_.end(), sample.begin(), sample.end());
  }
  keep(0, std::move(clouds));
}

Scene::Content Scene::open_content(pnts_content_id id) const {
  size_t size = 0;
  call(pnts_tileset_read, tileset_.get(), id, nullptr, 0, &size);
  std::vector<char> bytes(size);
  call(pnts_tileset_read, tileset_.get(), id, bytes.data(), bytes.size(), &size);
  pnts_content_kind kind;
  call(pnts_tileset_supply, tileset_.get(), id, bytes.data(), size, &kind);
  if (kind == PNTS_CONTENT_TILESET) return {};

  const std::string uri = uri_of(tileset_.get(), id);
  const auto file = file_of(path_, uri);
  const char *path = file ? file->c_str() : nullptr;
  const std::string name = redacted(uri.data()).substr(0, 200);
  // Only now that the content has been supplied does its transform stand a glTF upright.
  pnts_tileset_content_info info;
  call(pnts_tileset_content, tileset_.get(), id, &info);
  Matrix to_world;
  std::copy_n(info.transform, 16, to_world.data());
  try {
    pnts_options borrow{};
    borrow.flags = PNTS_OPEN_BORROW;
    auto composite =
        open_handle(pnts_composite_close, pnts_composite_open, bytes.data(), size, &borrow);
    return {open_tiles(composite.get(), name, path, open_flags_), to_world, name};
  } catch (const std::exception &error) {
    throw std::runtime_error(std::string(error.what()) + ": " + name);
  }
}

// Runs on a thread of its own: any thread may use the tileset.
Clouds Scene::load(pnts_content_id id) const {
  auto [tiles, to_world, name] = open_content(id);
  try {
    Clouds clouds;
    for (auto &tile : tiles) {
      clouds.push_back(std::make_unique<Cloud>(std::move(tile), to_world, frame_, name));
    }
    return clouds;
  } catch (const std::exception &error) {
    throw std::runtime_error(std::string(error.what()) + ": " + name);
  }
}

// Whether a content without points is a file that has been read before, under any query or link.
// Data URIs count as one file.
bool Scene::is_repeat(pnts_content_id id) {
  const auto path = file_of(path_, uri_of(tileset_.get(), id));
  std::error_code ignored;
  const std::string file = path ? std::filesystem::canonical(*path, ignored).string() : "";
  return !files_without_points_.insert(file).second;
}

uint64_t Scene::keep(pnts_content_id id, Clouds clouds) {
  uint64_t points = 0;
  for (const auto &cloud : clouds) {
    points += cloud->count();
    for (uint32_t i = 0; i < pnts_batch_property_count(cloud->tile()); i++) {
      properties_.insert(pnts_batch_property_name(cloud->tile(), i));
    }
  }
  if (points > 0)
    failures_in_a_row_ = repeats_in_a_row_ = 0;
  else if (tileset_ && is_repeat(id))
    repeats_in_a_row_++;
  if (!clouds.empty()) loaded_[id] = std::move(clouds);
  return points;
}

void Scene::start_loads() {
  for (; !wanted_.empty() && jobs_.size() < max_jobs; wanted_.pop_front()) {
    const pnts_content_id id = wanted_.front();
    call(pnts_tileset_set_state, tileset_.get(), id, PNTS_STATE_LOADING, 0);
    jobs_[id] = std::async(std::launch::async, &Scene::load, this, id);
  }
}

void Scene::fail(pnts_content_id id, const char *message) {
  if (failures_ < max_failures_shown) complain(message);
  if (failures_++ == max_failures_shown) complain("further failures are only counted");
  failures_in_a_row_++;
  call(pnts_tileset_set_state, tileset_.get(), id, PNTS_STATE_FAILED, 0);
}

void Scene::finish_loads() {
  for (auto job = jobs_.begin(); job != jobs_.end();) {
    auto &[id, result] = *job;
    if (result.wait_for(std::chrono::seconds(0)) != std::future_status::ready) {
      ++job;
      continue;
    }
    try {
      call(pnts_tileset_set_state, tileset_.get(), id, PNTS_STATE_READY, keep(id, result.get()));
    } catch (const std::exception &error) {
      fail(id, error.what());
    }
    job = jobs_.erase(job);
    finished_++;
  }
}

void Scene::show_warnings() {
  while (const char *warning = pnts_tileset_warning_message(tileset_.get(), warnings_shown_)) {
    const bool is_limit =
        pnts_tileset_warning_code(tileset_.get(), warnings_shown_++) == PNTS_WARNING_MEMORY_LIMIT;
    if (is_limit || warnings_shown_ <= 100) complain(std::string("warning: ") + warning);
    if (warnings_shown_ == 101) complain("pnts-info lists the tileset's other warnings");
    if (is_limit) complain("--max-memory sets that limit");
    cut_short_ |= is_limit;
  }
}

void Scene::update(pnts_camera camera) {
  if (!tileset_) return;
  finish_loads();

  pnts_selection selection;
  camera.flags = PNTS_CAMERA_PRELOAD_SIBLINGS;
  call(pnts_select, selector_.get(), &camera, to_frame_.data(), &selection);
  limited_ = selection.flags & PNTS_SELECTION_LIMITED;
  show_warnings();

  wanted_.clear();
  for (uint32_t i = 0; i < selection.load_count; i++) wanted_.push_back(selection.loads[i].content);
  start_loads();
  // As many points again as the budget stay in memory, in case the camera comes back.
  while (pnts_content_id id = pnts_tileset_evict(tileset_.get(), camera.max_points))
    loaded_.erase(id);

  drawables_.clear();
  for (uint32_t i = 0; i < selection.draw_count; i++) {
    const pnts_draw &draw = selection.draws[i];
    for (const auto &cloud : loaded_[draw.content]) {
      drawables_.push_back({cloud.get(), draw.spacing, draw.geometric_error == 0});
    }
  }
}

void Scene::load_batch() {
  // Choosing again after every load would take time that grows with the square of the tiles. A
  // batch in proportion to what has loaded does not, and can overshoot the budget only by as much.
  wanted_.resize(std::min(wanted_.size(), finished_ / 4));
  while (busy()) {
    jobs_.begin()->second.wait();
    finish_loads();
    start_loads();
  }
}
