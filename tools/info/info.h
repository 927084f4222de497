/* What the parts of pnts-info share. */
#ifndef PNTS_INFO_H
#define PNTS_INFO_H

#include <inttypes.h>
#include <pnts.h>
#include <stdbool.h>
#include <stdio.h>

/* The command line. */
typedef struct settings {
  pnts_options options;
  pnts_tileset_options tileset_options;
  bool strict;
  bool json;
  bool has_point;
  uint32_t point;
} settings;

/* A property across tiles. */
typedef struct property_total {
  char *name;
  char type[24];
  uint64_t tiles;
  bool has_range;
  double least, greatest;
} property_total;

enum { MAX_LISTED_PROPERTIES = 256 };

/* What one path on the command line adds up to. */
typedef struct totals {
  uint64_t tiles, points, warnings, faults;
  /* Points outside their bounding volume. */
  uint64_t outside;
  bool has_bounds;
  double min[3], max[3];
  property_total properties[MAX_LISTED_PROPERTIES];
  uint32_t property_count;
  bool has_more_properties;
} totals;

/* Something to do with each point cloud of a file, which is `inner` in its composite. */
typedef void visitor(const pnts_tile *tile, const pnts_inner_tile *inner, void *context);

/* print.c */
void print_text(FILE *stream, const char *text);
void print_path(const char *path);
void print_json_string(const char *text);
void print_label(const char *label);
void print_vector(const char *label, const double *xyz);
void print_problem(FILE *stream, const char *path, const char *kind, const char *message);
void print_progress(uint64_t tiles, uint64_t points);
void clear_progress(void);
/* The exit status: `status`, or a failure if anything that was printed has been lost. */
int finish_output(int status);
void *allocate(void *old, size_t size);
char *copy_text(const char *text);

/* totals.c */
void add_tile(totals *total, const pnts_tile *tile, const double *transform);
void add_fault(totals *total, const settings *settings, const char *path, const char *message);
void add_warning(totals *total, const settings *settings, const char *path, const char *message);
void print_totals(const totals *total);
void print_totals_as_json(const totals *total);
void free_totals(totals *total);

/* properties.c */
void describe_type(const pnts_property_info *info, char type[24]);
void print_properties(const pnts_tile *tile);
bool print_point(const pnts_tile *tile, uint32_t point, pnts_error *error);

/* tile.c */
void visit_tiles(const pnts_composite *composite, const char *path, const settings *settings,
                 totals *total, visitor *visit, void *context);
void report_tiles(const pnts_composite *composite, const char *path, const settings *settings,
                  totals *total);

/* tileset.c */
void report_tileset(pnts_tileset *tileset, const char *path, const settings *settings,
                    totals *total);

#endif
