/* Removes the parts of a URI or a path that may hold a credential, by the rule of the library's own
   messages. tests/data/locations.tsv holds both to it. This compiles as C and as C++. */
#ifndef PNTS_TOOLS_REDACT_H
#define PNTS_TOOLS_REDACT_H

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

static inline bool is_data_uri(const char *text) {
  for (const char *scheme = "data:"; *scheme; scheme++) {
    if (tolower((unsigned char)*text++) != *scheme) return false;
  }
  return true;
}

/* Where the host starts: after a scheme, or else after two slashes, or else 0. A URL that has been
   taken for a path may follow a folder, and have lost one of its slashes. One letter before a colon
   is a drive. */
static inline size_t host_start(const char *text) {
  size_t length = strcspn(text, "?#@"), after_two = 0;
  for (size_t at = 0; at < length; at++) {
    size_t slashes = strspn(text + at, "/\\");
    bool follows_scheme = at >= 3 && text[at - 1] == ':' && isalnum((unsigned char)text[at - 2]) &&
                          isalnum((unsigned char)text[at - 3]);
    if (slashes > 0 && follows_scheme) return at + slashes;
    if (slashes > 1 && after_two == 0) after_two = at + slashes;
    at += slashes;
  }
  return after_two;
}

/* Where the last `c` is in the first `length` bytes, or NULL. */
static inline const char *last_of(const char *text, size_t length, char c) {
  while (length > 0 && text[length - 1] != c) length--;
  return length > 0 ? text + length - 1 : NULL;
}

/* What follows the user's name and password. */
static inline const char *after_user(const char *rest, bool has_host, bool may_be_drive) {
  size_t authority = strcspn(rest, "/\\?#");
  const char *at = last_of(rest, authority, '@'), *port = rest + strcspn(rest, ":") + 1;
  const char *end = rest + authority;
  /* After a drive's letter, even nothing passes for a port. */
  bool is_blank = port == end && !(may_be_drive && authority == 2) && strchr(rest, '@');
  bool has_password =
      rest[0] != '[' && port <= end && (is_blank || port + strspn(port, "0123456789") != end);
  if (!has_password) return at && has_host ? at + 1 : rest;
  /* What is no port is a password, which people paste with its slashes and all. */
  at = strchr(rest, '@');
  if (!at) return has_host ? rest + strlen(rest) : rest;
  /* The `@` may instead be in a parameter, and then so is what follows it. */
  const char *equals = strchr(rest + strcspn(rest, "?#;"), '=');
  return equals && equals < at ? rest + strlen(rest) : last_of(at, strcspn(at, "?"), '@') + 1;
}

/* Shortens the text in place. */
static inline void redact(char *text) {
  if (is_data_uri(text)) {
    text[strcspn(text, ",")] = '\0';
    return;
  }
  const char windows_prefix[] = "\\\\?\\";
  bool is_verbatim = strncmp(text, windows_prefix, strlen(windows_prefix)) == 0;
  char *rest = text + (is_verbatim ? strlen(windows_prefix) : host_start(text));
  bool has_host = rest > text && !is_verbatim;
  bool may_be_drive = !has_host || (rest - text >= 3 && strncmp(rest - 3, "///", 3) == 0);
  const char *kept = after_user(rest, has_host, may_be_drive);
  memmove(rest, kept, strlen(kept) + 1);
  rest[strcspn(rest, has_host ? "?#" : "?")] = '\0';
  /* A file's name may have these in it. They start parameters only before an `=`. */
  char *parameters = strpbrk(rest, "#;");
  if (parameters && strchr(parameters, '=')) *parameters = '\0';
}

#endif
