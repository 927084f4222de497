/* Makes text from a file safe for a terminal. It compiles as C and as C++. */
#ifndef PNTS_TOOLS_ESCAPE_H
#define PNTS_TOOLS_ESCAPE_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

/* The longest form of a character: two JSON escapes, and a NUL. */
enum { ESCAPED_SIZE = 13 };

/* The length of the UTF-8 character at `text`, or 0 if the bytes are not one. */
static inline int decode_utf8(const char *text, uint32_t *character) {
  static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
  const unsigned char *bytes = (const unsigned char *)text;
  *character = bytes[0];
  if (bytes[0] < 0x80) return 1;
  if (bytes[0] < 0xc0 || bytes[0] > 0xf7) return 0;

  int length = bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4;
  *character &= 0x7fu >> length;
  for (int i = 1; i < length; i++) {
    if ((bytes[i] & 0xc0) != 0x80) return 0;
    *character = *character << 6 | (bytes[i] & 0x3f);
  }
  bool overlong = *character < least[length];
  bool surrogate = *character >= 0xd800 && *character <= 0xdfff;
  return overlong || surrogate || *character > 0x10ffff ? 0 : length;
}

/* Unicode's controls (Cc), format characters (Cf), and line and paragraph separators (Zl, Zp).
   They can drive a terminal, reorder a line, or make two names look the same. */
static inline bool is_invisible(uint32_t character) {
  static const uint32_t ranges[][2] = {
      {0x0000, 0x001f},   {0x007f, 0x009f},   {0x00ad, 0x00ad},   {0x0600, 0x0605},
      {0x061c, 0x061c},   {0x06dd, 0x06dd},   {0x070f, 0x070f},   {0x0890, 0x0891},
      {0x08e2, 0x08e2},   {0x180e, 0x180e},   {0x200b, 0x200f},   {0x2028, 0x202e},
      {0x2060, 0x206f},   {0xfeff, 0xfeff},   {0xfff9, 0xfffb},   {0x110bd, 0x110bd},
      {0x110cd, 0x110cd}, {0x13430, 0x1343f}, {0x1bca0, 0x1bca3}, {0x1d173, 0x1d17a},
      {0xe0001, 0xe0001}, {0xe0020, 0xe007f}};
  for (size_t i = 0; i < sizeof ranges / sizeof *ranges && ranges[i][0] <= character; i++) {
    if (character <= ranges[i][1]) return true;
  }
  return false;
}

/* Writes the first character of `text` as it may be printed, and returns the rest. The escapes are
   JSON's, and a byte that is not UTF-8 becomes that of U+FFFD. */
static inline const char *escape_next(const char *text, char escaped[ESCAPED_SIZE]) {
  uint32_t character;
  int length = decode_utf8(text, &character);
  if (length == 0) {
    strcpy(escaped, "\\ufffd");
    return text + 1;
  }
  if (!is_invisible(character)) {
    memcpy(escaped, text, (size_t)length);
    escaped[length] = '\0';
  } else if (character < 0x10000) {
    snprintf(escaped, ESCAPED_SIZE, "\\u%04x", (unsigned)character);
  } else {
    /* JSON has no longer escape than UTF-16's pair of surrogates. */
    unsigned above = (unsigned)character - 0x10000;
    snprintf(escaped, ESCAPED_SIZE, "\\u%04x\\u%04x", 0xd800 | (above >> 10 & 0x3ff),
             0xdc00 | (above & 0x3ff));
  }
  return text + length;
}

#endif
