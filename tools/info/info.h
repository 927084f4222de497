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
  /* Both are NULL without --style. */
  const char *style_path;
  pnts_style *style;
  bool strict;
  bool json;
  bool has_point;
  uint32_t point;
} settings;

/* A fault fails a path, and a warning fails --strict. The others are only pointed out. */
typedef enum problem_kind { FAULT, WARNING, NOTE, SKIPPED, PROBLEM_KINDS } problem_kind;

typedef struct held_line held_line;

/* What is wrong with one path on the command line. */
typedef struct problems {
  const settings *settings;
  uint64_t counts[PROBLEM_KINDS];
  /* Counts the files of a tileset, so that one file's problems are not taken for shared ones. */
  uint64_t file;
  /* How many files have had a fault, and the last of them. */
  uint64_t refused_files, last_refused;
  held_line *held;
  uint32_t held_count;
} problems;

/* A property across tiles. */
typedef struct property_total {
  char *name;
  char type[24];
  uint64_t tiles;
  bool has_range;
  /* Some tile had too many values to scan, so the range is not known. */
  bool is_unscanned;
  double least, greatest;
} property_total;

enum { MAX_LISTED_PROPERTIES = 256 };

/* One thing that is wrong with the style, across tiles. */
typedef struct finding {
  /* PNTS_WARNING_NONE if the style could not be applied at all. */
  pnts_warning code;
  /* That of the first tile, and how much of it the others share. */
  char *message;
  size_t subject_length;
  char *first_file;
  /* Points are counted only for a failure. */
  uint64_t tiles, points;
} finding;

enum { MAX_FINDINGS = 256 };

typedef struct style_total {
  uint64_t shown;
  finding findings[MAX_FINDINGS];
  uint32_t finding_count;
  bool has_more_findings, may_lack_more_names;
} style_total;

/* What one path on the command line adds up to. */
typedef struct totals {
  problems problems;
  /* The memory limit left part of a tileset unread. */
  bool is_cut_short;
  uint64_t tiles, points;
  /* Points outside their bounding volume. */
  uint64_t outside;
  bool has_bounds;
  double min[3], max[3];
  property_total properties[MAX_LISTED_PROPERTIES];
  uint32_t property_count;
  bool has_more_properties;
  style_total style;
} totals;

/* What a tileset's glTF contents show of their up axis. */
typedef struct up_axis_clues {
  /* One fits its bounding volume only as it was read. */
  bool has_y_up_content;
  /* Those that fit only as z-up, and the first of them. */
  uint64_t z_up_contents;
  char *first_uri;
  char first_message[128];
} up_axis_clues;

/* A file of tiles. */
typedef struct source {
  /* For messages. */
  const char *name;
  /* Where a glTF can be opened again with the files beside it, or NULL. */
  const char *path;
  const pnts_options *options;
} source;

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

/* problems.c */
void add_problem(problems *all, problem_kind kind, const char *path, const char *message);
/* Of many that are alike, the one with the largest size is the example. */
void add_sized_problem(problems *all, problem_kind kind, const char *path, const char *message,
                       double size);
/* Prints at once the first of `count` that are alike. */
void add_shared_problem(problems *all, problem_kind kind, const char *path, const char *message,
                        uint64_t count);
/* Between these two calls problems are held back, to be grouped. */
void hold_problems(problems *all);
void print_held_problems(problems *all);

/* totals.c */
void add_tile(totals *total, const pnts_tile *tile, size_t size, const double *transform);
void print_totals(const totals *total);
void print_totals_as_json(const totals *total);
void free_totals(totals *total);

/* properties.c */
void describe_type(const pnts_property_info *info, char type[24]);
uint64_t values_to_scan(const pnts_tile *tile, size_t size);
bool may_scan(const pnts_tile *tile, const pnts_property_info *info, uint64_t *left);
void print_properties(const pnts_tile *tile, size_t size);
bool print_point(const pnts_tile *tile, uint32_t point, pnts_error *error);

/* style.c */
/* NULL, once the reason has been printed. */
pnts_style *open_style(const char *path);
/* Gives the number of points shown. Without --style, this and report_style do nothing. */
uint32_t add_styled_tile(totals *total, const pnts_tile *tile, const double *transform,
                         const char *name);
/* Prints each of the style's problems once, when all tiles have been added. */
void report_style(totals *total);
void print_shown(uint64_t shown, uint64_t points);
void print_style_as_json(const style_total *total);
void free_style_total(style_total *total);

/* tile.c */
void visit_tiles(const pnts_composite *composite, const source *source, problems *all,
                 visitor *visit, void *context);
void report_tiles(const pnts_composite *composite, const char *path, const settings *settings,
                  totals *total);

/* volumes.c */
void check_volume(up_axis_clues *clues, totals *total, const pnts_tileset *tileset,
                  pnts_content_id content, const pnts_tile *tile, const char *uri);
/* Gives the verdict on the contents that fit only as z-up, once all have been checked. */
void report_up_axis(up_axis_clues *clues, problems *all);

/* tileset.c */
void report_tileset(pnts_tileset *tileset, const char *path, const settings *settings,
                    totals *total);

#endif
