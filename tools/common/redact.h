/* Removes the parts of a URI that may hold a credential: the user and password, the query and the
   fragment. Each function shortens its text in place. It compiles as C and as C++. */
#ifndef PNTS_TOOLS_REDACT_H
#define PNTS_TOOLS_REDACT_H

#include <stdbool.h>
#include <string.h>

/* Drops `user:password@` from any segment, and `user@` after `//`. `tile@2x.pnts` stays. */
static inline void redact_users(char *text) {
  char *kept = text;
  for (const char *segment = text; *segment;) {
    size_t length = strcspn(segment, "/"), user = length;
    while (user > 0 && segment[user - 1] != '@') user--;
    bool is_host = kept - text >= 2 && kept[-1] == '/' && kept[-2] == '/';
    if (!is_host && !memchr(segment, ':', user)) user = 0;
    length += segment[length] == '/';
    memmove(kept, segment + user, length - user);
    kept += length - user;
    segment += length;
  }
  *kept = '\0';
}

static inline void redact_uri(char *uri) {
  uri[strcspn(uri, "?#")] = '\0';
  redact_users(uri);
}

/* The length before any query or fragment, of what may be a URI or a file's name such as
   `scan#1.pnts`. A `#` starts a fragment only in a URL, after an extension, or before an `=`. */
static inline size_t length_before_query(const char *path) {
  bool is_url = strstr(path, "//") != NULL, has_extension = false;
  const char *last_equals = strrchr(path, '='), *end = path;
  for (; *end && *end != '?'; end++) {
    if (*end == '#' && (is_url || has_extension || (last_equals && last_equals > end))) break;
    has_extension = *end == '.' || (has_extension && *end != '/' && *end != '\\');
  }
  return (size_t)(end - path);
}

static inline void redact_path(char *path) {
  path[length_before_query(path)] = '\0';
  redact_users(path);
}

/* Takes each word for a path, and keeps the punctuation after it. A query may hold spaces, so one
   that no punctuation closes takes the rest of the message with it. */
static inline void redact_message(char *message) {
  /* The library cuts a long message short, which can leave a password without its `@`. */
  char *slash = strrchr(message, '/');
  if (slash && slash > message && slash[-1] == '/' && !strpbrk(slash, " @")) slash[1] = '\0';

  char *kept = message;
  for (char *word = message; *word;) {
    char *next = word + strcspn(word, " "), *tail = next;
    while (tail > word && strchr("\"',:;)?", tail[-1])) tail--;

    char first_of_tail = *tail;
    *tail = '\0';
    bool is_last = tail == next && word[length_before_query(word)] != '\0';
    redact_path(word);
    size_t length = strlen(word);
    *tail = first_of_tail;
    memmove(kept, word, length);
    kept += length;
    if (is_last) break;

    next += *next == ' ';
    memmove(kept, tail, (size_t)(next - tail));
    kept += next - tail;
    word = next;
  }
  *kept = '\0';
}

#endif
