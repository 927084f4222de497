// Places, and the rule for what is Earth-centred.

#include "expect.hpp"

namespace earth {

inline void run() {
  EXPECT(is_close(MUST(pnts::from_geodetic({90, 0, 100})), {0, 6378237, 0}));
  const Vec3 zurich = MUST(pnts::from_geodetic({8.5, 47.4, 400}));
  const pnts_geodetic place = MUST(pnts::to_geodetic(zurich));
  EXPECT(is_close({place.longitude, place.latitude, place.height}, {8.5, 47.4, 400}));
  EXPECT(fails(pnts::from_geodetic({0, 91, 0}), PNTS_ERROR_INVALID_ARGUMENT));
  EXPECT(fails(pnts::to_geodetic({1, 2, 3}), PNTS_ERROR_INVALID_ARGUMENT));

  const pnts_geodetic two[2] = {{0, 0, 0}, {90, 0, 100}};
  double xyz[6];
  pnts_geodetic back[2];
  MUST(pnts::from_geodetic(two, 2, xyz));
  MUST(pnts::to_geodetic(xyz, 2, back));
  EXPECT(is_close({xyz[0], xyz[4], back[1].longitude}, {6378137, 6378237, 90}));

  const double projected[3] = {500000, 6358000, 50};
  EXPECT(pnts::is_earth_centered(zurich) && !pnts::is_earth_centered(projected));

  // On the equator only the tileset's transform can tell.
  EXPECT(!pnts::is_earth_centered({0, 6378237, 0}));
  EXPECT(MUST(pnts::Tileset::open_file("site/tileset.json")).is_earth_centered());
  EXPECT(!MUST(pnts::Tileset::open_file("tileset.json")).is_earth_centered());
}

}  // namespace earth
