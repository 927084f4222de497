/* Stands for a GPU: it keeps vertex buffers, and draws each point as a square with a depth test. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "program.h"

enum { WIDTH = 640, HEIGHT = 480, MAX_POINT_SIZE = 8 };

/* The stream's default layout. */
typedef struct vertex {
  float position[3];
  uint8_t color[4];
} vertex;

typedef struct buffer {
  struct buffer *next;
  pnts_mesh_id mesh;
  uint32_t count;
  vertex vertices[];
} buffer;

/* The camera looks north and down. The stream's default axes are east, north and up. */
static const double right[3] = {1, 0, 0}, up[3] = {0, 0.8, 0.6}, forward[3] = {0, 0.6, -0.8};
static const double vertical_fov = 0.8;
static double eye[3];

static buffer *buffers;
static uint8_t colors[HEIGHT][WIDTH][3];
/* One over the depth, so that zero is infinitely far. */
static float nearness[HEIGHT][WIDTH];

static double dot(const double a[3], const double b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* Clears the screen, and returns a camera that sees all of a box. */
pnts_camera gpu_begin_frame(const double min[3], const double max[3]) {
  memset(colors, 0, sizeof colors);
  memset(nearness, 0, sizeof nearness);
  const double size[3] = {max[0] - min[0], max[1] - min[1], max[2] - min[2]};
  double radius = fmax(sqrt(dot(size, size)) / 2, 0.01), distance = radius / sin(vertical_fov / 2);
  pnts_camera camera = {.vertical_fov = vertical_fov,
                        .max_points = 5000000,
                        .viewport_width = WIDTH,
                        .viewport_height = HEIGHT};
  for (int k = 0; k < 3; k++) {
    camera.position[k] = eye[k] = (min[k] + max[k]) / 2 - distance * forward[k];
    camera.direction[k] = forward[k];
    camera.up[k] = up[k];
  }
  return camera;
}

void gpu_upload(const pnts_mesh *mesh) {
  size_t size = mesh->count * sizeof(vertex);
  buffer *it = must(malloc(sizeof *it + size));
  *it = (buffer){.next = buffers, .mesh = mesh->id, .count = mesh->count};
  memcpy(it->vertices, mesh->vertices, size);
  buffers = it;
}

/* A step only names meshes that the stream has added and not removed. */
static buffer **find(pnts_mesh_id mesh) {
  buffer **link = &buffers;
  while ((*link)->mesh != mesh) link = &(*link)->next;
  return link;
}

void gpu_release(pnts_mesh_id mesh) {
  buffer **link = find(mesh), *it = *link;
  *link = it->next;
  free(it);
}

/* Fills the pixels whose centres are in a square. */
static void splat(double x, double y, double size, float near, const uint8_t *color) {
  if (!(x > -size && x < WIDTH + size && y > -size && y < HEIGHT + size)) return;
  int left = (int)fmax(round(x - size / 2), 0), end = (int)fmin(round(x + size / 2), WIDTH);
  int top = (int)fmax(round(y - size / 2), 0), bottom = (int)fmin(round(y + size / 2), HEIGHT);
  for (int row = top; row < bottom; row++) {
    for (int column = left; column < end; column++) {
      if (near <= nearness[row][column]) continue;
      nearness[row][column] = near;
      memcpy(colors[row][column], color, 3);
    }
  }
}

/* The loop's body is what a vertex shader does. */
void gpu_draw(const pnts_mesh_draw *draw) {
  const buffer *it = *find(draw->mesh);
  const double *m = draw->matrix, focal_length = HEIGHT / (2 * tan(vertical_fov / 2));
  for (const vertex *v = it->vertices; v < it->vertices + it->count; v++) {
    const float *p = v->position;
    double from_eye[3];
    for (int k = 0; k < 3; k++) {
      from_eye[k] = m[k] * p[0] + m[4 + k] * p[1] + m[8 + k] * p[2] + m[12 + k] - eye[k];
    }
    double depth = dot(from_eye, forward), pixels_per_metre = focal_length / depth;
    if (!(depth > 0)) continue;
    /* Points are not evenly spread, so squares must be this much wider to close the gaps. */
    double size = fmin(fmax(2.2 * draw->spacing * pixels_per_metre, 1), MAX_POINT_SIZE);
    splat(WIDTH / 2 + dot(from_eye, right) * pixels_per_metre,
          HEIGHT / 2 - dot(from_eye, up) * pixels_per_metre, size, (float)(1 / depth), v->color);
  }
}

int gpu_save(const char *path) {
  FILE *file = fopen(path, "wb");
  if (!file) return 0;
  fprintf(file, "P6 %d %d 255\n", WIDTH, HEIGHT);
  int is_written = fwrite(colors, sizeof colors, 1, file) == 1;
  return fclose(file) == 0 && is_written;
}

/* Closing a stream leaves its meshes to the host. */
void gpu_stop(void) {
  while (buffers) gpu_release(buffers->mesh);
}
