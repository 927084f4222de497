// pnts for C++17: reads 3D Tiles point clouds. Licence: MIT or Apache-2.0.
//
//     auto tile = pnts::Tile::open_file(path);
//     if (!tile) return fail(tile.message());
//     auto positions = tile->positions();  // A Result of std::vector<std::array<float, 3>>.
//
// Each function is the call of the like name in pnts.h, whose comments are the reference, and takes
// its structs and constants. Start each struct from `{}`. A transform is 16 doubles, column-major.
//
// Nothing here throws or uses RTTI. Functions named `read_` fill the caller's memory, as the C
// calls do. Those that return a vector or a string use the caller's `operator new`.

#ifndef PNTS_HPP
#define PNTS_HPP

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <iterator>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "pnts.h"

namespace pnts {

/// A value, or the library's status and message. `Result<>` has no value.
template <class T = void>
class Result;

// This is not named Status, because Xlib has a macro of that name.
template <>
class [[nodiscard]] Result<void> {
 public:
  Result() = default;
  Result(const pnts_error &outcome) : error_(outcome) {}

  /// True on success.
  explicit operator bool() const { return error_.status == PNTS_OK; }
  pnts_status status() const { return error_.status; }
  /// Such as "PNTS_ERROR_TRUNCATED".
  const char *status_name() const { return pnts_status_name(error_.status); }
  /// The cause, or "" on success. It lives as long as this result.
  const char *message() const { return error_.message; }
  /// Converts to a `Result` of any type, to hand a failure on.
  const pnts_error &error() const { return error_; }

 private:
  pnts_error error_{};
};

/// After a failure the value is empty: a closed handle, an empty vector, or zero.
template <class T>
class [[nodiscard]] Result : public Result<> {
 public:
  Result(T value) : value_(std::move(value)) {}
  Result(const pnts_error &failure) : Result<>(failure) {}

  T &operator*() & { return value_; }
  const T &operator*() const & { return value_; }
  /// By value, so that `for (auto p : *tile.positions())` does not dangle.
  T operator*() && { return std::move(value_); }
  T *operator->() & { return &value_; }
  const T *operator->() const & { return &value_; }
  /// Name the result first: `for (auto draw : selector.select(camera)->draws)` would dangle.
  void operator->() const && = delete;

 private:
  T value_{};
};

/// Items that something else owns.
template <class T>
class Span {
 public:
  Span() = default;
  Span(const T *items, std::size_t count) : data_(items), size_(count) {}
  /// From an array, a vector or the like.
  template <class Items, class = decltype(std::data(std::declval<const Items &>()))>
  Span(const Items &items) : Span(std::data(items), std::size(items)) {}

  const T *data() const { return data_; }
  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  const T *begin() const { return data_; }
  const T *end() const { return data_ + size_; }
  const T &operator[](std::size_t index) const { return data_[index]; }

 private:
  const T *data_ = nullptr;
  std::size_t size_ = 0;
};

/// The box around a tile's points.
struct Bounds {
  std::array<double, 3> min;
  std::array<double, 3> max;
};

/// The least and the greatest value of a property.
struct Range {
  double least;
  double greatest;
};

/// Read a tile with `transform`, and put it at `offset` in the engine.
struct Placement {
  std::array<double, 16> transform;
  std::array<double, 3> offset;
};

/// A `pnts_selection`. The spans live until the selector's next `select`, or until it is closed.
struct Selection {
  Span<pnts_draw> draws;
  Span<pnts_load> loads;
  std::uint32_t loading_count = 0;
  std::uint32_t flags = 0;
  std::uint64_t points = 0;
};

/// A `pnts_step`. The spans, and all that their items point to, live until the stream's next
/// `update`, or until it is closed.
struct Step {
  Span<pnts_request> requests;
  Span<pnts_task_id> cancels;
  Span<pnts_task_id> jobs;
  Span<pnts_mesh> added;
  Span<pnts_mesh_id> removed;
  Span<pnts_mesh_draw> draws;
  Span<pnts_problem> problems;
  Span<pnts_attribution> attributions;
  pnts_phase phase = PNTS_PHASE_LOADING;
  std::uint32_t flags = 0;
  std::uint32_t pending_count = 0;
  std::uint32_t failed_count = 0;
  double progress = 0;
  std::uint64_t points = 0;
  std::uint64_t memory = 0;
  std::array<double, 3> anchor{};
  std::array<double, 16> transform{};
  /// The box to aim a camera at, in the host's frame.
  Bounds bounds{};
};

// Nothing in here is part of the API.
namespace detail {

/// A parameter that takes a C string or a `std::string`.
struct CString {
  CString(const char *from) : text(from) {}
  CString(const std::string &from) : text(from.c_str()) {}
  operator const char *() const { return text; }
  const char *text;
};

/// A parameter that takes a `std::array`, a C array, or `{x, y, z}`.
struct Point {
  Point(double x, double y, double z) : xyz{x, y, z} {}
  Point(const std::array<double, 3> &from) : Point(from[0], from[1], from[2]) {}
  Point(const double (&from)[3]) : Point(from[0], from[1], from[2]) {}
  double xyz[3];
};

template <std::size_t N>
std::array<double, N> to_array(const double (&from)[N]) {
  std::array<double, N> out{};
  for (std::size_t index = 0; index < N; ++index) out[index] = from[index];
  return out;
}

template <class T>
constexpr pnts_type type_of() {
  static_assert(
      std::is_arithmetic_v<T> && sizeof(T) <= 8 && !std::is_same_v<T, bool> && !std::is_const_v<T>,
      "pnts takes integers, floats and doubles, and arrays of them");
  constexpr bool sign = std::is_signed_v<T>;
  if (std::is_floating_point_v<T>) return sizeof(T) == 4 ? PNTS_TYPE_F32 : PNTS_TYPE_F64;
  if (sizeof(T) == 1) return sign ? PNTS_TYPE_I8 : PNTS_TYPE_U8;
  if (sizeof(T) == 2) return sign ? PNTS_TYPE_I16 : PNTS_TYPE_U16;
  if (sizeof(T) == 4) return sign ? PNTS_TYPE_I32 : PNTS_TYPE_U32;
  return sign ? PNTS_TYPE_I64 : PNTS_TYPE_U64;
}

template <class T, std::size_t N = 0>
struct Element {
  static constexpr pnts_type type = type_of<T>();
  static constexpr std::uint32_t components = N;
};
template <class T, std::size_t N>
struct Element<T[N], 0> : Element<T, N> {};
template <class T, std::size_t N>
struct Element<std::array<T, N>, 0> : Element<T, N> {};

/// Makes a C call, whose last parameter is its error.
template <class Function, class... Args>
Result<> call(Function function, Args... args) {
  pnts_error error{};
  function(args..., &error);
  return error;
}

/// Makes a C call that writes a `T` through the parameter before its error.
template <class T, class Function, class... Args>
Result<T> get(Function function, Args... args) {
  T value{};
  if (auto done = detail::call(function, args..., &value); !done) return done.error();
  return value;
}

template <class T>
Result<T> with(const Result<> &done, T &value) {
  if (!done) return done.error();
  return std::move(value);
}

/// `read(items, count)` is first tried on none, so that a bad request allocates nothing.
template <class T, class Read>
Result<std::vector<T>> collect(std::size_t count, Read read) {
  std::vector<T> items;
  if (auto done = read(items.data(), 0u); !done) return done.error();
  if (count > items.max_size()) {
    return pnts_error{PNTS_ERROR_OUT_OF_MEMORY, "the values do not fit in the address space"};
  }
  items.resize(count);
  return detail::with(read(items.data(), static_cast<std::uint32_t>(count)), items);
}

/// Asks a C call for the length of its text or bytes, and then for them.
template <class T = std::string, class Function, class... Args>
Result<T> sized(Function function, Args... args) {
  const auto length = detail::get<std::size_t>(function, args..., nullptr, std::size_t{0});
  if (!length) return length.error();
  T out(*length + 1, typename T::value_type{});
  const auto written = detail::get<std::size_t>(function, args..., out.data(), out.size());
  out.resize(*written);
  return detail::with(written, out);
}

template <class Owner, class Function, class... Args>
Result<Owner> open(Function function, Args... args) {
  if (pnts_version() < PNTS_VERSION) {
    pnts_error error{PNTS_ERROR_UNSUPPORTED, ""};
    std::snprintf(error.message, sizeof error.message,
                  "the pnts library is version %s, but this program needs %s or later",
                  pnts_version_string(), PNTS_VERSION_STRING);
    return error;
  }
  const auto raw = detail::get<decltype(Owner().get())>(function, args...);
  if (!raw) return raw.error();
  return Owner(*raw);
}

struct Close {
  void operator()(pnts_tile *raw) const { pnts_close(raw); }
  void operator()(pnts_composite *raw) const { pnts_composite_close(raw); }
  void operator()(pnts_style *raw) const { pnts_style_close(raw); }
  void operator()(pnts_builder *raw) const { pnts_builder_close(raw); }
  void operator()(pnts_encoded *raw) const { pnts_encoded_close(raw); }
  void operator()(pnts_tileset *raw) const { pnts_tileset_close(raw); }
  void operator()(pnts_selector *raw) const { pnts_selector_close(raw); }
  void operator()(pnts_stream *raw) const { pnts_stream_close(raw); }
};

/// Owns a C handle. Calls on an empty one fail, or give 0 or null, as they do in C.
template <class Raw>
class Handle {
 public:
  Handle() = default;
  /// Takes over a handle that the C API opened.
  explicit Handle(Raw *raw) : raw_(raw) {}

  /// False if it is empty: made by default, moved from, or released.
  explicit operator bool() const { return raw_ != nullptr; }
  /// For the C API.
  Raw *get() const { return raw_.get(); }
  /// Gives up the handle, which the caller must then close.
  [[nodiscard]] Raw *release() { return raw_.release(); }

 private:
  std::unique_ptr<Raw, Close> raw_;
};

}  // namespace detail

/// The version of the library that is running. Every `open` fails if it is below `PNTS_VERSION`.
inline std::uint32_t version() { return pnts_version(); }
inline const char *version_string() { return pnts_version_string(); }

/// Describes `count` packed items to read into. `T` is an element such as `std::array<float, 3>` or
/// `float[3]`, or else a bare number, which leaves the components at the read's default.
template <class T>
pnts_buffer buffer(T *items, std::size_t count, std::uint32_t flags = 0) {
  pnts_buffer out{};
  out.data = items;
  out.size = count * sizeof(T);
  out.type = detail::Element<T>::type;
  out.components = detail::Element<T>::components;
  out.flags = flags;
  return out;
}

/// Describes `count` items for a builder to copy, `stride` bytes apart. `T` is an element such as
/// `std::array<float, 3>` or `float[3]`, or else a bare number, which is one component.
template <class T>
pnts_const_buffer const_buffer(const T *first, std::size_t count, std::size_t stride = sizeof(T)) {
  pnts_const_buffer in{};
  in.data = first;
  in.stride = stride == 0 ? sizeof(T) : stride;
  in.size = count == 0 ? 0 : (count - 1) * in.stride + sizeof(T);
  in.type = detail::Element<T>::type;
  in.components = std::is_arithmetic_v<T> ? 1 : detail::Element<T>::components;
  return in;
}

/// Describes a member of a vertex. `T` is its type, as for `buffer`.
template <class T>
pnts_field field(pnts_attribute attribute, std::size_t offset, std::uint32_t flags = 0) {
  pnts_field out{};
  out.attribute = attribute;
  out.offset = offset;
  out.type = detail::Element<T>::type;
  out.components = detail::Element<T>::components;
  out.flags = flags;
  return out;
}

/// Describes an HTTP reply and its body. A `status` of 0 says that no whole reply came.
inline pnts_reply reply(std::uint32_t status, const void *data = nullptr, std::size_t size = 0) {
  pnts_reply out{};
  out.status = status;
  out.data = data;
  out.size = size;
  return out;
}

/// The transform into an engine's world, for positions relative to the frame's anchor.
inline Result<std::array<double, 16>> frame_transform(const pnts_frame &frame,
                                                      const double *tile_transform = nullptr) {
  std::array<double, 16> out{};
  return detail::with(
      detail::call(pnts_frame_transform, &frame, nullptr, tile_transform, out.data(), nullptr),
      out);
}

/// The Earth-centred coordinates of a place.
inline Result<std::array<double, 3>> from_geodetic(const pnts_geodetic &place) {
  std::array<double, 3> xyz{};
  return detail::with(detail::call(pnts_from_geodetic, &place, 1u, xyz.data()), xyz);
}
/// The place of an Earth-centred point.
inline Result<pnts_geodetic> to_geodetic(detail::Point point) {
  return detail::get<pnts_geodetic>(pnts_to_geodetic, point.xyz, 1u);
}
/// The same two for `count` points, with three doubles each, into the caller's memory.
inline Result<> from_geodetic(const pnts_geodetic *places, std::size_t count, double *xyz) {
  return detail::call(pnts_from_geodetic, places, count, xyz);
}
inline Result<> to_geodetic(const double *xyz, std::size_t count, pnts_geodetic *places) {
  return detail::call(pnts_to_geodetic, xyz, count, places);
}
/// Whether data around a point is probably Earth-centred. Let your users overrule it.
inline bool is_earth_centered(detail::Point point) {
  return pnts_is_earth_centered(point.xyz) != 0;
}

/// A file in memory, which may outlive its tile. Any number of threads may read it.
class Encoded : public detail::Handle<pnts_encoded> {
 public:
  using Handle::Handle;

  const std::uint8_t *data() const {
    return static_cast<const std::uint8_t *>(pnts_encoded_data(get()));
  }
  std::size_t size() const { return pnts_encoded_size(get()); }
  std::uint32_t warning_count() const { return pnts_encoded_warning_count(get()); }
  const char *warning_message(std::uint32_t index) const {
    return pnts_encoded_warning_message(get(), index);
  }
  pnts_warning warning_code(std::uint32_t index) const {
    return pnts_encoded_warning_code(get(), index);
  }
};

/// An open `.pnts` or point glTF. Any number of threads may read it. The C strings, views and infos
/// that it gives out live as long as it does.
class Tile : public detail::Handle<pnts_tile> {
  using CString = detail::CString;

 public:
  using Handle::Handle;

  static Result<Tile> open(const void *data, std::size_t size, const pnts_options &options = {}) {
    return detail::open<Tile>(pnts_open, data, size, &options);
  }
  static Result<Tile> open_file(CString utf8_path, const pnts_options &options = {}) {
    return detail::open<Tile>(pnts_open_file, utf8_path, &options);
  }

  // About the tile.

  std::uint32_t point_count() const { return pnts_point_count(get()); }
  /// What positions are relative to, when they are read with no transform.
  std::array<double, 3> origin() const {
    std::array<double, 3> xyz{};
    pnts_origin(get(), xyz.data());
    return xyz;
  }
  /// Null if the tile lacks the attribute.
  const char *attribute_semantic(pnts_attribute attribute) const {
    return pnts_attribute_semantic(get(), attribute);
  }
  bool is_translucent() const { return pnts_is_translucent(get()) != 0; }
  std::uint64_t memory_usage() const { return pnts_memory_usage(get()); }
  Result<pnts_info> info() const { return detail::get<pnts_info>(pnts_get_info, get()); }
  std::uint32_t warning_count() const { return pnts_warning_count(get()); }
  const char *warning_message(std::uint32_t index) const {
    return pnts_warning_message(get(), index);
  }
  pnts_warning warning_code(std::uint32_t index) const { return pnts_warning_code(get(), index); }

  // Geometry, into the caller's memory.

  Result<> read_positions(std::uint32_t first, std::uint32_t count, const pnts_buffer &out,
                          const double *transform = nullptr) const {
    return detail::call(pnts_get_positions, get(), first, count, transform, &out);
  }
  Result<> read_normals(std::uint32_t first, std::uint32_t count, const pnts_buffer &out,
                        const double *transform = nullptr) const {
    return detail::call(pnts_get_normals, get(), first, count, transform, &out);
  }
  Result<> read_colors(std::uint32_t first, std::uint32_t count, const pnts_buffer &out) const {
    return detail::call(pnts_get_colors, get(), first, count, &out);
  }
  Result<> read_batch_ids(std::uint32_t first, std::uint32_t count, const pnts_buffer &out) const {
    return detail::call(pnts_get_batch_ids, get(), first, count, &out);
  }
  Result<> read_point_sizes(std::uint32_t first, std::uint32_t count,
                            const pnts_buffer &out) const {
    return detail::call(pnts_get_point_sizes, get(), first, count, &out);
  }
  Result<> read_source_indices(std::uint32_t first, std::uint32_t count,
                               const pnts_buffer &out) const {
    return detail::call(pnts_get_source_indices, get(), first, count, &out);
  }
  Result<> read_vertices(std::uint32_t first, std::uint32_t count, Span<pnts_field> fields,
                         void *data, std::size_t size, std::size_t stride,
                         const double *transform = nullptr) const {
    return detail::call(pnts_get_vertices, get(), first, count, transform, fields.data(),
                        static_cast<std::uint32_t>(fields.size()), data, size, stride);
  }

  // Geometry, whole.

  template <class T = float>
  Result<std::vector<std::array<T, 3>>> positions(const double *transform = nullptr) const {
    return detail::collect<std::array<T, 3>>(point_count(), [&](auto *out, std::uint32_t count) {
      return read_positions(0, count, pnts::buffer(out, count), transform);
    });
  }
  template <class T = float>
  Result<std::vector<std::array<T, 3>>> normals(const double *transform = nullptr) const {
    return detail::collect<std::array<T, 3>>(point_count(), [&](auto *out, std::uint32_t count) {
      return read_normals(0, count, pnts::buffer(out, count), transform);
    });
  }
  /// `flags` are any of the `PNTS_COLOR_` flags.
  template <class T = std::uint8_t>
  Result<std::vector<std::array<T, 4>>> colors(std::uint32_t flags = 0) const {
    return detail::collect<std::array<T, 4>>(point_count(), [&](auto *out, std::uint32_t count) {
      return read_colors(0, count, pnts::buffer(out, count, flags));
    });
  }
  template <class T = std::uint32_t>
  Result<std::vector<T>> batch_ids() const {
    return detail::collect<T>(point_count(), [&](T *out, std::uint32_t count) {
      return read_batch_ids(0, count, pnts::buffer(out, count));
    });
  }
  /// `PNTS_ERROR_NOT_FOUND` unless a style with `pointSize` made the tile.
  template <class T = float>
  Result<std::vector<T>> point_sizes() const {
    return detail::collect<T>(point_count(), [&](T *out, std::uint32_t count) {
      return read_point_sizes(0, count, pnts::buffer(out, count));
    });
  }
  /// Each point's index in the tile as it was opened, before a style hid any.
  template <class T = std::uint32_t>
  Result<std::vector<T>> source_indices() const {
    return detail::collect<T>(point_count(), [&](T *out, std::uint32_t count) {
      return read_source_indices(0, count, pnts::buffer(out, count));
    });
  }
  template <class Vertex>
  Result<std::vector<Vertex>> vertices(Span<pnts_field> fields,
                                       const double *transform = nullptr) const {
    static_assert(std::is_trivially_copyable_v<Vertex>, "pnts writes a vertex as bytes");
    return detail::collect<Vertex>(point_count(), [&](Vertex *out, std::uint32_t count) {
      return read_vertices(0, count, fields, out, count * sizeof(Vertex), sizeof(Vertex),
                           transform);
    });
  }
  Result<pnts_view> view(pnts_attribute attribute) const {
    return detail::get<pnts_view>(pnts_get_view, get(), attribute);
  }
  Result<Bounds> bounds(const double *transform = nullptr) const {
    Bounds out{};
    return detail::with(
        detail::call(pnts_get_bounds, get(), transform, out.min.data(), out.max.data()), out);
  }
  /// The way into an engine's world that keeps floats exact, however far the frame's anchor is.
  Result<Placement> placement(const pnts_frame &frame,
                              const double *tile_transform = nullptr) const {
    Placement out{};
    return detail::with(detail::call(pnts_frame_transform, &frame, get(), tile_transform,
                                     out.transform.data(), out.offset.data()),
                        out);
  }
  /// A miss is `PNTS_ERROR_NOT_FOUND`.
  Result<pnts_hit> pick(const pnts_ray &ray, const double *transform = nullptr) const {
    return detail::get<pnts_hit>(pnts_pick, get(), transform, &ray);
  }

  // What the Batch Table has.

  std::uint32_t batch_length() const { return pnts_batch_length(get()); }
  std::uint32_t batch_property_count() const { return pnts_batch_property_count(get()); }
  const char *batch_property_name(std::uint32_t index) const {
    return pnts_batch_property_name(get(), index);
  }
  Result<pnts_property_info> batch_property_info(CString name) const {
    return detail::get<pnts_property_info>(pnts_batch_property_info, get(), name);
  }
  Result<pnts_property_info> batch_property_info_at(std::uint32_t index) const {
    return detail::get<pnts_property_info>(pnts_batch_property_info_at, get(), index);
  }
  Result<std::uint32_t> point_row(std::uint32_t point) const {
    return detail::get<std::uint32_t>(pnts_point_row, get(), point);
  }

  // Properties as numbers. `T` is a number, or a `std::array` of them for a vector property.

  Result<> read_batch_property(CString name, std::uint32_t first_row, std::uint32_t count,
                               const pnts_buffer &out) const {
    return detail::call(pnts_batch_property, get(), name, first_row, count, &out);
  }
  Result<> read_point_property(CString name, std::uint32_t first_point, std::uint32_t count,
                               const pnts_buffer &out) const {
    return detail::call(pnts_point_property, get(), name, first_point, count, &out);
  }
  template <class T = double>
  Result<std::vector<T>> batch_property(CString name) const {
    return detail::collect<T>(batch_length(), [&](T *out, std::uint32_t count) {
      return read_batch_property(name, 0, count, pnts::buffer(out, count));
    });
  }
  template <class T = double>
  Result<std::vector<T>> point_property(CString name) const {
    return detail::collect<T>(point_count(), [&](T *out, std::uint32_t count) {
      return read_point_property(name, 0, count, pnts::buffer(out, count));
    });
  }
  Result<Range> batch_property_range(CString name, std::uint32_t component = 0) const {
    Range out{};
    return detail::with(
        detail::call(pnts_batch_property_range, get(), name, component, &out.least, &out.greatest),
        out);
  }
  Result<pnts_view> batch_property_view(CString name) const {
    return detail::get<pnts_view>(pnts_batch_property_view, get(), name);
  }

  // Properties as text.

  Result<std::string> batch_property_json(CString name, std::uint32_t row) const {
    return detail::sized(pnts_batch_property_json, get(), name, row);
  }
  Result<std::string> point_property_json(CString name, std::uint32_t point) const {
    return detail::sized(pnts_point_property_json, get(), name, point);
  }
  Result<std::string> batch_row_json(std::uint32_t row) const {
    return detail::sized(pnts_batch_row_json, get(), row);
  }
  Result<std::string> point_json(std::uint32_t point) const {
    return detail::sized(pnts_point_json, get(), point);
  }
  Result<std::string> batch_property_string(CString name, std::uint32_t row) const {
    return detail::sized(pnts_batch_property_string, get(), name, row);
  }
  /// Every row's string, or `nullopt` for null.
  Result<std::vector<std::optional<std::string>>> batch_property_strings(CString name) const {
    const std::uint32_t rows = batch_length();
    std::size_t length = 0;
    auto done = detail::call(pnts_batch_property_strings, get(), name, 0u, rows, nullptr, 0u,
                             &length, nullptr, nullptr);
    if (!done) return done.error();
    std::string text(length, '\0');
    std::vector<std::size_t> offsets(rows + std::size_t{1});
    std::vector<std::uint8_t> nulls(rows);
    done = detail::call(pnts_batch_property_strings, get(), name, 0u, rows, text.data(), length,
                        nullptr, offsets.data(), nulls.data());
    if (!done) return done.error();
    std::vector<std::optional<std::string>> out(rows);
    for (std::size_t row = 0; row < rows; ++row) {
      if (nulls[row] == 0)
        out[row].emplace(&text[offsets[row]], offsets[row + 1] - offsets[row] - 1);
    }
    return detail::with(done, out);
  }

  // The Batch Table's hierarchy.

  std::uint32_t batch_class_count() const { return pnts_batch_class_count(get()); }
  const char *batch_class_name(std::uint32_t index) const {
    return pnts_batch_class_name(get(), index);
  }
  const char *batch_row_class(std::uint32_t row) const { return pnts_batch_row_class(get(), row); }
  bool batch_row_is_class(std::uint32_t row, CString class_name) const {
    return pnts_batch_row_is_class(get(), row, class_name) != 0;
  }

  // Draco attributes that nothing names.

  std::uint32_t unnamed_attribute_count() const { return pnts_unnamed_attribute_count(get()); }
  Result<pnts_property_info> unnamed_attribute_info(std::uint32_t index) const {
    return detail::get<pnts_property_info>(pnts_unnamed_attribute_info, get(), index);
  }
  Result<> read_unnamed_attribute(std::uint32_t index, std::uint32_t first_point,
                                  std::uint32_t count, const pnts_buffer &out) const {
    return detail::call(pnts_unnamed_attribute, get(), index, first_point, count, &out);
  }

  // Writing.

  Result<Encoded> encode(const pnts_encode_options &options = {}) const {
    return detail::open<Encoded>(pnts_encode, get(), &options);
  }
};

/// Collects the arrays of a tile, on one thread at a time. Each call copies what it is given.
/// `Items` is an array, a vector or the like, of what `const_buffer` takes.
class Builder : public detail::Handle<pnts_builder> {
  using CString = detail::CString;

 public:
  using Handle::Handle;

  static Result<Builder> open() { return detail::open<Builder>(pnts_builder_open); }

  Result<> set_origin(detail::Point point) {
    return detail::call(pnts_builder_set_origin, get(), point.xyz);
  }
  Result<> set_attribute(pnts_attribute attribute, std::size_t count,
                         const pnts_const_buffer &values) {
    return counted(pnts_builder_set_attribute, attribute, count, &values);
  }
  template <class Items>
  Result<> set_attribute(pnts_attribute attribute, const Items &items) {
    const std::size_t count = std::size(items);
    return set_attribute(attribute, count, pnts::const_buffer(std::data(items), count));
  }
  Result<> add_numbers(CString name, std::size_t count, const pnts_const_buffer &values) {
    return counted(pnts_builder_add_numbers, name, count, &values);
  }
  template <class Items>
  Result<> add_numbers(CString name, const Items &items) {
    const std::size_t count = std::size(items);
    return add_numbers(name, count, pnts::const_buffer(std::data(items), count));
  }
  /// From an array or a container of `std::string`, or of C strings, among which null is null.
  template <class Strings>
  Result<> add_strings(CString name, const Strings &strings) {
    std::vector<const char *> pointers;
    pointers.reserve(std::size(strings));
    for (const auto &text : strings) {
      if constexpr (std::is_same_v<decltype(text), const std::string &>) {
        if (text.find('\0') != std::string::npos) {
          return pnts_error{PNTS_ERROR_INVALID_ARGUMENT, "a string holds a NUL: use add_json"};
        }
        pointers.push_back(text.c_str());
      } else {
        pointers.push_back(text);
      }
    }
    return counted(pnts_builder_add_strings, name, pointers.size(), pointers.data());
  }
  Result<> add_json(CString name, std::string_view json) {
    return detail::call(pnts_builder_add_json, get(), name, json.data(), json.size());
  }

  /// The result may outlive the builder.
  Result<Tile> build() const { return detail::open<Tile>(pnts_builder_build, get()); }

 private:
  template <class Function, class Key, class Values>
  Result<> counted(Function function, Key key, std::size_t count, Values values) {
    if (count != static_cast<std::uint32_t>(count)) {
      return pnts_error{PNTS_ERROR_LIMIT, "an array has 2^32 elements or more, past any tile"};
    }
    return detail::call(function, get(), key, static_cast<std::uint32_t>(count), values);
  }
};

/// The tiles in a Composite. Open each with `Tile::open(inner.data, inner.size)`.
class Composite : public detail::Handle<pnts_composite> {
 public:
  using Handle::Handle;

  static Result<Composite> open(const void *data, std::size_t size,
                                const pnts_options &options = {}) {
    return detail::open<Composite>(pnts_composite_open, data, size, &options);
  }
  static Result<Composite> open_file(detail::CString utf8_path, const pnts_options &options = {}) {
    return detail::open<Composite>(pnts_composite_open_file, utf8_path, &options);
  }

  std::uint32_t tile_count() const { return pnts_composite_tile_count(get()); }
  Result<pnts_inner_tile> tile(std::uint32_t index) const {
    return detail::get<pnts_inner_tile>(pnts_composite_tile, get(), index);
  }
  std::uint32_t warning_count() const { return pnts_composite_warning_count(get()); }
  const char *warning_message(std::uint32_t index) const {
    return pnts_composite_warning_message(get(), index);
  }
  pnts_warning warning_code(std::uint32_t index) const {
    return pnts_composite_warning_code(get(), index);
  }
};

/// A style in the 3D Tiles Styling language. Any number of threads may use it.
class Style : public detail::Handle<pnts_style> {
 public:
  using Handle::Handle;

  static Result<Style> open(std::string_view json) {
    return detail::open<Style>(pnts_style_open, json.data(), json.size());
  }

  bool uses_time() const { return pnts_style_uses_time(get()) != 0; }
  /// The result may outlive the style and `tile`, but not any input that `tile` borrows.
  Result<Tile> apply(const Tile &tile, const double *transform = nullptr,
                     const pnts_style_options &options = {}) const {
    return detail::open<Tile>(pnts_style_apply, get(), tile.get(), transform, &options);
  }
  Result<std::string> meta(detail::CString name, const Tile &tile, std::uint32_t point,
                           const double *transform = nullptr,
                           const pnts_style_options &options = {}) const {
    return detail::sized(pnts_style_meta, get(), name, tile.get(), point, transform, &options);
  }
};

/// A tileset's tree and the state of each content. Any thread may make any call at any time.
class Tileset : public detail::Handle<pnts_tileset> {
 public:
  using Handle::Handle;

  static Result<Tileset> open(const void *data, std::size_t size, detail::CString uri,
                              const pnts_tileset_options &options = {}) {
    return detail::open<Tileset>(pnts_tileset_open, data, size, uri, &options);
  }
  static Result<Tileset> open_file(detail::CString utf8_path,
                                   const pnts_tileset_options &options = {}) {
    return detail::open<Tileset>(pnts_tileset_open_file, utf8_path, &options);
  }

  std::uint32_t warning_count() const { return pnts_tileset_warning_count(get()); }
  const char *warning_message(std::uint32_t index) const {
    return pnts_tileset_warning_message(get(), index);
  }
  pnts_warning warning_code(std::uint32_t index) const {
    return pnts_tileset_warning_code(get(), index);
  }
  bool is_earth_centered() const { return pnts_tileset_is_earth_centered(get()) != 0; }

  // Loading.

  /// It may hold credentials, so keep it out of logs.
  Result<std::string> uri(pnts_content_id id) const {
    return detail::sized(pnts_tileset_uri, get(), id);
  }
  /// The bytes in a data URI or a local file. `PNTS_ERROR_UNSUPPORTED` means: fetch `uri(id)`.
  Result<std::vector<std::uint8_t>> read(pnts_content_id id) const {
    return detail::sized<std::vector<std::uint8_t>>(pnts_tileset_read, get(), id);
  }
  Result<pnts_content_kind> supply(pnts_content_id id, const void *data, std::size_t size) {
    return detail::get<pnts_content_kind>(pnts_tileset_supply, get(), id, data, size);
  }
  Result<> set_state(pnts_content_id id, pnts_content_state state, std::uint64_t points = 0) {
    return detail::call(pnts_tileset_set_state, get(), id, state, points);
  }
  /// The next content for the caller to free, or 0.
  [[nodiscard]] pnts_content_id evict(std::uint64_t keep_points) {
    return pnts_tileset_evict(get(), keep_points);
  }

  // Walking the tree.

  pnts_tile_id root() const { return pnts_tileset_root(get()); }
  Result<pnts_tileset_tile_info> tile(pnts_tile_id id) const {
    return detail::get<pnts_tileset_tile_info>(pnts_tileset_tile, get(), id);
  }
  /// The first content after 0, and 0 after the last. A walk that the memory limit cuts short adds
  /// the warning `PNTS_WARNING_MEMORY_LIMIT`.
  pnts_content_id next_content(pnts_content_id id) const {
    return pnts_tileset_next_content(get(), id);
  }
  /// Read its transform after `supply`, which adds a turn for glTF that is not y-up.
  Result<pnts_tileset_content_info> content(pnts_content_id id) const {
    return detail::get<pnts_tileset_content_info>(pnts_tileset_content, get(), id);
  }
  Result<std::vector<double>> distances_outside(pnts_content_id id,
                                                Span<std::array<double, 3>> points) const {
    if (points.size() != static_cast<std::uint32_t>(points.size())) {
      return pnts_error{PNTS_ERROR_INVALID_ARGUMENT, "there are more points than a tile can have"};
    }
    return detail::collect<double>(points.size(), [&](double *out, std::uint32_t count) {
      const double *xyz = points.empty() ? nullptr : points[0].data();
      return detail::call(pnts_tileset_distances_outside, get(), id, xyz, count, out);
    });
  }
};

/// Chooses tiles for one camera, on one thread at a time. It may outlive its tileset.
class Selector : public detail::Handle<pnts_selector> {
 public:
  using Handle::Handle;

  static Result<Selector> open(Tileset &tileset) {
    return detail::open<Selector>(pnts_selector_open, tileset.get());
  }

  Result<Selection> select(const pnts_camera &camera, const double *transform = nullptr) {
    const auto raw = detail::get<pnts_selection>(pnts_select, get(), &camera, transform);
    if (!raw) return raw.error();
    return Selection{{raw->draws, raw->draw_count},
                     {raw->loads, raw->load_count},
                     raw->loading_count,
                     raw->flags,
                     raw->points};
  }
};

/// Turns a URL or a path, and cameras, into meshes. Any thread may make any call at any time, but
/// none may be running when the stream closes. So keep it in a `std::shared_ptr`, and give each
/// worker a `std::weak_ptr` to lock.
class Stream : public detail::Handle<pnts_stream> {
 public:
  using Handle::Handle;

  static Result<Stream> open(detail::CString location, const pnts_stream_options &options = {}) {
    return detail::open<Stream>(pnts_stream_open, location, &options);
  }

  // In each frame.

  Result<Step> update(Span<pnts_camera> cameras, double seconds) {
    const auto raw = detail::get<pnts_step>(pnts_stream_update, get(), cameras.data(),
                                            static_cast<std::uint32_t>(cameras.size()), seconds);
    if (!raw) return raw.error();
    return Step{{raw->requests, raw->request_count},
                {raw->cancels, raw->cancel_count},
                {raw->jobs, raw->job_count},
                {raw->added, raw->added_count},
                {raw->removed, raw->removed_count},
                {raw->draws, raw->draw_count},
                {raw->problems, raw->problem_count},
                {raw->attributions, raw->attribution_count},
                raw->phase,
                raw->flags,
                raw->pending_count,
                raw->failed_count,
                raw->progress,
                raw->points,
                raw->memory,
                detail::to_array(raw->anchor),
                detail::to_array(raw->transform),
                {detail::to_array(raw->min), detail::to_array(raw->max)}};
  }
  /// With one camera. It is a template so that `update({}, seconds)` means none.
  template <class = void>
  Result<Step> update(const pnts_camera &camera, double seconds) {
    return update(Span<pnts_camera>(&camera, 1), seconds);
  }
  Result<> set_anchor(detail::Point point) {
    return detail::call(pnts_stream_set_anchor, get(), point.xyz);
  }
  /// The style may be closed at once. An empty one, as in `set_style({})`, stops styling.
  Result<> set_style(const Style &style, const pnts_style_options &options = {}) {
    return detail::call(pnts_stream_set_style, get(), style.get(), &options);
  }

  // In a worker, since these decode.

  Result<> respond(pnts_task_id request, const pnts_reply &answer) {
    return detail::call(pnts_stream_respond, get(), request, &answer);
  }
  Result<> work(pnts_task_id job) { return detail::call(pnts_stream_work, get(), job); }

  // From a point on screen to its properties.

  /// A miss is `PNTS_ERROR_NOT_FOUND`.
  Result<pnts_stream_hit> pick(const pnts_ray &ray) const {
    return detail::get<pnts_stream_hit>(pnts_stream_pick, get(), &ray);
  }
  /// It may outlive the mesh and the stream.
  Result<Tile> tile(pnts_mesh_id mesh) const {
    return detail::open<Tile>(pnts_stream_open_tile, get(), mesh);
  }
};

}  // namespace pnts

#endif  // PNTS_HPP
