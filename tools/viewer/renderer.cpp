#include "renderer.h"

#include "shaders.h"

namespace {

// Round points that lie `spacing` apart must be wider than that to close the gaps between them.
// Scattered at random, they leave exp(-pi * overlap^2 / 4) of a surface bare, which is under 1%.
constexpr double overlap = 2.5;
// The widths of a point in pixels. Sparse points are left with gaps, and do not grow into blobs.
constexpr double smallest = 1.5, largest = 8;

GLuint link(const char *vertex_source, const char *fragment_source) {
  const GLuint program = glCreateProgram();
  for (const char *source : {vertex_source, fragment_source}) {
    const GLuint shader =
        glCreateShader(source == vertex_source ? GL_VERTEX_SHADER : GL_FRAGMENT_SHADER);
    glShaderSource(shader, 1, &source, nullptr);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glDeleteShader(shader);
  }
  glLinkProgram(program);
  GLint linked = 0;
  glGetProgramiv(program, GL_LINK_STATUS, &linked);
  if (!linked) {
    char log[1024] = "";
    glGetProgramInfoLog(program, sizeof log, nullptr, log);
    throw std::runtime_error(std::string("the shaders do not build: ") + log);
  }
  return program;
}

}  // namespace

Target::Target() {
  glGenFramebuffers(1, &framebuffer_);
  glGenTextures(1, &texture_);
  glGenRenderbuffers(1, &depth_);
}

Target::~Target() {
  glDeleteFramebuffers(1, &framebuffer_);
  glDeleteTextures(1, &texture_);
  glDeleteRenderbuffers(1, &depth_);
}

void Target::resize(int width, int height, GLenum format) {
  if (width == width_ && height == height_) return;
  width_ = width;
  height_ = height;
  glBindTexture(GL_TEXTURE_2D, texture_);
  glTexImage2D(GL_TEXTURE_2D, 0, GLint(format), width, height, 0, GL_RGBA, GL_FLOAT, nullptr);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
  glBindRenderbuffer(GL_RENDERBUFFER, depth_);
  glRenderbufferStorage(GL_RENDERBUFFER, GL_DEPTH_COMPONENT24, width, height);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_);
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture_, 0);
  glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, depth_);
  if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE) {
    throw std::runtime_error("OpenGL cannot make a picture of this size");
  }
}

Renderer::Renderer()
    : points_program_(link(point_vertex_shader, point_fragment_shader)),
      shading_program_(link(screen_vertex_shader, eye_dome_shader)) {
  glGenVertexArrays(1, &no_vertices_);
  glEnable(GL_PROGRAM_POINT_SIZE);
}

void Renderer::draw(const std::vector<Drawable> &drawables, const Orbit &orbit, Look &look,
                    GLuint output) {
  for (const Drawable &drawable : drawables) {
    drawable.cloud->prepare(look.coloring, drawable.offset[2]);
  }

  points_.resize(orbit.width, orbit.height, GL_RGBA32F);
  glBindFramebuffer(GL_FRAMEBUFFER, points_.framebuffer());
  glViewport(0, 0, orbit.width, orbit.height);
  const float nothing[4] = {0, 0, 0, 1e30f};
  glClearBufferfv(GL_COLOR, 0, nothing);
  glClear(GL_DEPTH_BUFFER_BIT);
  glEnable(GL_DEPTH_TEST);
  glBindTexture(GL_TEXTURE_2D, 0);
  draw_points(drawables, orbit, look, Pass::opaque);

  glBindFramebuffer(GL_FRAMEBUFFER, output);
  glDisable(GL_DEPTH_TEST);
  glUseProgram(shading_program_);
  glUniform1f(glGetUniformLocation(shading_program_, "strength"), look.eye_dome ? 50.f : 0.f);
  glUniform1f(glGetUniformLocation(shading_program_, "reach"), float(1.3 * look.pixel));
  glBindTexture(GL_TEXTURE_2D, points_.texture());
  glBindVertexArray(no_vertices_);
  glDrawArrays(GL_TRIANGLES, 0, 3);

  // Over the finished picture, unsorted and unshaded. The bound texture says what hides them.
  glEnable(GL_BLEND);
  glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
  draw_points(drawables, orbit, look, Pass::translucent);
  glDisable(GL_BLEND);
}

void Renderer::draw_points(const std::vector<Drawable> &drawables, const Orbit &orbit,
                           const Look &look, Pass pass) {
  auto uniform = [&](const char *name) { return glGetUniformLocation(points_program_, name); };
  glUseProgram(points_program_);
  float rotation[9];
  const Vector axes[3] = {orbit.right(), orbit.up(), orbit.forward()};
  for (int i = 0; i < 9; i++) rotation[i] = float(axes[i / 3][i % 3]);
  glUniformMatrix3fv(uniform("rotation"), 1, GL_TRUE, rotation);

  const double pixels = orbit.pixels_per_unit(), n = orbit.near_distance(),
               f = orbit.far_distance();
  glUniform4f(uniform("projection"), float(2 * pixels / orbit.width),
              float(2 * pixels / orbit.height), float((orbit.orthographic ? 2 : f + n) / (f - n)),
              float((orbit.orthographic ? -(f + n) : -2 * f * n) / (f - n)));
  glUniform1i(uniform("orthographic"), orbit.orthographic);
  glUniform1f(uniform("depth_unit"), float(orbit.distance));
  glUniform1i(uniform("blending"), pass == Pass::translucent);

  const double k = look.point_size;
  glUniform3f(uniform("size"), float(k * overlap), float(k * smallest * look.pixel),
              float(k * largest * look.pixel));
  glUniform1f(uniform("style_pixel"), float(k * look.pixel));

  const Range range = look.coloring.range;
  const double span = range.high > range.low ? range.high - range.low : 1;
  for (const auto &[cloud, offset, spacing] : drawables) {
    if (pass == Pass::translucent && !cloud->is_translucent()) continue;
    glUniform1i(uniform("has_alpha"), cloud->is_translucent());
    // Subtracted in doubles, so that nothing large reaches the GPU.
    const Vector from_eye = offset - orbit.eye();
    glUniform3f(uniform("from_eye"), float(from_eye[0]), float(from_eye[1]), float(from_eye[2]));
    glUniform1f(uniform("spacing"), float(spacing * pixels));

    const bool by_height = cloud->palette() == Palette::height;
    const double base = by_height ? offset[2] : look.coloring.base.value_or(0);
    glUniform1i(uniform("palette"), int(cloud->palette()));
    glUniform2f(uniform("ramp_range"), float(range.middle() - span / 2 - base), float(1 / span));
    cloud->draw();
  }
}
