/* Counts what is wrong, and prints once what many files of a tileset share. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "info.h"

/* A problem of up to this many files is listed for each. */
enum { FEW_FILES = 3 };
/* The faults of this many files are never grouped, since each file has to be mended. */
enum { NAMED_REFUSALS = 100 };
/* With this many lines held back, any that is unlike them is printed at once. */
enum { MAX_HELD = 1024 };

struct held_line {
  problem_kind kind;
  char *path, *message;
  /* The first line that is like this one. Only that one has the fields below, and it has no shape
     if no other may join it. */
  const held_line *first;
  char *shape;
  uint64_t count, files, last_file;
  /* The one that stands for them all if they have sizes, and its size. */
  char *worst_path, *worst_message;
  double worst;
};

static void print_line(const problems *all, problem_kind kind, const char *path,
                       const char *message, const char *which, uint64_t count) {
  static const char *const names[] = {"error", "warning", "note", "skipped"};
  const settings *settings = all->settings;
  /* Under --strict, faults are the output. */
  FILE *stream = settings->json || (kind == FAULT && !settings->strict) ? stderr : stdout;
  size_t size = strlen(message) + 64;
  char *line = allocate(NULL, size);
  snprintf(line, size, count > 1 ? "%s (the %s of %" PRIu64 " like it)" : "%s", message, which, count);
  print_problem(stream, path, names[kind], line);
  free(line);
}

/* Where the part of a message that differs from file to file ends, if one starts here: a number,
   text in quotes or brackets, or a file's name, which stands alone after a colon. */
static const char *skip_detail(const char *text) {
  if (text[0] == '"' || (text[0] == ' ' && text[1] == '(')) {
    const char *end = strchr(text + 1, text[0] == '"' ? '"' : ')');
    while (end && end[-1] == '\\') end = strchr(end + 1, *end);
    return end ? end + 1 : text + strlen(text);
  }
  if (text[0] == ':' && text[1] == ' ') {
    const char *end = text + 2 + strcspn(text + 2, " ");
    return *end == '\0' ? end : end[-1] == ':' ? end - 1 : text;
  }
  bool is_number = isdigit((unsigned char)text[text[0] == '-']);
  return is_number ? text + strspn(text, "0123456789.e+-") : text;
}

/* A message without its details. Two problems are alike if they have the same shape. */
static char *shape_of(const char *message) {
  char *shape = allocate(NULL, strlen(message) + 1), *end = shape;
  while (*message) {
    const char *rest = skip_detail(message);
    if (rest == message) *end++ = *rest++;
    message = rest;
  }
  *end = '\0';
  return shape;
}

static held_line *find_first(const problems *all, problem_kind kind, const char *shape) {
  for (uint32_t i = 0; i < all->held_count; i++) {
    held_line *line = &all->held[i];
    if (line->shape && line->kind == kind && strcmp(line->shape, shape) == 0) return line;
  }
  return NULL;
}

/* Counts the file at hand as refused, and says whether it is among those that are always named. */
static bool count_refusal(problems *all) {
  all->refused_files += all->last_refused != all->file;
  all->last_refused = all->file;
  return all->refused_files <= NAMED_REFUSALS;
}

/* A file that a tileset uses many times is named once. False if this fault is not yet held. */
static bool count_repeat(problems *all, const char *path, const char *message) {
  for (uint32_t i = 0; i < all->held_count; i++) {
    held_line *line = &all->held[i];
    if (line->first == line && !line->shape && strcmp(line->path, path) == 0 &&
        strcmp(line->message, message) == 0) {
      line->count++;
      return true;
    }
  }
  return false;
}

static void keep_worst(held_line *first, const char *path, const char *message, double size) {
  if (size <= first->worst) return;
  free(first->worst_path);
  free(first->worst_message);
  first->worst_path = copy_text(path);
  first->worst_message = copy_text(message);
  first->worst = size;
}

/* False if there is no room. */
static bool hold(problems *all, problem_kind kind, const char *path, const char *message,
                 double size) {
  if (kind == FAULT && count_repeat(all, path, message)) return true;
  char *shape = shape_of(message);
  bool stands_alone = kind == FAULT && count_refusal(all);
  held_line *first = stands_alone ? NULL : find_first(all, kind, shape);
  if (first) {
    first->count++;
    first->files += first->last_file != all->file;
    first->last_file = all->file;
  }
  bool is_covered = first && first->files > FEW_FILES, has_room = all->held_count < MAX_HELD;
  if (!is_covered && has_room) {
    held_line *line = &all->held[all->held_count++];
    *line = (held_line){.kind = kind,
                        .path = copy_text(path),
                        .message = copy_text(message),
                        .first = first ? first : line,
                        .shape = first || stands_alone ? NULL : copy_text(shape),
                        .count = 1,
                        .files = 1,
                        .last_file = all->file};
    if (!first) first = line;
  }
  if (first) keep_worst(first, path, message, size);
  free(shape);
  return is_covered || has_room;
}

void add_sized_problem(problems *all, problem_kind kind, const char *path, const char *message,
                       double size) {
  all->counts[kind]++;
  if (!all->held || !hold(all, kind, path, message, size))
    print_line(all, kind, path, message, "first", 1);
}

void add_problem(problems *all, problem_kind kind, const char *path, const char *message) {
  add_sized_problem(all, kind, path, message, 0);
}

void add_shared_problem(problems *all, problem_kind kind, const char *path, const char *message,
                        uint64_t count) {
  all->counts[kind] += count;
  print_line(all, kind, path, message, "first", count);
}

void hold_problems(problems *all) { all->held = allocate(NULL, MAX_HELD * sizeof *all->held); }

void print_held_problems(problems *all) {
  for (uint32_t i = 0; i < all->held_count; i++) {
    held_line *line = &all->held[i];
    bool is_shared = line->first->files > FEW_FILES || (line == line->first && !line->shape);
    if (is_shared && line->worst_path)
      print_line(all, line->kind, line->worst_path, line->worst_message, "worst", line->count);
    else if (!is_shared || line == line->first)
      print_line(all, line->kind, line->path, line->message, "first", is_shared ? line->count : 1);
    free(line->worst_path);
    free(line->worst_message);
    free(line->path);
    free(line->message);
    free(line->shape);
  }
  free(all->held);
  all->held = NULL;
  all->held_count = 0;
}
