/* Applies the style of --style to each tile, and adds up what it shows and what goes wrong. */
#include "../common/style.h"

#include <string.h>

#include "../common/redact.h"
#include "info.h"

#ifdef _WIN32
#include <windows.h>
#endif

/* The library lists no more missing names than this for one tile. */
enum { MAX_NAMES_OF_A_TILE = 50 };

static FILE *open_utf8(const char *path) {
#ifdef _WIN32
  int count = MultiByteToWideChar(CP_UTF8, 0, path, -1, NULL, 0);
  wchar_t *wide = allocate(NULL, (size_t)count * sizeof *wide);
  FILE *file = MultiByteToWideChar(CP_UTF8, 0, path, -1, wide, count) ? _wfopen(wide, L"rb") : NULL;
  free(wide);
  return file;
#else
  return fopen(path, "rb");
#endif
}

pnts_style *open_style(const char *path) {
  pnts_style *style = NULL;
  pnts_error error;
  size_t size;
  char *text = read_style_text(open_utf8(path), &size);
  if (text) {
    pnts_style_open(text, size, &style, &error);
  } else {
    snprintf(error.message, sizeof error.message, "cannot read the file: %s", strerror(errno));
  }
  free(text);
  if (!style) print_problem(stderr, path, "error", error.message);
  return style;
}

/* How much of a message is the same in every tile. A failure starts with its output, as in "color
   failed for 2 of 9 points: why". What follows a missing name is the tile's own near match. */
static size_t subject_length(pnts_warning code, const char *message) {
  if (code == PNTS_WARNING_STYLE_FAILED) return strcspn(message, "0123456789");
  /* The key comes first, and that of a define may hold quotes too. */
  const char *lack = strstr(message, "has no property \"");
  if (code != PNTS_WARNING_STYLE_NAME_MISSING || !lack) return strlen(message);
  const char *quote = strchr(lack, '"');
  while (*++quote && *quote != '"') quote += quote[0] == '\\' && quote[1];
  return (size_t)(quote - message);
}

/* The entry for a message, or NULL once the list is full. */
static finding *find(style_total *total, pnts_warning code, const char *message, const char *name) {
  size_t length = subject_length(code, message);
  for (uint32_t i = 0; i < total->finding_count; i++) {
    finding *entry = &total->findings[i];
    if (entry->code == code && entry->subject_length == length &&
        memcmp(entry->message, message, length) == 0)
      return entry;
  }
  if (total->finding_count == MAX_FINDINGS) return NULL;
  finding *entry = &total->findings[total->finding_count++];
  *entry = (finding){code, copy_text(message), length, copy_text(name), 0, 0};
  redact(entry->first_file);
  return entry;
}

static void add_finding(style_total *total, pnts_warning code, const char *message,
                        const char *name) {
  finding *entry = find(total, code, message, name);
  total->has_more_findings |= !entry;
  if (!entry) return;
  entry->tiles++;
  if (code == PNTS_WARNING_STYLE_FAILED)
    entry->points += strtoull(message + entry->subject_length, NULL, 10);
  /* A later tile may have a near match that the first one lacks. */
  if (code == PNTS_WARNING_STYLE_NAME_MISSING && strlen(message) > strlen(entry->message)) {
    free(entry->message);
    entry->message = copy_text(message);
  }
}

uint32_t add_styled_tile(totals *total, const pnts_tile *tile, const double *transform,
                         const char *name) {
  const pnts_style *style = total->problems.settings->style;
  pnts_tile *styled;
  pnts_error error;
  if (!style) return 0;
  if (pnts_style_apply(style, tile, transform, NULL, &styled, &error) != PNTS_OK) {
    add_finding(&total->style, PNTS_WARNING_NONE, error.message, name);
    return 0;
  }
  uint32_t missing = 0;
  for (uint32_t i = 0; i < pnts_warning_count(styled); i++) {
    pnts_warning code = pnts_warning_code(styled, i);
    add_finding(&total->style, code, pnts_warning_message(styled, i), name);
    missing += code == PNTS_WARNING_STYLE_NAME_MISSING;
  }
  total->style.may_lack_more_names |= missing >= MAX_NAMES_OF_A_TILE;
  uint32_t shown = pnts_point_count(styled);
  pnts_close(styled);
  total->style.shown += shown;
  return shown;
}

/* A style can guard against a name that only some tiles have. One that none has is a mistake. */
static problem_kind kind_of(const finding *entry, uint64_t all_tiles) {
  bool may_be_guarded = entry->code == PNTS_WARNING_STYLE_NAME_MISSING && entry->tiles < all_tiles;
  return may_be_guarded ? WARNING : FAULT;
}

static void report_finding(totals *total, const finding *entry) {
  const char *message = entry->message, *why = strstr(message + entry->subject_length, ": ");
  size_t size = strlen(message) + strlen(entry->first_file) + 160;
  char *line = allocate(NULL, size), *end = line;
  if (entry->code == PNTS_WARNING_STYLE_FAILED && why) {
    end += snprintf(line, size, "%.*s%" PRIu64 " of %" PRIu64 " points%s",
                    (int)entry->subject_length, message, entry->points, total->points, why);
  } else {
    end += snprintf(line, size, "%s", message);
  }
  size -= (size_t)(end - line);
  if (total->tiles == 1) {
    snprintf(end, size, " (in %s)", entry->first_file);
  } else {
    snprintf(end, size, " (in %" PRIu64 " of %" PRIu64 " tiles, first in %s)", entry->tiles,
             total->tiles, entry->first_file);
  }
  problems *all = &total->problems;
  add_problem(all, kind_of(entry, total->tiles), all->settings->style_path, line);
  free(line);
}

void report_style(totals *total) {
  const settings *settings = total->problems.settings;
  const style_total *style = &total->style;
  uint64_t faults = total->problems.counts[FAULT];
  if (!settings->style) return;
  for (uint32_t i = 0; i < style->finding_count; i++) report_finding(total, &style->findings[i]);
  if (style->may_lack_more_names) {
    add_problem(&total->problems, WARNING, settings->style_path,
                "more names may be missing than are listed");
  }
  if (style->has_more_findings) {
    add_problem(&total->problems, FAULT, settings->style_path, "it has too many problems to list");
  }
  if (style->shown == 0 && total->points > 0 && total->problems.counts[FAULT] == faults) {
    add_problem(&total->problems, NOTE, settings->style_path, "it hides every point");
  }
}

void print_shown(uint64_t shown, uint64_t points) {
  print_label("shown");
  printf("%" PRIu64 " of %" PRIu64 " points\n", shown, points);
}

void print_style_as_json(const style_total *total) {
  uint64_t missing = 0, failures = 0;
  for (uint32_t i = 0; i < total->finding_count; i++) {
    missing += total->findings[i].code == PNTS_WARNING_STYLE_NAME_MISSING;
    failures += total->findings[i].points;
  }
  printf(", \"style\": {\"shown\": %" PRIu64 ", \"names_missing\": %" PRIu64
         ", \"failures\": %" PRIu64 "}",
         total->shown, missing, failures);
}

void free_style_total(style_total *total) {
  for (uint32_t i = 0; i < total->finding_count; i++) {
    free(total->findings[i].message);
    free(total->findings[i].first_file);
  }
}
