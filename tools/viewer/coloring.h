// What points are coloured by, and the values that a tile has for it.
#pragma once

#include <limits>
#include <optional>
#include <vector>

#include "common.h"

// The vertex shader knows these by their numbers.
enum class Palette { rgb, height, ramp, classes, missing };

struct Range {
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();

  // Leaves out the lowest and highest hundredth, so that a stray value does not flatten the rest.
  static Range of_most(const std::vector<double> &values);
  void add(Range other);
  double middle() const { return low <= high ? low / 2 + high / 2 : 0; }
};

struct Coloring {
  std::string name;  // "rgb", "height", or a property's.
  Range range;       // Of all tiles drawn so far, so that colours hold still as the camera moves.
  std::optional<double> base;  // What has been taken from the values on the GPU.
};

// Chooses the palette for points that are not drawn in their vertices' colours. For `ramp` and
// `classes` it fills `values`, one for each point.
Palette read_values(const pnts_tile *tile, const std::string &name, std::vector<double> &values);

// One point's property as JSON, or the reason why it has none.
std::string property_text(const pnts_tile *tile, const char *name, uint32_t point);
