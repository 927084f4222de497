/* Longitude, latitude and height from C, and the rule for what is Earth-centred. */
#include <math.h>

#include "check.h"

/* The semi-axes of WGS 84. */
static const double equator = 6378137, pole = 6356752.314245;

static int is_at(const double xyz[3], double x, double y, double z) {
  return fabs(xyz[0] - x) < 1e-3 && fabs(xyz[1] - y) < 1e-3 && fabs(xyz[2] - z) < 1e-3;
}

static void test_known_places(void) {
  double xyz[3];
  CHECK(sizeof(pnts_geodetic) == 24);
  OK(pnts_from_geodetic(&(pnts_geodetic){0, 0, 10}, 1, xyz, &error));
  CHECK(is_at(xyz, equator + 10, 0, 0));
  OK(pnts_from_geodetic(&(pnts_geodetic){-90, 0, 0}, 1, xyz, &error));
  CHECK(is_at(xyz, 0, -equator, 0));
  OK(pnts_from_geodetic(&(pnts_geodetic){123, -90, 5}, 1, xyz, &error));
  CHECK(is_at(xyz, 0, 0, -pole - 5));
  /* At 45 degrees the normal's length to the axis is this. */
  double normal = equator * equator / sqrt((equator * equator + pole * pole) / 2);
  OK(pnts_from_geodetic(&(pnts_geodetic){45, 45, 0}, 1, xyz, &error));
  CHECK(is_at(xyz, normal / 2, normal / 2, normal * pow(pole / equator, 2) * sqrt(0.5)));
}

static void test_round_trips(void) {
  enum { COUNT = 45 };
  pnts_geodetic places[COUNT], back[COUNT];
  double xyz[3 * COUNT];
  for (int i = 0; i < COUNT; i++) places[i] = (pnts_geodetic){i % 5 * 85 - 170, 4 * i - 89, 99 * i};
  OK(pnts_from_geodetic(places, COUNT, xyz, &error));
  OK(pnts_to_geodetic(xyz, COUNT, back, &error));
  for (int i = 0; i < COUNT; i++) {
    CHECK(fabs(back[i].longitude - places[i].longitude) < 1e-9);
    CHECK(fabs(back[i].latitude - places[i].latitude) < 1e-9);
    CHECK(fabs(back[i].height - places[i].height) < 1e-4);
  }
}

static void test_points(void) {
  double paris[3];
  OK(pnts_from_geodetic(&(pnts_geodetic){2.35, 48.86, 80}, 1, paris, &error));
  CHECK(pnts_is_earth_centered(paris) == 1);
  CHECK(pnts_is_earth_centered((double[]){equator, 0, 0}) == 1);
  CHECK(pnts_is_earth_centered((double[]){10, 20, 30}) == 0);
  CHECK(pnts_is_earth_centered((double[]){0, 0, pole + 30e3}) == 0);
  /* An easting and a northing that are one Earth's radius from the origin by chance. */
  CHECK(pnts_is_earth_centered((double[]){500e3, 6358.5e3, 40}) == 0);
  CHECK(pnts_is_earth_centered((double[]){NAN, 0, pole}) == 0);
}

static uint32_t is_earth_centered(const char *root_keys) {
  char json[512];
  pnts_tileset *tileset;
  snprintf(json, sizeof json,
           "{\"asset\":{\"version\":\"1.0\"},\"geometricError\":1,"
           "\"root\":{\"geometricError\":0,\"refine\":\"ADD\",%s}}",
           root_keys);
  OK(pnts_tileset_open(json, strlen(json), "", NULL, &tileset, &error));
  uint32_t verdict = pnts_tileset_is_earth_centered(tileset);
  pnts_tileset_close(tileset);
  return verdict;
}

#define BALL "\"boundingVolume\":{\"sphere\":[0,0,0,5]}"

/* All but the first are on the equator at 90 degrees east, where a point alone proves nothing. */
static void test_tilesets(void) {
  CHECK(is_earth_centered(BALL) == 0);
  CHECK(is_earth_centered(BALL ",\"transform\":[1,0,0,0,0,1,0,0,0,0,1,0,0,6378137,0,1]") == 0);
  CHECK(is_earth_centered(BALL ",\"transform\":[-1,0,0,0,0,0,1,0,0,1,0,0,0,6378137,0,1]") == 1);
  CHECK(is_earth_centered("\"boundingVolume\":{\"region\":[1.5707,0,1.5709,0.0001,0,9]}") == 1);
}

static void test_bad_arguments(void) {
  pnts_geodetic place = {0, 0, 0};
  double xyz[3] = {equator, 0, 0};
  INVALID(pnts_from_geodetic(NULL, 1, xyz, &error), "place");
  INVALID(pnts_from_geodetic(&place, 1, NULL, &error), "xyz");
  INVALID(pnts_from_geodetic(&(pnts_geodetic){0, 90.5, 0}, 1, xyz, &error), "latitude");
  INVALID(pnts_from_geodetic(&(pnts_geodetic){NAN, 0, 0}, 1, xyz, &error), "");
  INVALID(pnts_from_geodetic(&(pnts_geodetic){0, 0, INFINITY}, 1, xyz, &error), "");
  INVALID(pnts_to_geodetic(NULL, 1, &place, &error), "xyz");
  INVALID(pnts_to_geodetic(xyz, 1, NULL, &error), "place");
  INVALID(pnts_to_geodetic((double[]){1, 2, 3}, 1, &place, &error), "");
  INVALID(pnts_to_geodetic((double[]){equator, NAN, 0}, 1, &place, &error), "");
  INVALID(pnts_from_geodetic(&place, SIZE_MAX, xyz, &error), "length");
  INVALID(pnts_to_geodetic(xyz, SIZE_MAX, &place, &error), "length");
  OK(pnts_from_geodetic(NULL, 0, NULL, &error));
  OK(pnts_to_geodetic(NULL, 0, NULL, &error));
  CHECK(pnts_to_geodetic(NULL, 1, NULL, NULL) == PNTS_ERROR_INVALID_ARGUMENT);
  CHECK(pnts_is_earth_centered(NULL) == 0 && pnts_tileset_is_earth_centered(NULL) == 0);
}

int main(void) {
  test_known_places();
  test_round_trips();
  test_points();
  test_tilesets();
  test_bad_arguments();
  return 0;
}
