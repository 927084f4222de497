// glTF, through the calls that serve a .pnts.

#include "expect.hpp"

namespace gltf {

inline void tiles() {
  const auto tile = MUST(pnts::Tile::open_file("sub folder/split.gltf"));
  EXPECT(MUST(tile.positions<double>()).at(2) == Vec3{2, 4, 6});
  EXPECT(MUST(tile.colors()).at(0) == Rgba{188, 0, 255, 255});
  EXPECT(MUST(tile.info()).flags == PNTS_INFO_GLTF);
  EXPECT(fails(tile.view(PNTS_ATTRIBUTE_COLOR), PNTS_ERROR_CONVERSION));
  EXPECT(MUST(tile.batch_property_strings("kind")).at(1) == "Ground");
  EXPECT(MUST(tile.point_property<int>("kind")) == std::vector<int>{6, 2, 6});
  EXPECT(std::isnan(MUST(tile.point_property("level")).at(1)));

  pnts_options options{};
  options.flags = PNTS_OPEN_GLTF_Z_UP | PNTS_OPEN_GLTF_SRGB;
  const auto overridden = MUST(pnts::Tile::open_file("line.glb", options));
  EXPECT(MUST(overridden.positions<double>()).at(2) == Vec3{2, 6, -4});
  EXPECT(MUST(overridden.colors()).at(0) == Rgba{128, 0, 255, 255});
}

inline void tilesets() {
  pnts_tileset_options options{};
  options.flags = PNTS_TILESET_GLTF_Z_UP;
  auto tileset = MUST(pnts::Tileset::open_file("z-up.json", options));
  const pnts_content_id id = tileset.next_content(0);
  const auto bytes = MUST(tileset.read(id));
  EXPECT(MUST(tileset.supply(id, bytes.data(), bytes.size())) == PNTS_CONTENT_POINT_CLOUD);
  const auto tile = MUST(pnts::Tile::open(bytes.data(), bytes.size()));
  EXPECT(MUST(tile.positions<double>(MUST(tileset.content(id)).transform)).at(2) == Vec3{2, 6, -4});
}

inline void run() {
  tiles();
  tilesets();
}

}  // namespace gltf
