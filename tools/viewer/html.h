// Turns an attribution's HTML into a line for a terminal or a title bar.
#pragma once

#include <string>

// The words between the tags, with each image's `alt` or `title` in its place. They still need
// `printable`.
std::string plain_text(const std::string &html);
