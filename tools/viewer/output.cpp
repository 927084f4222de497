#include "output.h"

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <stdexcept>

#include "../common/escape.h"
#include "../common/redact.h"

std::string printable(const std::string &text) {
  std::string shown;
  char escaped[ESCAPED_SIZE];
  for (const char *at = text.c_str(); at != text.c_str() + text.size(); shown += escaped) {
    at = escape_next(at, escaped);
  }
  return shown;
}

std::string redacted(std::string path) {
  redact(path.data());
  return path.c_str();
}

void complain(const std::string &message) {
  std::fprintf(stderr, "pnts-view: %s\n", printable(message).c_str());
}

void flush_output() {
  const std::string failure = "cannot write to standard output";
  if (std::fflush(stdout) != 0) throw std::runtime_error(failure + ": " + std::strerror(errno));
  if (std::ferror(stdout)) throw std::runtime_error(failure);
}
