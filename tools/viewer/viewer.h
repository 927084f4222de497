// What the window and the screenshot share. It needs a current OpenGL context.
#pragma once

#include "renderer.h"

struct Viewer {
  Viewer(const Options &options, Scene &&scene);

  void update();
  void draw(GLuint framebuffer);
  // Prints the point at a pixel, and gives its place in the viewer's frame.
  std::optional<Vector> pick(double x, double y) const;
  void next_coloring();
  // What is being drawn, in one line.
  std::string status() const;

  Scene scene;
  Orbit orbit;
  Style style;
  Renderer renderer;
  uint64_t budget;
};

// Each returns false if a limit left part of the scene out.
bool show_window(const Options &options, Scene &&scene);
bool take_screenshot(const Options &options, Scene &&scene);
