// What every part of the viewer uses: OpenGL, vectors, and pnts's errors as exceptions.
#pragma once

#define GL_GLEXT_PROTOTYPES
#include <GL/glcorearb.h>
#include <pnts.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <memory>
#include <stdexcept>
#include <string>

#include "output.h"

constexpr double pi = 3.14159265358979323846;

using Vector = std::array<double, 3>;

inline Vector vector_at(const double *xyz) { return {xyz[0], xyz[1], xyz[2]}; }
inline Vector operator+(Vector a, Vector b) { return {a[0] + b[0], a[1] + b[1], a[2] + b[2]}; }
inline Vector operator*(Vector a, double k) { return {a[0] * k, a[1] * k, a[2] * k}; }
inline Vector operator-(Vector a, Vector b) { return a + b * -1; }
inline double dot(Vector a, Vector b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
inline double length(Vector a) { return std::sqrt(dot(a, a)); }

// Empty until it is given corners.
struct Box {
  Vector min{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  Vector max{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};

  bool is_empty() const { return min[0] > max[0]; }
  Box moved(Vector by) const { return {min + by, max + by}; }
  void include(const Box &other) {
    for (size_t axis = 0; axis < 3; axis++) {
      min[axis] = std::min(min[axis], other.min[axis]);
      max[axis] = std::max(max[axis], other.max[axis]);
    }
  }
};

// Makes a pnts call, to which it adds the last argument, and throws its error.
template <typename Function, typename... Arguments>
void call(Function function, Arguments... arguments) {
  pnts_error error;
  if (function(arguments..., &error) != PNTS_OK) throw std::runtime_error(error.message);
}

template <typename T>
using Handle = std::unique_ptr<T, void (*)(T *)>;

// Makes a call that opens a handle, which `close` will free.
template <typename T, typename Function, typename... Arguments>
Handle<T> open_handle(void (*close)(T *), Function function, Arguments... arguments) {
  T *handle = nullptr;
  call(function, arguments..., &handle);
  return {handle, close};
}
