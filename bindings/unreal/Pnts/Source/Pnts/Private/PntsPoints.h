// The logic of LoadPntsTile and LoadGltfTile. It uses nothing of the engine's, so that a test can run it.

#pragma once

#include <algorithm>

#include "pnts.hpp"

namespace PntsPoints
{
using FPoint = std::array<double, 3>;

/** The caller's memory: for each point, three doubles and the bytes B, G, R and A. */
struct FArrays
{
	void* Positions;
	void* Colors;
};

/** What a glTF is, though it does not say so. */
struct FOverrides
{
	bool bZUp = false;
	bool bSrgb = false;
};

inline FPoint Middle(const pnts::Tile& Tile)
{
	// The origin alone will not do: many tiles have none, and hold Earth-centred floats.
	FPoint Point = Tile.origin();
	if (const auto Box = Tile.bounds())
	{
		for (std::size_t Axis = 0; Axis < 3; ++Axis)
		{
			Point[Axis] += (Box->min[Axis] + Box->max[Axis]) / 2;
		}
	}
	return Point;
}

/**
 * Reads a tile into the FArrays that Allocate(Count) returns, in Unreal's axes and unit, and gives
 * the point that became the origin. With no bEarthCentered, it goes by where the points are.
 */
template <class FAllocate>
pnts::Result<FPoint> Load(const void* Data, std::size_t Size, std::optional<bool> bEarthCentered, FAllocate Allocate,
	FOverrides Overrides = {})
{
	pnts_options Options{};
	Options.flags = PNTS_OPEN_BORROW | PNTS_OPEN_SKIP_BATCH_TABLE;
	Options.flags |= Overrides.bZUp ? PNTS_OPEN_GLTF_Z_UP : 0u;
	Options.flags |= Overrides.bSrgb ? PNTS_OPEN_GLTF_SRGB : 0u;
	const auto Tile = pnts::Tile::open(Data, Size, Options);
	if (!Tile)
	{
		return Tile.error();
	}

	const FPoint Anchor = Middle(*Tile);
	pnts_frame Frame{};
	std::copy(Anchor.begin(), Anchor.end(), Frame.anchor);
	Frame.axes = PNTS_AXES_UNREAL;
	Frame.flags = bEarthCentered.value_or(pnts::is_earth_centered(Anchor)) ? 0 : PNTS_FRAME_LOCAL;
	const auto Transform = pnts::frame_transform(Frame);
	if (!Transform)
	{
		return Transform.error();
	}

	// The default limit of 250 million points keeps this within a TArray's int32.
	const std::uint32_t Count = Tile->point_count();
	const FArrays Arrays = Allocate(static_cast<std::int32_t>(Count));

	const pnts_buffer Positions = pnts::buffer(static_cast<double(*)[3]>(Arrays.Positions), Count);
	if (const auto Read = Tile->read_positions(0, Count, Positions, Transform->data()); !Read)
	{
		return Read.error();
	}
	pnts_field Color = pnts::field<std::uint8_t[4]>(PNTS_ATTRIBUTE_COLOR, 0, PNTS_COLOR_BGRA | PNTS_FIELD_OPTIONAL);
	std::fill_n(Color.default_value, 4, 255.0);
	if (const auto Read = Tile->read_vertices(0, Count, {&Color, 1}, Arrays.Colors, Count * std::size_t{4}, 4); !Read)
	{
		return Read.error();
	}
	return Anchor;
}
} // namespace PntsPoints
