#include "orbit.h"

#include <algorithm>

namespace {
constexpr double vertical_fov = 40 * pi / 180;
const double tan_half_fov = std::tan(vertical_fov / 2);
}  // namespace

Vector Orbit::forward() const {
  return {std::sin(heading) * std::cos(pitch), std::cos(heading) * std::cos(pitch),
          -std::sin(pitch)};
}

Vector Orbit::right() const { return {std::cos(heading), -std::sin(heading), 0}; }

Vector Orbit::up() const {
  return {std::sin(heading) * std::sin(pitch), std::cos(heading) * std::sin(pitch),
          std::cos(pitch)};
}

// Without perspective the eye stays outside the scene, so that zooming cuts nothing away.
Vector Orbit::eye() const {
  return target - forward() * (orthographic ? length(target) + 2 * radius : distance);
}

double Orbit::near_distance() const { return orthographic ? 0 : distance / 100; }

double Orbit::far_distance() const { return length(eye()) + 2 * radius + near_distance(); }

double Orbit::pixels_per_unit() const {
  return height / (2 * tan_half_fov * (orthographic ? distance : 1));
}

void Orbit::fit(const Box &box) {
  target = (box.min + box.max) * 0.5;
  distance = 0;
  for (int corner = 0; corner < 8; corner++) {
    auto along = [&](size_t axis) { return (corner >> axis & 1 ? box.max : box.min)[axis]; };
    const Vector point = Vector{along(0), along(1), along(2)} - target;
    double across = std::abs(dot(point, right())) * height / width;
    double needed = 1.04 * std::max(across, std::abs(dot(point, up()))) / tan_half_fov;
    distance = std::max(distance, needed - (orthographic ? 0 : dot(point, forward())));
  }
  double reach = length(box.max - target);
  if (reach == 0) reach = 1;
  distance = std::max(distance, 1.05 * reach);
  radius = length(target) + reach;
}

void Orbit::turn(double x_pixels, double y_pixels) {
  heading += pi * x_pixels / height;
  pitch = std::clamp(pitch + pi * y_pixels / height, -pi / 2, pi / 2);
}

void Orbit::pan(double x_pixels, double y_pixels) {
  target = target + (up() * y_pixels - right() * x_pixels) * (2 * tan_half_fov * distance / height);
}

void Orbit::zoom(double factor) {
  distance = std::clamp(distance / factor, radius * 1e-7, radius * 1e4);
}

pnts_camera Orbit::camera() const {
  pnts_camera camera{};
  std::copy_n(eye().data(), 3, camera.position);
  std::copy_n(forward().data(), 3, camera.direction);
  std::copy_n(up().data(), 3, camera.up);
  if (orthographic) camera.orthographic_height = height / pixels_per_unit();
  else camera.vertical_fov = vertical_fov;
  camera.near_distance = near_distance();
  camera.viewport_width = uint32_t(width);
  camera.viewport_height = uint32_t(height);
  return camera;
}

pnts_ray Orbit::ray(double x, double y, double reach) const {
  const double pixel = 1 / pixels_per_unit();
  const Vector aside = (right() * (x - width / 2.0) + up() * (height / 2.0 - y)) * pixel;
  pnts_ray ray{};
  std::copy_n((orthographic ? eye() + aside : eye()).data(), 3, ray.origin);
  std::copy_n((orthographic ? forward() : forward() + aside).data(), 3, ray.direction);
  if (orthographic) ray.radius = reach * pixel;
  else ray.angle = std::atan(reach * pixel);
  return ray;
}
