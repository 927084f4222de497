#include "coloring.h"

#include <algorithm>
#include <cctype>
#include <functional>

namespace {

bool names_classes(std::string name) {
  for (char &letter : name) letter = char(std::tolower(static_cast<unsigned char>(letter)));
  return name.find("class") != std::string::npos;
}

}  // namespace

Range Range::of_most(const std::vector<double> &values) {
  std::vector<double> sample;
  for (size_t i = 0; i < values.size(); i += values.size() / 500 + 1) {
    if (std::isfinite(values[i])) sample.push_back(values[i]);
  }
  if (sample.empty()) return {};
  std::sort(sample.begin(), sample.end());
  return {sample[sample.size() / 100], sample[sample.size() - 1 - sample.size() / 100]};
}

void Range::add(Range other) {
  low = std::min(low, other.low);
  high = std::max(high, other.high);
}

Palette read_values(const pnts_tile *tile, const std::string &name, std::vector<double> &values) {
  if (name == "rgb" || name == "height") return Palette::height;
  pnts_property_info info;
  if (pnts_batch_property_info(tile, name.c_str(), &info, nullptr) != PNTS_OK)
    return Palette::missing;

  const uint32_t count = pnts_point_count(tile);
  if (info.components == 0) {
    // Each distinct text gets a colour, past the classes of LAS.
    for (uint32_t i = 0; i < count; i++) {
      const size_t hash = std::hash<std::string>()(property_text(tile, name.c_str(), i));
      values.push_back(double(32 + hash % 997));
    }
    return Palette::classes;
  }
  values.resize(size_t(count) * info.components);
  pnts_buffer out{};
  out.data = values.data();
  out.size = values.size() * sizeof(double);
  out.components = info.components;
  pnts_error error;
  if (pnts_point_property(tile, name.c_str(), 0, count, &out, &error) != PNTS_OK) {
    complain(error.message);
    return Palette::missing;
  }
  // Of a vector, only the first component.
  for (size_t i = 0; i < count; i++) values[i] = values[i * info.components];
  values.resize(count);
  if (info.kind == PNTS_KIND_STRING) {
    // An enum's numbers have no order, and need not be those of LAS.
    for (double &value : values) value = 32 + std::fmod(std::abs(value), 997);
    return Palette::classes;
  }
  return names_classes(name) ? Palette::classes : Palette::ramp;
}

std::string property_text(const pnts_tile *tile, const char *name, uint32_t point) {
  size_t length = 0;
  pnts_error error;
  if (pnts_point_property_json(tile, name, point, nullptr, 0, &length, &error) != PNTS_OK) {
    return std::string("(") + error.message + ")";
  }
  std::string text(length, '\0');
  call(pnts_point_property_json, tile, name, point, text.data(), length + 1, &length);
  return text;
}
