// What the window and the screenshot share. It needs a current OpenGL context.
#pragma once

#include "renderer.h"

struct Viewer {
  // The style is null unless the options name one.
  Viewer(const Options &options, Style style);

  // Returns false once it is known that the location cannot be read, and why has been printed.
  bool update();
  void draw(GLuint framebuffer);
  // Prints the point at a pixel, and gives its place in the viewer's frame.
  std::optional<Vector> pick(double x, double y) const;
  void next_coloring();
  // What is being drawn, in one line.
  std::string status() const;

  const Options &options;
  Scene scene;
  Orbit orbit;
  Look look;
  Renderer renderer;
};

// Each returns false if a limit or a server left the scene, or part of it, out.
bool show_window(const Options &options);
bool take_screenshot(const Options &options);
