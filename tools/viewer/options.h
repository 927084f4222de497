// The command line.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

extern const char *const usage;

struct Options {
  std::string location;
  std::string screenshot;
  std::string style;
  std::string color = "rgb";
  std::string up = "auto";
  int width = 1280;
  int height = 720;
  double heading = 20;  // Degrees.
  double pitch = 35;
  double zoom = 1;
  double max_error = 0;  // 0 leaves the detail to the stream.
  double point_size = 1;
  double patience = 30;  // Seconds.
  uint64_t budget = 5000000;
  uint64_t max_memory = 0;
  std::optional<std::array<double, 2>> pick;
  bool orthographic = false;
  bool eye_dome = true;
  bool allow_outside_files = false;
  bool z_up = false;
  bool srgb = false;
  bool help = false;
};

// Throws std::invalid_argument.
Options parse_options(int argc, char **argv);
