// No message from the wrapper or the Unreal plugin holds a credential or a control character.

#include "PntsPoints.h"
#include "expect.hpp"

namespace messages {

// ESC, a line feed, DEL, U+009B, U+202E and U+200B.
inline const std::string controls[] = {"\x1b",     "\n",           "\x7f",
                                       "\xc2\x9b", "\xe2\x80\xae", "\xe2\x80\x8b"};

inline bool is_clean(const char *text) {
  for (const std::string &control : controls)
    if (has(text, control.c_str())) return false;
  return text && !has(text, "SECRET");
}

inline bool fails_cleanly(const pnts::Result<> &result, const char *part) {
  return !result && has(result.message(), part) && is_clean(result.message());
}

inline void tileset_at(const std::string &uri) {
  EXPECT(fails_cleanly(pnts::Tileset::open("{", 1, uri), "top.json"));
  const std::string json = slurp("external.json");
  auto tileset = MUST(pnts::Tileset::open(json.data(), json.size(), uri));
  EXPECT(is_clean(tileset.warning_message(0)));
  const pnts_content_id id = tileset.next_content(0);
  EXPECT(fails_cleanly(tileset.read(id), "table.pnts"));
  EXPECT(fails_cleanly(tileset.supply(id, "b3dm", 4), "table.pnts"));
}

/// The message quotes the value that it refuses.
inline void unreal_tile_with(const std::string &control) {
  const std::string json = R"({"POINTS_LENGTH":")" + control + R"(quoted"})";
  std::string bytes = "pnts" + std::string(24, '\0') + json;
  bytes[4] = 1;
  bytes[8] = static_cast<char>(bytes.size());
  bytes[12] = static_cast<char>(json.size());
  const auto nowhere = [](std::int32_t) { return PntsPoints::FArrays{}; };
  const auto loaded = PntsPoints::Load(bytes.data(), bytes.size(), {}, nowhere);
  EXPECT(loaded.status() == PNTS_ERROR_MALFORMED && is_clean(loaded.message()));
}

inline void run() {
  tileset_at("tiles://scan/top.json?access_token=SECRET");
  tileset_at("tiles://SECRET:SECRET@scan/top.json#SECRET");
  for (const std::string &control : controls) {
    tileset_at("tiles://scan/" + control + "/top.json");
    EXPECT(fails_cleanly(pnts::Tile::open_file("absent" + control), "absent"));
    unreal_tile_with(control);
  }
}

}  // namespace messages
