/* pnts-info: prints what tiles and tilesets hold, and what is wrong with them. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "info.h"

#ifdef _WIN32
#include <windows.h>
#endif

enum { EXIT_USAGE = 2 };

static const char help[] =
    "usage: pnts-info [OPTION]... PATH...\n"
    "\n"
    "Prints what 3D Tiles point clouds hold. A PATH is a .pnts, .cmpt, .glb or .gltf file, or a\n"
    "tileset.json, whose every tile is then read. Any of them may be gzipped.\n"
    "\n"
    "  --strict              list only the departures from the specification, and fail on any\n"
    "  --json                print one JSON object for each PATH\n"
    "  --style FILE          check a 3D Tiles style: points shown, names missing, and errors\n"
    "  --point INDEX         also print this point of a tile in full\n"
    "  --max-points COUNT    raise or lower the limit on a tile's points\n"
    "  --max-memory BYTES    raise or lower the limit on the memory of a tile or a tileset's tree\n"
    "  --allow-outside       let a tileset name files outside its own folder\n"
    "  --z-up                take glTF to be z-up, as py3dtiles writes it\n"
    "  --srgb                take glTF's colours to be sRGB, and not linear\n"
    "  --version             print the library's version\n"
    "  -h, --help            print this\n"
    "\n"
    "Exit status: 1 if a file was refused or broke --strict, the style failed or names what no\n"
    "tile has, the memory limit left part of a tileset unread or output was lost, 2 on bad usage,\n"
    "and otherwise 0, even after warnings.\n";

static void usage_error(const char *argument, const char *message) {
  print_problem(stderr, argument, "usage", message);
  fputs("Try pnts-info --help.\n", stderr);
  exit(EXIT_USAGE);
}

static uint64_t parse_number(const char *option, const char *text, uint64_t least, uint64_t most) {
  char *end = NULL, message[80];
  errno = 0;
  uint64_t number = text && *text >= '0' && *text <= '9' ? strtoull(text, &end, 10) : 0;
  if (!end || *end || errno || number < least || number > most) {
    snprintf(message, sizeof message, "needs a whole number from %" PRIu64 " to %" PRIu64, least,
             most);
    usage_error(option, message);
  }
  return number;
}

/* Moves the paths to the front of `arguments`, which ends in NULL, and returns their number. */
static int parse_arguments(char **arguments, settings *settings) {
  int paths = 0;
  bool options_ended = false;
  for (char **next = arguments; *next; next++) {
    const char *option = *next;
    if (options_ended || option[0] != '-') {
      arguments[paths++] = *next;
    } else if (!strcmp(option, "--")) {
      options_ended = true;
    } else if (!strcmp(option, "--strict")) {
      settings->strict = true;
    } else if (!strcmp(option, "--json")) {
      settings->json = true;
    } else if (!strcmp(option, "--style")) {
      settings->style_path = *++next;
      if (!*next || !**next) usage_error(option, "needs a file");
    } else if (!strcmp(option, "--point")) {
      settings->has_point = true;
      settings->point = (uint32_t)parse_number(option, *++next, 0, UINT32_MAX);
    } else if (!strcmp(option, "--max-points")) {
      settings->options.max_points = (uint32_t)parse_number(option, *++next, 1, UINT32_MAX);
    } else if (!strcmp(option, "--max-memory")) {
      settings->options.max_memory = parse_number(option, *++next, 1, UINT64_MAX);
      settings->tileset_options.max_memory = settings->options.max_memory;
    } else if (!strcmp(option, "--allow-outside")) {
      settings->tileset_options.flags |= PNTS_TILESET_ALLOW_OUTSIDE_FILES;
    } else if (!strcmp(option, "--z-up")) {
      settings->options.flags |= PNTS_OPEN_GLTF_Z_UP;
      settings->tileset_options.flags |= PNTS_TILESET_GLTF_Z_UP;
    } else if (!strcmp(option, "--srgb")) {
      settings->options.flags |= PNTS_OPEN_GLTF_SRGB;
    } else if (!strcmp(option, "--version")) {
      printf("pnts-info %s\n", pnts_version_string());
      exit(finish_output(EXIT_SUCCESS));
    } else if (!strcmp(option, "--help") || !strcmp(option, "-h")) {
      fputs(help, stdout);
      exit(finish_output(EXIT_SUCCESS));
    } else {
      usage_error(option, "unknown option");
    }
  }
  if (paths == 0) usage_error("pnts-info", "name a tile or a tileset");
  if (settings->has_point && (settings->json || settings->strict)) {
    usage_error("--point", "does not go with --json or --strict");
  }
  return paths;
}

/* A file is known by its bytes. Its name only chooses which complaint to show. */
static bool is_meant_as_tileset(const char *path, const pnts_error *as_tile) {
  const char *extension = strrchr(path, '.');
  return extension ? !strcmp(extension, ".json") : strstr(as_tile->message, "JSON") != NULL;
}

static bool report(const char *path, const settings *settings) {
  totals total = {.problems = {.settings = settings}};
  pnts_composite *composite;
  pnts_tileset *tileset;
  pnts_error as_tile, as_tileset;
  bool opened = true;
  if (pnts_composite_open_file(path, &settings->options, &composite, &as_tile) == PNTS_OK) {
    report_tiles(composite, path, settings, &total);
    pnts_composite_close(composite);
    opened = total.tiles > 0;
  } else if (pnts_tileset_open_file(path, &settings->tileset_options, &tileset, &as_tileset) ==
             PNTS_OK) {
    if (settings->has_point) usage_error("--point", "needs a tile, and this is a tileset");
    report_tileset(tileset, path, settings, &total);
    pnts_tileset_close(tileset);
  } else {
    add_problem(&total.problems, FAULT, path,
                (is_meant_as_tileset(path, &as_tile) ? &as_tileset : &as_tile)->message);
    opened = false;
  }
  if (settings->json && opened) print_totals_as_json(&total);
  free_totals(&total);
  const uint64_t *counts = total.problems.counts;
  return counts[FAULT] == 0 && !total.is_cut_short && !(settings->strict && counts[WARNING] > 0);
}

/* The library takes paths as UTF-8, which Windows does not give to main. */
static char **utf8_arguments(char **argv) {
#ifdef _WIN32
  int count;
  wchar_t **wide = CommandLineToArgvW(GetCommandLineW(), &count);
  if (!wide) return argv;
  SetConsoleOutputCP(CP_UTF8);
  argv = allocate(NULL, ((size_t)count + 1) * sizeof *argv);
  for (int i = 0; i < count; i++) {
    int size = WideCharToMultiByte(CP_UTF8, 0, wide[i], -1, NULL, 0, NULL, NULL);
    argv[i] = allocate(NULL, (size_t)size);
    WideCharToMultiByte(CP_UTF8, 0, wide[i], -1, argv[i], size, NULL, NULL);
  }
  argv[count] = NULL;
  LocalFree(wide);
#endif
  return argv;
}

int main(int argc, char **argv) {
  /* Each tile borrows from the composite that lists it. */
  settings settings = {.options = {.flags = PNTS_OPEN_BORROW},
                       .tileset_options = {.flags = PNTS_TILESET_MORE_WARNINGS}};
  char **arguments = utf8_arguments(argv) + (argc > 0);
  int paths = parse_arguments(arguments, &settings);
  if (settings.style_path && !(settings.style = open_style(settings.style_path)))
    return EXIT_FAILURE;
  bool all_good = true;
  for (int i = 0; i < paths; i++) all_good &= report(arguments[i], &settings);
  pnts_style_close(settings.style);
  return finish_output(all_good ? EXIT_SUCCESS : EXIT_FAILURE);
}
