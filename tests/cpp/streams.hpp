// Streams the tileset of site_files.rs, from disk and from a server that is only a function.

#pragma once

#include <algorithm>
#include <atomic>
#include <cstring>
#include <functional>
#include <map>
#include <thread>

#include "expect.hpp"

namespace streams {

using Task = std::function<void()>;

/// Looks down on the anchor, in east-north-up axes.
inline pnts_camera from_above(double height) {
  pnts_camera camera{};
  camera.position[2] = height;
  camera.direction[2] = -1;
  camera.up[1] = camera.vertical_fov = 1;
  camera.viewport_width = camera.viewport_height = 1000;
  return camera;
}

inline pnts::Result<> serve(pnts::Stream &stream, pnts_task_id id, const std::string &url) {
  const std::string path = "site" + url.substr(url.rfind('/'));
  if (!std::ifstream(path)) return stream.respond(id, pnts::reply(404));
  const std::string body = slurp(path);
  return stream.respond(id, pnts::reply(200, body.data(), body.size()));
}

/// Does what an engine would, on a clock that runs fast.
struct Host {
  std::shared_ptr<pnts::Stream> stream;
  std::function<void(Task)> run = [](Task task) { task(); };
  std::function<pnts::Result<>(pnts::Stream &, pnts_task_id, const std::string &)> server = serve;

  std::map<pnts_mesh_id, std::string> meshes;
  std::vector<std::string> requests;
  std::vector<pnts_task_id> cancels;
  std::vector<std::string> problems;
  std::size_t added = 0;
  double seconds = 0;
  double tick = 0.1;

  explicit Host(const char *location, const pnts_stream_options &options = {})
      : stream(std::make_shared<pnts::Stream>(MUST(pnts::Stream::open(location, options)))) {}

  pnts::Step frame(pnts::Span<pnts_camera> cameras) {
    const pnts::Step step = MUST(stream->update(cameras, seconds += tick));
    const std::weak_ptr<pnts::Stream> weak = stream;
    for (const pnts_request &request : step.requests) {
      const std::string url = request.url;
      requests.push_back(request.authorization ? url + " " + request.authorization : url);
      run([weak, id = request.id, url, answer = server] {
        if (const auto open = weak.lock()) MUST(answer(*open, id, url));
      });
    }
    for (const pnts_task_id job : step.jobs) {
      run([weak, job] {
        if (const auto open = weak.lock()) MUST(open->work(job));
      });
    }
    cancels.insert(cancels.end(), step.cancels.begin(), step.cancels.end());
    for (const pnts_mesh &mesh : step.added) {
      meshes[mesh.id].assign(static_cast<const char *>(mesh.vertices), mesh.count * mesh.stride);
      ++added;
    }
    for (const pnts_mesh_id mesh : step.removed) EXPECT(meshes.erase(mesh) == 1);
    for (const pnts_mesh_draw &draw : step.draws) EXPECT(meshes.count(draw.mesh) == 1);
    for (const pnts_problem &problem : step.problems) problems.push_back(problem.message);
    return step;
  }

  pnts::Step settle(const pnts_camera &camera = from_above(80)) {
    for (int frames = 0; frames < 1000; ++frames) {
      const pnts::Step step = frame({&camera, 1});
      if (step.phase != PNTS_PHASE_LOADING) return step;
    }
    fail(__FILE__, __LINE__, "the stream never settles");
  }

  /// The vertices of each mesh that is drawn, in an order that does not depend on loading.
  std::vector<std::string> picture(const pnts::Step &step) const {
    std::vector<std::string> drawn;
    for (const pnts_mesh_draw &draw : step.draws) drawn.push_back(meshes.at(draw.mesh));
    std::sort(drawn.begin(), drawn.end());
    return drawn;
  }
};

inline pnts_ray down_at(double east, double north) {
  pnts_ray ray{};
  ray.origin[0] = east;
  ray.origin[1] = north;
  ray.origin[2] = 50;
  ray.direction[2] = -1;
  ray.radius = 0.25;
  return ray;
}

inline Vec3 vec3(const double *xyz) { return {xyz[0], xyz[1], xyz[2]}; }

inline void local_files_in_the_hosts_layout() {
  struct Vertex {
    std::uint16_t serial;
    float position[3];
  };
  const pnts_field position = pnts::field<float[3]>(PNTS_ATTRIBUTE_POSITION, 4);
  pnts_field fields[] = {pnts::field<std::uint16_t>(PNTS_ATTRIBUTE_PROPERTY, 0), position};
  fields[0].property = "serial";
  pnts_stream_options options{};
  options.fields = fields;
  options.field_count = 2;
  options.stride = sizeof(Vertex);
  options.axes = PNTS_AXES_UNREAL;
  Host host("site/tileset.json", options);
  MUST(host.stream->set_anchor({0, 6378237, 0}));

  const pnts::Step step = host.settle(from_above(8000));
  EXPECT(step.phase == PNTS_PHASE_FINAL && step.progress == 1 && step.pending_count == 0);
  EXPECT(step.flags == (PNTS_STEP_PLACED | PNTS_STEP_EARTH_CENTERED));
  EXPECT(step.draws.size() == 5 && step.points == 1280 && step.memory >= 1280 * sizeof(Vertex));
  EXPECT(step.anchor == Vec3{0, 6378237, 0} && std::abs(step.transform[0] + 100) < 1e-9);
  EXPECT(is_close(step.bounds.min, {-3200, -3200, 0}, 1e-3));
  EXPECT(is_close(step.bounds.max, {3200, 3200, 200}, 1e-3));
  EXPECT(host.requests.empty() && host.problems.empty());

  // The root comes first, and its second point is 26 m west and 30 m south.
  const pnts_mesh_draw &root = step.draws[0];
  Vertex vertex;
  std::memcpy(&vertex, &host.meshes.at(root.mesh)[sizeof vertex], sizeof vertex);
  const Vec3 placed{vertex.position[0] + root.matrix[12], vertex.position[1] + root.matrix[13],
                    vertex.position[2] + root.matrix[14]};
  EXPECT(vertex.serial == 1 && is_close(placed, {-2600, 3000, 0}, 0.01) && root.spacing > 0);
}

inline void cameras() {
  Host host("site/tileset.json");
  pnts_camera distant = from_above(1e5);
  EXPECT(host.settle(distant).points == 256);
  distant.flags = PNTS_CAMERA_FULL_DETAIL;
  EXPECT(host.settle(distant).points == 1280);

  const std::vector<pnts_camera> both{from_above(1e5), from_above(80)};
  EXPECT(MUST(host.stream->update(both, host.seconds)).points == 1280);
  EXPECT(MUST(host.stream->update(both[1], host.seconds)).points == 1280);
  EXPECT(MUST(host.stream->update({}, host.seconds)).draws.empty());
  EXPECT(fails(host.stream->update(pnts_camera{}, host.seconds), PNTS_ERROR_INVALID_ARGUMENT));
}

inline void picking_and_moving_the_anchor() {
  Host host("site/tileset.json");
  EXPECT(is_close(host.settle().anchor, {0, 6378238, 0}, 1.01));
  const pnts_stream_hit hit = MUST(host.stream->pick(down_at(3, 1)));
  EXPECT(hit.index == 1 && is_close(vec3(hit.world_position), {-3, 6378239, 1}));
  EXPECT(fails(host.stream->pick(down_at(500, 0)), PNTS_ERROR_NOT_FOUND));

  MUST(host.stream->set_anchor(hit.world_position));
  EXPECT(host.settle().anchor == vec3(hit.world_position) && host.added == 5);
  const pnts_stream_hit again = MUST(host.stream->pick(down_at(0, 0)));
  EXPECT(again.mesh == hit.mesh && again.index == 1 && is_close(vec3(again.position), {}));
  EXPECT(fails(host.stream->set_anchor({NAN, 0, 0}), PNTS_ERROR_INVALID_ARGUMENT));

  EXPECT(fails(host.stream->tile(0), PNTS_ERROR_NOT_FOUND));
  const pnts::Tile tile = MUST(host.stream->tile(hit.mesh));
  host.stream.reset();
  EXPECT(MUST(tile.point_json(hit.index)) == R"({"serial":4001})");
}

inline void a_server_gives_the_same_picture() {
  Host disk("site/tileset.json");
  pnts_stream_options options{};
  options.authorization = "Bearer user";
  Host host("https://ion.test/v1/assets/1/endpoint", options);
  bool was_busy = false;
  host.server = [&](pnts::Stream &stream, pnts_task_id id, const std::string &url) {
    const bool is_busy = has(url.c_str(), "2.pnts") && !std::exchange(was_busy, true);
    return is_busy ? stream.respond(id, pnts::reply(503)) : serve(stream, id, url);
  };

  const pnts::Step step = host.settle();
  EXPECT(step.points == 1280 && host.picture(step) == disk.picture(disk.settle()));
  EXPECT(host.requests.size() == 8 && host.problems.empty());
  EXPECT(host.requests[0] == "https://ion.test/v1/assets/1/endpoint Bearer user");
  EXPECT(host.requests[1] == "https://tiles.test/tileset.json Bearer asset");
  EXPECT(step.attributions.size() == 2 && is(step.attributions[1].html, "Scans"));
}

inline void failures() {
  Host holes("https://tiles.test/holes.json");
  const pnts::Step step = holes.settle();
  EXPECT(step.phase == PNTS_PHASE_FINAL && step.points == 256 && step.failed_count == 2);

  Host refused("https://tiles.test/absent.json");
  EXPECT(refused.settle().phase == PNTS_PHASE_FAILED);
  EXPECT(refused.problems.size() == 1 && has(refused.problems[0].c_str(), "404"));

  pnts_stream_options both{};
  both.flags = PNTS_STREAM_LOCAL | PNTS_STREAM_EARTH_CENTERED;
  auto stream = pnts::Stream::open(std::string("line.pnts"), both);
  EXPECT(fails(stream, PNTS_ERROR_INVALID_ARGUMENT, "both"));
  EXPECT(fails(stream->update({}, 0), PNTS_ERROR_INVALID_ARGUMENT));
  EXPECT(fails(stream->work(1), PNTS_ERROR_INVALID_ARGUMENT));
}

inline void late_replies() {
  Host host("https://tiles.test/tileset.json");
  std::vector<Task> held;
  host.run = [&](Task task) { held.push_back(task); };
  while (host.cancels.empty() && host.seconds < 100) host.frame({});
  EXPECT(host.cancels.size() == 1);

  // After its cancel, twice, and after the stream has closed.
  held.at(0)();
  held.at(0)();
  host.run = [](Task task) { task(); };
  for (const Task &task : held) task();
  EXPECT(host.settle().points == 1280 && host.added == 5);
  host.stream.reset();
  held.at(0)();
}

inline void workers_on_threads() {
  Host disk("site/tileset.json");
  Host host("https://tiles.test/tileset.json");
  std::vector<std::thread> threads;
  std::atomic<int> running{0};
  host.run = [&](Task task) {
    ++running;
    threads.emplace_back([&running, task] {
      task();
      --running;
    });
  };
  const pnts_camera camera = from_above(80);
  pnts::Step step;
  while ((step = host.frame({&camera, 1})).phase == PNTS_PHASE_LOADING) {
    // Updates go on while workers decode, but the clock waits for them.
    host.tick = running > 0 ? 0 : 0.1;
    EXPECT(host.seconds < 100);
    std::this_thread::yield();
  }
  for (std::thread &thread : threads) thread.join();
  EXPECT(step.points == 1280 && host.picture(step) == disk.picture(disk.settle()));
}

inline void the_last_worker_closes_the_stream() {
  Host host("https://tiles.test/root.pnts");
  std::atomic<bool> has_locked{false}, is_dropped{false};
  host.server = [&](pnts::Stream &stream, pnts_task_id id, const std::string &url) {
    has_locked = true;
    while (!is_dropped) std::this_thread::yield();
    return serve(stream, id, url);
  };
  std::thread worker;
  host.run = [&](Task task) { worker = std::thread(task); };
  EXPECT(host.frame({}).requests.size() == 1);

  const std::weak_ptr<pnts::Stream> weak = host.stream;
  while (!has_locked) std::this_thread::yield();
  host.stream.reset();
  EXPECT(!weak.expired());
  is_dropped = true;
  worker.join();
  EXPECT(weak.expired());
}

inline void run() {
  local_files_in_the_hosts_layout();
  cameras();
  picking_and_moving_the_anchor();
  a_server_gives_the_same_picture();
  failures();
  late_replies();
  workers_on_threads();
  the_last_worker_closes_the_stream();
}

}  // namespace streams
