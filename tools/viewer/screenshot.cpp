// Draws one finished picture through EGL, which needs no display.
#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <png.h>

#include <cerrno>
#include <cstring>
#include <filesystem>

#include "viewer.h"

namespace {

// Owns an OpenGL context that has no surface.
class Context {
 public:
  Context() {
    // Mesa offers the first way, and NVIDIA's driver the second.
    if (start(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY)) return;
    const auto list =
        reinterpret_cast<PFNEGLQUERYDEVICESEXTPROC>(eglGetProcAddress("eglQueryDevicesEXT"));
    EGLDeviceEXT device;
    EGLint count = 0;
    if (list && list(1, &device, &count) && count > 0 && start(EGL_PLATFORM_DEVICE_EXT, device))
      return;
    throw std::runtime_error("EGL cannot start OpenGL 3.3; is a driver such as Mesa installed?");
  }
  ~Context() {
    eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglTerminate(display_);
  }

 private:
  bool start(EGLenum platform, void *native) {
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 3, EGL_NONE};
    display_ = eglGetPlatformDisplay(platform, native, nullptr);
    if (!eglInitialize(display_, nullptr, nullptr) || !eglBindAPI(EGL_OPENGL_API)) return false;
    EGLContext context = eglCreateContext(display_, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, version);
    return context && eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, context);
  }

  EGLDisplay display_ = EGL_NO_DISPLAY;
};

// Not left to libpng, which on a failure removes whatever the path names, even a device.
void write_file(const std::string &path, const std::vector<uint8_t> &bytes) {
  std::FILE *file = std::fopen(path.c_str(), "wb");
  const bool written = file && std::fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size();
  if (file && std::fclose(file) == 0 && written) return;

  const std::string reason = std::strerror(errno);
  std::error_code ignored;
  if (file && is_regular_file(std::filesystem::symlink_status(path, ignored))) {
    std::filesystem::remove(path, ignored);
  }
  throw std::runtime_error(reason + ": cannot write " + redacted(path));
}

// Saves the bound framebuffer.
void save(const std::string &path, int width, int height) {
  std::vector<uint8_t> pixels(size_t(width) * size_t(height) * 3);
  glPixelStorei(GL_PACK_ALIGNMENT, 1);
  glReadPixels(0, 0, width, height, GL_RGB, GL_UNSIGNED_BYTE, pixels.data());
  if (glGetError() != GL_NO_ERROR) throw std::runtime_error("OpenGL could not draw the picture");

  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = png_uint_32(width);
  image.height = png_uint_32(height);
  image.format = PNG_FORMAT_RGB;
  const int bottom_up = -3 * width;
  size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::vector<uint8_t> png(size);
  if (!png_image_write_to_memory(&image, png.data(), &size, 0, pixels.data(), bottom_up, nullptr)) {
    throw std::runtime_error(std::string("cannot encode the picture: ") + image.message);
  }
  png.resize(size);
  write_file(path, png);
}

// Returns false if it gives up: a server may stay down, and an implicit tree can name more missing
// files or empty subtrees than could ever be tried.
bool load_view(Viewer &viewer) {
  const pnts_step &step = viewer.scene.step();
  unsigned old_failures = 0, loads = 0;  // Before points last came, and since.
  auto before_outage = std::chrono::steady_clock::now();
  for (; viewer.update(); viewer.scene.wait()) {
    if (step.phase == PNTS_PHASE_FINAL) return true;
    loads += step.request_count + step.job_count;
    if (step.added_count) {
      old_failures = viewer.scene.failures();
      loads = 0;
    }
    const unsigned failures = viewer.scene.failures() - old_failures;
    const auto now = std::chrono::steady_clock::now();
    if (step.phase != PNTS_PHASE_OUTAGE) before_outage = now;
    const std::chrono::duration<double> outage = now - before_outage;

    const char *reason = nullptr;
    if (outage.count() > viewer.options.patience) reason = "the server keeps failing";
    if (failures >= 1000) reason = "1000 tiles in a row have failed";
    if (loads >= 20000) reason = "20000 files in a row have brought no points";
    if (reason) {
      complain(std::string("warning: ") + reason + ", so no more is loaded");
      break;
    }
  }
  return false;
}

void check_points(const Viewer &viewer) {
  if (viewer.scene.drawables().empty())
    throw std::runtime_error("nothing to draw: " + viewer.status());
  if (viewer.scene.drawn_box().is_empty())
    throw std::runtime_error("nothing to draw: no point has a finite position");
}

void check_coloring(const Viewer &viewer) {
  const std::string &name = viewer.look.coloring.name;
  if (name == "rgb" || name == "height" || viewer.scene.properties().count(name)) return;
  std::string message =
      "no tile in view has the property \"" + redacted(name) + "\"; --color takes rgb, height";
  for (const std::string &known : viewer.scene.properties()) message += ", " + known;
  throw std::runtime_error(message);
}

}  // namespace

bool take_screenshot(const Options &options) {
  const Style style = options.style.empty() ? nullptr : StyleFile::read(options.style).parse();
  const Context context;
  Viewer viewer(options, style);
  // Drawn at twice the size and then halved, which smooths the edges.
  const int width = options.width, height = options.height;
  const int scale = width <= 2048 && height <= 2048 ? 2 : 1;
  viewer.orbit.width *= scale;
  viewer.orbit.height *= scale;
  viewer.look.pixel = scale;

  const bool loaded = load_view(viewer);
  if (viewer.scene.step().phase == PNTS_PHASE_FAILED) return false;
  if (viewer.scene.is_all_hidden()) {
    complain("warning: the style shows no point in view, so the picture is empty");
  } else {
    check_points(viewer);
    check_coloring(viewer);
  }

  Target large, small;
  large.resize(width * scale, height * scale, GL_RGBA8);
  small.resize(width, height, GL_RGBA8);
  viewer.draw(large.framebuffer());
  glBindFramebuffer(GL_DRAW_FRAMEBUFFER, small.framebuffer());
  glBlitFramebuffer(0, 0, width * scale, height * scale, 0, 0, width, height, GL_COLOR_BUFFER_BIT,
                    GL_LINEAR);
  glBindFramebuffer(GL_FRAMEBUFFER, small.framebuffer());
  save(options.screenshot, width, height);

  std::puts(viewer.status().c_str());
  if (options.pick)
    viewer.pick(((*options.pick)[0] + 0.5) * scale, ((*options.pick)[1] + 0.5) * scale);
  return loaded && !viewer.scene.cut_short() && !viewer.scene.has_unstyled();
}
