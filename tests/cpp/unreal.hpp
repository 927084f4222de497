// The engine-free part of the Unreal plugin.

#include "PntsPoints.h"
#include "expect.hpp"

namespace unreal {

struct Cloud {
  std::vector<Vec3> positions;
  std::vector<Rgba> colors;

  pnts::Result<Vec3> load(const char *path, std::optional<bool> earth_centered = {},
                          PntsPoints::FOverrides overrides = {}) {
    const std::string bytes = slurp(path);
    const auto allocate = [&](std::int32_t count) {
      positions.assign(static_cast<std::size_t>(count), {});
      colors.assign(positions.size(), {});
      return PntsPoints::FArrays{positions.data(), colors.data()};
    };
    return PntsPoints::Load(bytes.data(), bytes.size(), earth_centered, allocate, overrides);
  }
};

inline void earth_centered_tiles() {
  Cloud cloud;
  // The second point is 1 m east, 2 m north and 3 m up from the middle. There is no RTC_CENTER.
  EXPECT(MUST(cloud.load("equator.pnts")) == Vec3{6378140, 0, 0});
  EXPECT(is_close(cloud.positions.at(1), {100, -200, 300}));
  EXPECT(cloud.colors.at(1) == Rgba{255, 255, 255, 255});
  MUST(cloud.load("equator.pnts", false));
  EXPECT(is_close(cloud.positions.at(1), {300, -100, 200}));

  // The sample's tower stands upright, with half a metre between its rows of points.
  MUST(cloud.load("sample.pnts"));
  const Vec3 foot = cloud.positions.at(1600);
  EXPECT(is_close(cloud.positions.at(1695), {foot[0], foot[1], foot[2] + 950}, 0.01));
  EXPECT(cloud.colors.at(1600) == Rgba{60, 80, 190, 255});
}

inline void local_tiles() {
  Cloud cloud;
  EXPECT(MUST(cloud.load("projected.pnts")) == Vec3{500001, 4000002, 53});
  EXPECT(is_close(cloud.positions.at(2), {100, -200, 300}));
  MUST(cloud.load("northern.pnts"));
  EXPECT(is_close(cloud.positions.at(2), {100, -200, 300}));
  EXPECT(MUST(cloud.load("table.pnts")) == Vec3{11.5, 23, 34.5});
  EXPECT(cloud.colors.at(0) == Rgba{3, 2, 1, 4});
  MUST(cloud.load("kd-tree.pnts"));
  EXPECT(cloud.positions.size() == 300);
  MUST(cloud.load("empty.pnts"));
  EXPECT(cloud.positions.empty());
}

inline void gltf_tiles() {
  Cloud cloud;
  EXPECT(MUST(cloud.load("line.glb")) == Vec3{1, 2, 3});
  EXPECT(cloud.colors.at(0) == Rgba{255, 0, 188, 255});
  EXPECT(MUST(cloud.load("line.glb", {}, {true, false})) == Vec3{1, 3, -2});
  EXPECT(is_close(cloud.positions.at(2), {100, -300, -200}) && cloud.colors.at(0)[2] == 188);
  EXPECT(MUST(cloud.load("line.glb", {}, {false, true})) == Vec3{1, 2, 3});
  EXPECT(cloud.colors.at(0) == Rgba{255, 0, 128, 255});
}

inline void faults() {
  Cloud cloud;
  EXPECT(fails(cloud.load("line.pnts", true), PNTS_ERROR_INVALID_ARGUMENT, "no place on Earth"));
  EXPECT(fails(cloud.load("tileset.json"), PNTS_ERROR_UNSUPPORTED) && cloud.positions.empty());
}

inline void run() {
  earth_centered_tiles();
  local_tiles();
  gltf_tiles();
  faults();
}

}  // namespace unreal
