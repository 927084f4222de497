#include "html.h"

#include <algorithm>
#include <cctype>
#include <sstream>
#include <string_view>

namespace {

// The quoted value of an attribute, or nothing.
std::string_view attribute(std::string_view tag, const std::string &name) {
  for (const char quote : {'"', '\''}) {
    const std::string start = " " + name + "=" + quote;
    const size_t at = tag.find(start);
    if (at == tag.npos) continue;
    tag.remove_prefix(at + start.size());
    return tag.substr(0, tag.find(quote));
  }
  return {};
}

// What a tag reads as.
std::string text_of(std::string_view tag) {
  std::string_view text = attribute(tag, "alt");
  if (tag.substr(0, 4) == "<img") {
    if (text.empty()) text = attribute(tag, "title");
    if (text.empty()) text = "[image]";
  }
  if (!text.empty()) return " " + std::string(text) + " ";
  return tag.substr(0, 3) == "<br" ? " " : "";
}

bool starts_with_tag(std::string_view html) {
  if (html.size() < 2 || html[0] != '<') return false;
  return std::isalpha(static_cast<unsigned char>(html[1])) || html[1] == '/' || html[1] == '!';
}

std::string without_tags(std::string_view html) {
  std::string text;
  while (!html.empty()) {
    const bool is_tag = starts_with_tag(html);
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
