// The window, and what the mouse and the keys do in it.
#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "viewer.h"

namespace {

struct Controls {
  Viewer viewer;
  double x = 0, y = 0;  // The cursor, in the framebuffer's pixels.
  double dragged = 0;   // Since a button went down.
  std::optional<std::array<double, 2>> click{};
  Vector picked{};

  static Controls &of(GLFWwindow *window) {
    return *static_cast<Controls *>(glfwGetWindowUserPointer(window));
  }
};

void on_cursor(GLFWwindow *window, double x, double y) {
  Controls &controls = Controls::of(window);
  const double pixel = controls.viewer.look.pixel;
  const double dx = x * pixel - controls.x, dy = y * pixel - controls.y;
  controls.x += dx;
  controls.y += dy;
  controls.dragged += std::hypot(dx, dy) / pixel;
  if (glfwGetMouseButton(window, GLFW_MOUSE_BUTTON_LEFT)) controls.viewer.orbit.turn(dx, dy);
  if (glfwGetMouseButton(window, GLFW_MOUSE_BUTTON_RIGHT)) controls.viewer.orbit.pan(dx, dy);
}

void on_button(GLFWwindow *window, int button, int action, int) {
  Controls &controls = Controls::of(window);
  if (action == GLFW_PRESS) controls.dragged = 0;
  // Left for the frame loop, because an exception cannot pass through GLFW.
  else if (button == GLFW_MOUSE_BUTTON_LEFT && controls.dragged < 4)
    controls.click = {controls.x, controls.y};
}

void on_scroll(GLFWwindow *window, double, double steps) {
  Controls::of(window).viewer.orbit.zoom(std::pow(1.2, steps));
}

void on_character(GLFWwindow *window, unsigned character) {
  Viewer &viewer = Controls::of(window).viewer;
  double &size = viewer.look.point_size;
  switch (character) {
    case ' ': viewer.orbit.target = Controls::of(window).picked; break;
    case 'f':
    case 'F': viewer.orbit.fit(viewer.scene.outline()); break;
    case 'c':
    case 'C': viewer.next_coloring(); break;
    case 'e':
    case 'E': viewer.look.eye_dome ^= true; break;
    case 'o':
    case 'O': viewer.orbit.orthographic ^= true; break;
    case '+':
    case '=': size = std::min(size * 1.25, 100.0); break;
    case '-': size = std::max(size / 1.25, 0.01); break;
  }
}

void on_key(GLFWwindow *window, int key, int, int, int) {
  if (key == GLFW_KEY_ESCAPE) glfwSetWindowShouldClose(window, GLFW_TRUE);
}

// Owns GLFW and its one window.
struct Window {
  GLFWwindow *handle = nullptr;

  explicit Window(const Options &options) {
    if (glfwInit()) {
      glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
      glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
      glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
      handle = glfwCreateWindow(options.width, options.height, "pnts-view", nullptr, nullptr);
    }
    if (!handle) {
      const char *reason = nullptr;
      glfwGetError(&reason);
      throw std::runtime_error(std::string("cannot open a window (") + (reason ? reason : "") +
                               "); --screenshot FILE.png needs none");
    }
    glfwMakeContextCurrent(handle);
    glfwSwapInterval(1);
  }
  ~Window() { glfwTerminate(); }
};

// A mistyped path is better said before a window opens. What may be a URL is left to the stream.
void check_path(const std::string &location) {
  if (location.find(':') != location.npos) return;
  std::error_code error;
  if (!exists(std::filesystem::status(location, error))) {
    throw std::runtime_error(error.message() + ": cannot read " + redacted(location));
  }
}

}  // namespace

bool show_window(const Options &options) {
  check_path(options.location);
  std::optional<StyleFile> file;
  if (!options.style.empty()) file = StyleFile::read(options.style);
  const Style style = file ? file->parse() : nullptr;
  const Window owner(options);
  std::optional<StyleWatcher> watcher;
  if (file) watcher.emplace(*file, glfwPostEmptyEvent);
  GLFWwindow *window = owner.handle;
  Controls controls{Viewer(options, style)};
  Viewer &viewer = controls.viewer;
  glfwSetWindowUserPointer(window, &controls);
  glfwSetCursorPosCallback(window, on_cursor);
  glfwSetMouseButtonCallback(window, on_button);
  glfwSetScrollCallback(window, on_scroll);
  glfwSetCharCallback(window, on_character);
  glfwSetKeyCallback(window, on_key);

  std::string title;
  while (!glfwWindowShouldClose(window)) {
    if (const auto click = std::exchange(controls.click, std::nullopt)) {
      controls.picked = viewer.pick((*click)[0], (*click)[1]).value_or(controls.picked);
    }
    int width, height, window_width;
    glfwGetFramebufferSize(window, &width, &height);
    glfwGetWindowSize(window, &window_width, nullptr);
    viewer.orbit.width = std::max(width, 1);
    viewer.orbit.height = std::max(height, 1);
    viewer.look.pixel = double(viewer.orbit.width) / std::max(window_width, 1);

    if (const Style edited = watcher ? watcher->take() : nullptr) viewer.scene.set_style(edited);
    viewer.scene.set_time(1000 * glfwGetTime());
    if (!viewer.update()) return false;
    viewer.draw(0);
    glfwSwapBuffers(window);

    // Only when it changes: a new title is an event, which would wake the loop again.
    const std::string status = "pnts-view: " + viewer.status() + viewer.scene.credits();
    if (status != title) glfwSetWindowTitle(window, (title = status).c_str());

    const pnts_phase phase = viewer.scene.step().phase;
    if (phase == PNTS_PHASE_LOADING || viewer.scene.is_animated()) glfwPollEvents();
    else if (phase == PNTS_PHASE_OUTAGE) glfwWaitEventsTimeout(0.25);
    else glfwWaitEvents();
  }
  return !viewer.scene.cut_short();
}
