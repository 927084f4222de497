#include "html.h"

#include <algorithm>
#include <sstream>
#include <string_view>

namespace {

// What a tag reads as.
std::string text_of(std::string_view tag) {
  for (std::string_view start : {" alt=\"", " alt='"}) {
    const size_t at = tag.find(start);
    if (at == tag.npos) continue;
    tag.remove_prefix(at + start.size());
    return " " + std::string(tag.substr(0, tag.find(start.back()))) + " ";
  }
  return tag.substr(0, 3) == "<br" ? " " : "";
}

std::string without_tags(std::string_view html) {
  std::string text;
  while (!html.empty()) {
    const bool is_tag = html[0] == '<';
    const size_t end = is_tag ? std::min(html.find('>'), html.size() - 1) + 1 : 1;
    text += is_tag ? text_of(html.substr(0, end)) : std::string(1, html[0]);
    html.remove_prefix(end);
  }
  return text;
}

// Only those that credits use. Others stay as they are written.
std::string without_entities(std::string_view html) {
  constexpr std::string_view entities[][2] = {
      {"&amp;", "&"},  {"&lt;", "<"},   {"&gt;", ">"},   {"&quot;", "\""}, {"&#39;", "'"},
      {"&nbsp;", " "}, {"&copy;", "©"}, {"&#169;", "©"}, {"&reg;", "®"},   {"&trade;", "™"}};
  std::string text;
  while (!html.empty()) {
    std::string_view written = html.substr(0, 1), meant = written;
    for (const auto &[name, character] : entities) {
      if (html.substr(0, name.size()) != name) continue;
      written = name;
      meant = character;
    }
    text += meant;
    html.remove_prefix(written.size());
  }
  return text;
}

}  // namespace

std::string plain_text(const std::string &html) {
  std::istringstream words(without_entities(without_tags(html)));
  std::string line;
  for (std::string word; words >> word;) line += line.empty() ? word : " " + word;
  return line;
}
