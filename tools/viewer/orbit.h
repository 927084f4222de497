// A camera that circles a target, in a frame whose z is up.
#pragma once

#include "common.h"

struct Orbit {
  Vector target{};
  double distance = 1;
  double heading = 0;  // Radians, clockwise from +y.
  double pitch = 0;    // Radians, downwards.
  double radius = 1;   // Of a sphere around everything, centred on the frame's origin.
  bool orthographic = false;
  int width = 1;
  int height = 1;

  Vector forward() const;
  Vector right() const;
  Vector up() const;
  Vector eye() const;
  double near_distance() const;
  double far_distance() const;
  // The pixels that a unit of length covers; in perspective, at a depth of 1.
  double pixels_per_unit() const;

  void fit(const Box &box);
  void turn(double x_pixels, double y_pixels);
  void pan(double x_pixels, double y_pixels);
  void zoom(double factor);

  pnts_camera camera() const;
  // Through a pixel, and as wide as `reach` pixels.
  pnts_ray ray(double x, double y, double reach) const;
};
