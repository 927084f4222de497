// Styles, on the four points of table.pnts and on a stream.

#include "expect.hpp"
#include "streams.hpp"

namespace styles {

using Indices = std::vector<std::uint32_t>;

/// Hides the first point, which is the house.
constexpr char WALLS[] = R"json({
  "show": "isExactClass('Wall')",
  "color": "rgb(${height} * 10, 0, 255)",
  "pointSize": "${height} * 2",
  "meta": {"name": "${name}", "when": "${POSITION_ABSOLUTE}.x + ${tiles3d_tileset_time}"}
})json";
constexpr double EASTWARDS[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 100, 0, 0, 1};

inline pnts::Style parse(std::string_view json) { return MUST(pnts::Style::open(json)); }

inline void opening(const pnts::Tile &tile) {
  EXPECT(!parse(std::string("{}")).uses_time() && parse({"{}, and more", 2}));
  EXPECT(fails(pnts::Style::open({}), PNTS_ERROR_MALFORMED));
  const auto typo = pnts::Style::open(R"({"show": "${a} == 1"})");
  EXPECT(fails(typo, PNTS_ERROR_MALFORMED, "show, column 6") && !typo->uses_time());
  EXPECT(fails(typo->apply(tile), PNTS_ERROR_INVALID_ARGUMENT));
  EXPECT(fails(typo->meta("name", tile, 0), PNTS_ERROR_INVALID_ARGUMENT));
  EXPECT(fails(parse("{}").apply({}), PNTS_ERROR_INVALID_ARGUMENT));
}

inline void a_styled_tile_outlives_its_style_and_its_source() {
  const pnts::Tile styled = MUST(parse(WALLS).apply(MUST(pnts::Tile::open_file("table.pnts"))));
  EXPECT(styled.warning_count() == 0 && MUST(styled.source_indices()) == Indices{1, 2, 3});
  EXPECT(MUST(styled.point_sizes()) == std::vector{3.0f, 5.0f, 3.0f});
  EXPECT(MUST(styled.point_sizes<int>()) == std::vector{3, 5, 3});
  EXPECT(has(styled.attribute_semantic(PNTS_ATTRIBUTE_POINT_SIZE), "pointSize"));
  EXPECT(MUST(styled.colors()).at(1) == Rgba{25, 0, 255, 255});
  EXPECT(MUST(styled.batch_ids()) == Indices{0, 1, 0});
  EXPECT(MUST(styled.point_property_json("height", 1)) == "2.5");
}

inline void callers_memory(const pnts::Tile &tile) {
  const pnts::Tile styled = MUST(parse(WALLS).apply(tile));
  double sizes[2];
  std::uint8_t indices[2];
  MUST(styled.read_point_sizes(1, 2, pnts::buffer(sizes, 2)));
  MUST(styled.read_source_indices(1, 2, pnts::buffer(indices, 2)));
  EXPECT(sizes[0] == 5 && sizes[1] == 3 && indices[0] == 2 && indices[1] == 3);

  struct Vertex {
    float size;
    std::uint16_t source;
  };
  const pnts_field fields[] = {
      pnts::field<float>(PNTS_ATTRIBUTE_POINT_SIZE, offsetof(Vertex, size)),
      pnts::field<std::uint16_t>(PNTS_ATTRIBUTE_SOURCE_INDEX, offsetof(Vertex, source)),
  };
  const Vertex vertex = MUST(styled.vertices<Vertex>(fields)).at(1);
  EXPECT(vertex.size == 5 && vertex.source == 2);

  EXPECT(fails(tile.point_sizes(), PNTS_ERROR_NOT_FOUND));
  EXPECT(MUST(tile.source_indices()) == Indices{0, 1, 2, 3});
}

inline void transforms_and_options(const pnts::Tile &tile) {
  const auto sweep = parse(R"({"show": "${POSITION_ABSOLUTE}.x < ${tiles3d_tileset_time}"})");
  EXPECT(sweep.uses_time() && MUST(MUST(sweep.apply(tile)).source_indices()).empty());
  pnts_style_options options{};
  options.time = 112;
  EXPECT(MUST(sweep.apply(tile, EASTWARDS, options)).point_count() == 2);
  options.flags = PNTS_STYLE_KEEP_HIDDEN;
  EXPECT(MUST(MUST(sweep.apply(tile, EASTWARDS, options)).colors()).at(3)[3] == 0);
}

inline void meta(const pnts::Tile &tile) {
  const pnts::Style style = parse(WALLS);
  pnts_style_options options{};
  options.time = 0.5;
  EXPECT(MUST(style.meta("name", tile, 0)).empty());
  EXPECT(MUST(style.meta(std::string("name"), tile, 1)) == std::string("a\0b", 3));
  EXPECT(MUST(style.meta("when", tile, 3, EASTWARDS, options)) == "113.5");
  EXPECT(fails(style.meta("where", tile, 0), PNTS_ERROR_NOT_FOUND, "where"));
}

inline void warnings(const pnts::Tile &tile) {
  const pnts::Tile styled = MUST(parse(R"({"show": "${Height} > 0"})").apply(tile));
  EXPECT(styled.point_count() == 4 && styled.warning_count() == 2);
  EXPECT(styled.warning_code(0) == PNTS_WARNING_STYLE_NAME_MISSING);
  EXPECT(has(styled.warning_message(0), "height"));
  EXPECT(styled.warning_code(1) == PNTS_WARNING_STYLE_FAILED);
}

inline void restyling_a_stream() {
  streams::Host host("https://tiles.test/tileset.json");
  const auto plain = host.picture(host.settle());
  const std::size_t requests = host.requests.size();

  pnts_style_options options{};
  options.time = 4;
  MUST(host.stream->set_style(parse(R"({"show": "${serial} % ${tiles3d_tileset_time} === 0"})"),
                              options));
  EXPECT(host.settle().points == 1280 / 4 && host.meshes.size() == 5);
  EXPECT(fails(host.stream->pick(streams::down_at(3, 1)), PNTS_ERROR_NOT_FOUND));
  const pnts_stream_hit hit = MUST(host.stream->pick(streams::down_at(9, 1)));
  const pnts::Tile tile = MUST(host.stream->tile(hit.mesh));
  EXPECT(hit.index == 1 && MUST(tile.point_json(hit.index)) == R"({"serial":4004})");

  MUST(host.stream->set_style({}));
  EXPECT(host.picture(host.settle()) == plain);
  EXPECT(host.requests.size() == requests && host.problems.empty());
}

inline void run() {
  const auto tile = MUST(pnts::Tile::open_file("table.pnts"));
  for (auto test : {opening, callers_memory, transforms_and_options, meta, warnings}) test(tile);
  a_styled_tile_outlives_its_style_and_its_source();
  restyling_a_stream();
}

}  // namespace styles
