/* A loop for each style that benches/style.rs times, written for that style and its tile alone.
 *
 * Each reads its columns in their own types, works in doubles, and writes what the styled tile
 * gives: the indices, colours and sizes of the points shown. It returns how many those are. */
#include <math.h>
#include <pnts.h>
#include <stdlib.h>

#define PI 3.14159265358979323846

/* The library's reads come as pointers, since it is linked into the benchmark. */
typedef struct input {
  __typeof__(pnts_get_positions) *get_positions;
  __typeof__(pnts_get_normals) *get_normals;
  __typeof__(pnts_get_colors) *get_colors;
  __typeof__(pnts_point_property) *point_property;
  const pnts_tile *tile;
  /* Each has room for three doubles a point. */
  void *columns[3];
  uint8_t *shown;
  double origin[3];
  double transform[16];
  double time;
  uint32_t points;
} input;

#define LOOP(name)                                                                    \
  size_t name(const input *in, uint32_t *restrict indices, uint32_t *restrict colors, \
              float *restrict sizes)
#define EACH_POINT(i) for (size_t i = 0, points = in->points; i < points; i++)

/* Reading */

static pnts_buffer column(const input *in, int slot, pnts_type type) {
  return (pnts_buffer){
      .data = in->columns[slot], .size = in->points * sizeof(double[3]), .type = type};
}

static const void *filled(const pnts_buffer *buffer, pnts_status status) {
  if (status != PNTS_OK) abort();
  return buffer->data;
}

static const float *positions(const input *in, int slot) {
  pnts_buffer out = column(in, slot, PNTS_TYPE_F32);
  return filled(&out, in->get_positions(in->tile, 0, in->points, NULL, &out, NULL));
}

static const float *normals(const input *in, int slot) {
  pnts_buffer out = column(in, slot, PNTS_TYPE_F32);
  return filled(&out, in->get_normals(in->tile, 0, in->points, NULL, &out, NULL));
}

static const uint32_t *own_colors(const input *in, int slot) {
  pnts_buffer out = column(in, slot, PNTS_TYPE_U8);
  return filled(&out, in->get_colors(in->tile, 0, in->points, &out, NULL));
}

static const void *vectors(const input *in, int slot, const char *name, pnts_type type,
                           uint32_t components) {
  pnts_buffer out = column(in, slot, type);
  out.components = components;
  return filled(&out, in->point_property(in->tile, name, 0, in->points, &out, NULL));
}

static const void *property(const input *in, int slot, const char *name, pnts_type type) {
  return vectors(in, slot, name, type, 1);
}

/* One coordinate of POSITION_ABSOLUTE, as a function of the stored position. */
typedef struct axis {
  double x, y, z, offset;
} axis;

static axis absolute(const input *in, int row) {
  const double *m = in->transform + row, *o = in->origin;
  return (axis){m[0], m[4], m[8], m[0] * o[0] + m[4] * o[1] + m[8] * o[2] + m[12]};
}

static inline double along(axis a, const float *p) {
  return a.x * p[0] + a.y * p[1] + a.z * p[2] + a.offset;
}

/* Colours. A packed one has red in its low byte. */

#define RGB(hex) (0xff000000u | (hex) >> 16 | ((hex)&0xff00) | ((hex)&0xff) << 16)

static inline double least(double a, double b) { return a < b ? a : b; }
static inline double greatest(double a, double b) { return a > b ? a : b; }
static inline double clamp(double x, double low, double high) {
  return least(greatest(x, low), high);
}

/* From 0 to 255. */
static inline double channel(uint32_t color, int index) {
  return (int32_t)(color >> 8 * index & 255);
}

/* Rounds a channel that is from 0 to 255. */
static inline uint32_t byte(double x) { return (uint32_t)(int32_t)(x + 0.5); }

static inline uint32_t pack(double r, double g, double b, double a) {
  return byte(r) | byte(g) << 8 | byte(b) << 16 | byte(a) << 24;
}

static inline double between(uint32_t from, uint32_t to, int index, double t) {
  return channel(from, index) + (channel(to, index) - channel(from, index)) * t;
}

/* For opaque colours, and `t` from 0 to 1. */
static inline uint32_t mix(uint32_t from, uint32_t to, double t) {
  return pack(between(from, to, 0, t), between(from, to, 1, t), between(from, to, 2, t), 255);
}

static inline uint32_t with_alpha(uint32_t color, double alpha) {
  return (color & 0xffffff) | byte(alpha * 255) << 24;
}

/* Writing */

static void fill(float *sizes, size_t count, float size) {
  for (size_t i = 0; i < count; i++) sizes[i] = size;
}

/* Moves the points shown to the front. This is a pass of its own, so that the first vectorises. */
static inline size_t compact(const input *in, uint32_t *restrict indices, uint32_t *restrict colors,
                             float *restrict sizes) {
  const uint8_t *shown = in->shown;
  size_t count = 0;
  EACH_POINT(i) {
    indices[count] = i;
    if (colors) colors[count] = colors[i];
    if (sizes) sizes[count] = sizes[i];
    count += shown[i];
  }
  return count;
}

/* The three styles of `bench` */

LOOP(classes) {
  const uint8_t *class = property(in, 0, "Classification", PNTS_TYPE_U8);
  uint32_t table[256];
  for (int i = 0; i < 256; i++) table[i] = RGB(0xffffff);
  table[1] = RGB(0xb0b0b0);
  table[2] = RGB(0xa07040);
  table[3] = RGB(0x90d070);
  table[4] = RGB(0x40a040);
  table[5] = RGB(0x206020);
  table[6] = RGB(0xd05030);
  table[9] = RGB(0x3070d0);
  EACH_POINT(i) colors[i] = table[class[i]];
  return in->points;
}

LOOP(filter) {
  const float *p = positions(in, 0);
  const uint8_t *class = property(in, 1, "Classification", PNTS_TYPE_U8);
  uint8_t *restrict shown = in->shown;
  EACH_POINT(i) shown[i] = (p[3 * i + 2] > -35.123) & (p[3 * i] < 150.37) & (class[i] != 2);
  return compact(in, indices, NULL, NULL);
}

LOOP(ramp) {
  const uint16_t *intensity = property(in, 0, "Intensity", PNTS_TYPE_U16);
  EACH_POINT(i) {
    int above = intensity[i] < 10 ? 0 : intensity[i] > 200 ? 190 : intensity[i] - 10;
    colors[i] = mix(RGB(0x102060), RGB(0xffe040), above * (1 / 190.0));
  }
  return in->points;
}

/* Those of `styles` */

LOOP(distance_fade) {
  const float *p = positions(in, 0);
  const uint32_t *own = own_colors(in, 1);
  const double x0 = in->origin[0] - 1120, y0 = in->origin[1] - 250;
  uint8_t *restrict shown = in->shown;
  EACH_POINT(i) {
    double x = p[3 * i] + x0, y = p[3 * i + 1] + y0, d = sqrt(x * x + y * y);
    shown[i] = d < 180.3;
    colors[i] = with_alpha(own[i], clamp(1.2 - d * (1 / 200.0), 0.1, 1));
    sizes[i] = clamp(300 / (d + 25), 1, 8);
  }
  return compact(in, indices, colors, sizes);
}

LOOP(filter_box_class) {
  const float *p = positions(in, 0);
  const uint8_t *class = property(in, 1, "Classification", PNTS_TYPE_U8);
  uint8_t *restrict shown = in->shown;
  EACH_POINT(i) {
    double x = p[3 * i], y = p[3 * i + 1];
    shown[i] = (x > -150.37) & (x < 200.37) & (fabs(y) < 120.37) & (class[i] != 2);
  }
  return compact(in, indices, NULL, NULL);
}

LOOP(filter_gps_time) {
  const double *time = property(in, 0, "GpsTime", PNTS_TYPE_F64);
  const uint16_t *intensity = property(in, 1, "Intensity", PNTS_TYPE_U16);
  uint8_t *restrict shown = in->shown;
  EACH_POINT(i) {
    double age = time[i] - 245379, t = age * (1 / 4.5);
    shown[i] = (age > 0.25) & (intensity[i] > 20);
    colors[i] =
        pack(clamp(255 * t, 0, 255), clamp(165 * t, 0, 255), clamp(255 - 255 * t, 0, 255), 255);
  }
  return compact(in, indices, colors, NULL);
}

LOOP(height_above_plane) {
  const float *p = positions(in, 0);
  const double *o = in->origin;
  axis up = {0.190226, -0.741529, 0.643343, 0};
  up.offset = (o[0] - 1215012.88) * up.x + (o[1] + 4736313.05) * up.y + (o[2] - 4081605.22) * up.z;
  EACH_POINT(i) {
    colors[i] = mix(RGB(0x000080), RGB(0xffd700), clamp(along(up, p + 3 * i) * 0.1 + 0.5, 0, 1));
  }
  return in->points;
}

LOOP(height_hsl) {
  const float *p = positions(in, 0);
  const double z0 = in->origin[2] - 2;
  /* With this saturation and lightness, a channel runs from 0.05 to 0.95. */
  const double low = 0.05 * 255, range = 0.9 * 255;
  EACH_POINT(i) {
    double sector = (1 - clamp((p[3 * i + 2] + z0) * (1 / 40.0), 0, 1)) * (0.7 * 6);
    colors[i] = pack(low + range * clamp(fabs(sector - 3) - 1, 0, 1),
                     low + range * clamp(2 - fabs(sector - 2), 0, 1),
                     low + range * clamp(2 - fabs(sector - 4), 0, 1), 255);
  }
  fill(sizes, in->points, 2);
  return in->points;
}

LOOP(height_transformed) {
  const float *p = positions(in, 0);
  const axis east = absolute(in, 0), up = absolute(in, 2);
  uint8_t *restrict shown = in->shown;
  EACH_POINT(i) {
    double x = along(east, p + 3 * i), z = along(up, p + 3 * i);
    shown[i] = z < 267.3123;
    colors[i] = mix(RGB(0x008080), RGB(0xf5deb3), clamp((z - 244) / 32, 0, 1));
    sizes[i] = 1 + fabs(x + 440) * (1 / 20.0);
  }
  return compact(in, indices, colors, sizes);
}

LOOP(intensity_grey) {
  const uint16_t *intensity = property(in, 0, "Intensity", PNTS_TYPE_U16);
  EACH_POINT(i) colors[i] = (intensity[i] < 255 ? intensity[i] : 255) * 0x010101u | 0xff000000u;
  fill(sizes, in->points, 2);
  return in->points;
}

LOOP(las_classes) {
  const uint8_t *class = property(in, 0, "Classification", PNTS_TYPE_U8);
  uint32_t table[256];
  for (int i = 0; i < 256; i++) table[i] = RGB(0xcccccc);
  table[2] = RGB(0xa0784b);
  table[3] = RGB(0xb5d98a);
  table[4] = RGB(0x6fb254);
  table[5] = RGB(0x2d7331);
  table[6] = RGB(0xd9593d);
  table[7] = with_alpha(RGB(0xff00ff), 0.25);
  table[9] = RGB(0x3078dc);
  table[17] = RGB(0x708090);
  EACH_POINT(i) colors[i] = table[class[i]];
  fill(sizes, in->points, 3);
  return in->points;
}

LOOP(las_classes_no_fallback) {
  const uint8_t *class = property(in, 0, "Classification", PNTS_TYPE_U8);
  const uint32_t *own = own_colors(in, 1);
  const uint32_t ground = RGB(0x8b4513), trees = with_alpha(RGB(0x228b22), 0.8);
  uint8_t *restrict shown = in->shown;
  EACH_POINT(i) {
    uint32_t c = class[i], color = own[i];
    shown[i] = c != 1;
    colors[i] = c == 2 ? ground : c == 5 ? trees : color;
    sizes[i] = c == 6 ? 4 : c == 2 ? 2.5f : 1;
  }
  return compact(in, indices, colors, sizes);
}

LOOP(las_highlight) {
  const uint8_t *class = property(in, 0, "Classification", PNTS_TYPE_U8);
  const uint32_t *own = own_colors(in, 1);
  uint8_t *restrict shown = in->shown;
  EACH_POINT(i) {
    uint32_t c = class[i], color = own[i];
    double r = channel(color, 0), g = channel(color, 1), b = channel(color, 2);
    uint32_t building = pack(r, g * (0x80 / 255.0), b * (0x60 / 255.0), 255);
    uint32_t plant = mix(color, RGB(0x00ff00), 0.35);
    uint32_t is_building = -(c == 6), is_plant = -(c - 3 <= 2);
    shown[i] = (c != 7) & (c != 18) & ((c != 9) | (b > 0.3 * 255));
    colors[i] = (building & is_building) | (plant & is_plant) | (color & ~(is_building | is_plant));
  }
  return compact(in, indices, colors, NULL);
}

LOOP(normal_shading) {
  const float *n = normals(in, 0);
  const uint32_t *own = own_colors(in, 1);
  const axis sun = {1 / sqrt(6), 1 / sqrt(6), 2 / sqrt(6), 0};
  EACH_POINT(i) {
    double light = 0.3 + 0.7 * greatest(along(sun, n + 3 * i), 0);
    colors[i] = pack(channel(own[i], 0) * light, channel(own[i], 1) * light,
                     channel(own[i], 2) * light, 255);
    sizes[i] = fabs(n[3 * i + 2]) < 0.7123 ? 3 : 1;
  }
  return in->points;
}

LOOP(quantized_distance) {
  const float *p = positions(in, 0);
  const double *o = in->origin, x0 = o[0] - 1215015, y0 = o[1] + 4736312, z0 = o[2] - 4081607;
  EACH_POINT(i) {
    double x = p[3 * i] + x0, y = p[3 * i + 1] + y0, z = p[3 * i + 2] + z0;
    double d = sqrt(x * x + y * y + z * z);
    colors[i] = mix(RGB(0xffffff), RGB(0xdc143c), least(d / 8, 1));
    sizes[i] = greatest(6 - d, 1);
  }
  return in->points;
}

LOOP(time_pulse) {
  const float *p = positions(in, 0);
  const uint32_t *own = own_colors(in, 1);
  const double seconds = in->time / 1000, phase = seconds * 2 * PI;
  EACH_POINT(i) {
    colors[i] = mix(own[i], RGB(0x00ffff), 0.5 + 0.5 * sin(phase + p[3 * i + 1] * (1 / 30.0)));
  }
  fill(sizes, in->points, 2 + fabs(cos(seconds)));
  return in->points;
}

LOOP(time_sweep) {
  const float *p = positions(in, 0);
  const uint32_t *own = own_colors(in, 1);
  const axis north = absolute(in, 1);
  const double front = -1700 + fmod(in->time, 10000) * 0.34;
  size_t count = 0;
  EACH_POINT(i) {
    indices[count] = i;
    colors[count] = with_alpha(own[i], 0.6);
    count += along(north, p + 3 * i) < front;
  }
  return count;
}

LOOP(unicode_name) {
  const float *temperature = property(in, 0, "temperature ℃", PNTS_TYPE_F32);
  const float *second = vectors(in, 1, "secondaryColor", PNTS_TYPE_F32, 3);
  const uint16_t *id = property(in, 2, "id", PNTS_TYPE_U16);
  uint8_t *restrict shown = in->shown;
  EACH_POINT(i) {
    double t = temperature[i];
    const float *c = second + 3 * i;
    uint32_t hot =
        pack(clamp(c[0], 0, 1) * 255, clamp(c[1], 0, 1) * 255, clamp(c[2], 0, 1) * 255, 255);
    uint32_t cold = byte(clamp(t, 0, 1) * 255) * 0x01010101u, is_hot = -(t > 0.5123);
    shown[i] = (id[i] % 4 != 0) | (id[i] >= 900);
    colors[i] = (hot & is_hot) | (cold & ~is_hot);
    sizes[i] = 1 + t * 8;
  }
  return compact(in, indices, colors, sizes);
}
