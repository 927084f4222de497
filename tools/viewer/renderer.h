// Draws points with OpenGL 3.3, and shades them with eye-dome lighting.
#pragma once

#include "orbit.h"
#include "scene.h"

struct Look {
  Coloring coloring;
  double point_size = 1;
  double pixel = 1;  // The size of one pixel of the finished picture.
  bool eye_dome = true;
};

// A framebuffer with a texture and a depth buffer.
class Target {
 public:
  Target();
  ~Target();
  Target(const Target &) = delete;
  Target &operator=(const Target &) = delete;

  void resize(int width, int height, GLenum format);
  GLuint framebuffer() const { return framebuffer_; }
  GLuint texture() const { return texture_; }

 private:
  GLuint framebuffer_ = 0, texture_ = 0, depth_ = 0;
  int width_ = 0, height_ = 0;
};

// Needs a current context, with which its programs are freed.
class Renderer {
 public:
  Renderer();
  void draw(const std::vector<Drawable> &drawables, const Orbit &orbit, Look &look, GLuint output);

 private:
  enum class Pass { opaque, translucent };
  void draw_points(const std::vector<Drawable> &drawables, const Orbit &orbit, const Look &look,
                   Pass pass);

  GLuint points_program_, shading_program_, no_vertices_ = 0;
  Target points_;  // Colours, each with the logarithm of its depth in alpha.
};
