// The actor's settings and cameras, and what they mean to a stream. Nothing in this folder uses the engine.

#pragma once

#include <algorithm>
#include <cmath>
#include <tuple>

#include "pnts.hpp"

namespace PntsLogic
{
using FTriple = std::array<double, 3>;

inline std::string Trimmed(const std::string& Text, const char* Space = " \t\r\n")
{
	const std::size_t First = Text.find_first_not_of(Space);
	return First == std::string::npos ? std::string() : Text.substr(First, Text.find_last_not_of(Space) + 1 - First);
}

/** What is pasted often has a line's end, or the quotes that Windows puts around a path. */
inline std::string Tidied(const std::string& Text)
{
	return Trimmed(Trimmed(Text), "\"");
}

/** The settings that need a new stream when they change. */
struct FSource
{
	std::string Url;
	std::string ProjectFolder;
	std::int64_t IonAsset = 0;
	std::string IonToken;
	std::string IonServer;
	std::int32_t MaxMemoryMB = 0;
	bool bEarthCentered = false;
	bool bLocal = false;
	bool bGltfZUp = false;
	bool bGltfSrgb = false;

	bool IsEmpty() const
	{
		return IonAsset == 0 && Tidied(Url).empty();
	}

	bool IsSameAs(const FSource& Other) const
	{
		const auto Always = [](const FSource& Of)
		{
			return std::tie(Of.Url, Of.ProjectFolder, Of.IonAsset, Of.MaxMemoryMB, Of.bEarthCentered, Of.bLocal,
				Of.bGltfZUp, Of.bGltfSrgb);
		};
		const bool bSameIon = IonToken == Other.IonToken && IonServer == Other.IonServer;
		return Always(*this) == Always(Other) && (IonAsset == 0 || bSameIon);
	}
};

struct FSettings
{
	FSource Source;
	std::string Style;
	std::int32_t PointBudget = 0;
	double Detail = 1;
	double PointSize = 1;
	/** Longitude, latitude and height. */
	std::optional<FTriple> Anchor;
};

/** A camera in the actor's space. */
struct FEye
{
	FTriple Position{};
	FTriple Forward{};
	FTriple Up{};
	/** The viewport, in pixels. */
	std::int32_t Width = 0;
	std::int32_t Height = 0;
	/** From left to right, in degrees. */
	double FieldOfView = 0;
	/** The camera's own ratio of width to height. */
	double AspectRatio = 0;
	/** 0 in perspective. */
	double OrthoWidth = 0;
};

/** A point as a stream makes it. */
struct FVertex
{
	float Position[3];
	/** Red, green, blue and alpha, in sRGB. */
	std::uint8_t Color[4];
};

inline double Radians(double Degrees)
{
	return Degrees * std::atan(1.0) / 45;
}

/** The URL or the absolute path that a source names. */
inline pnts::Result<std::string> Locate(const FSource& Source)
{
	const std::string Url = Tidied(Source.Url);
	if (Source.IonAsset == 0)
	{
		// A colon before any slash ends a scheme or a drive's letter.
		const std::size_t Mark = Url.find_first_of(":/\\");
		const bool bAbsolute = Mark != std::string::npos && (Mark == 0 || Url[Mark] == ':');
		return bAbsolute ? Url : Source.ProjectFolder + Url;
	}
	if (!Url.empty())
	{
		return pnts_error{PNTS_ERROR_INVALID_ARGUMENT, "both Url and IonAsset are set: clear Url, or set IonAsset to 0"};
	}
	if (Source.IonAsset < 0)
	{
		return pnts_error{PNTS_ERROR_INVALID_ARGUMENT, "IonAsset is negative: give an asset's number, or 0 for none"};
	}
	std::string Server = Tidied(Source.IonServer);
	Server.erase(Server.find_last_not_of('/') + 1);
	if (Server.rfind("https://", 0) != 0 && Server.rfind("http://", 0) != 0)
	{
		return pnts_error{PNTS_ERROR_INVALID_ARGUMENT, "IonServer must be a URL that starts with https:// or http://"};
	}
	return Server + "/v1/assets/" + std::to_string(Source.IonAsset) + "/endpoint";
}

inline pnts::Result<pnts::Stream> OpenStream(const FSource& Source)
{
	const auto Location = Locate(Source);
	if (!Location)
	{
		return Location.error();
	}

	// In a header, because the engine logs URLs.
	const std::string Token = Tidied(Source.IonToken);
	const std::string Authorization = "Bearer " + Token;

	pnts_stream_options Options{};
	Options.authorization = Source.IonAsset != 0 && !Token.empty() ? Authorization.c_str() : nullptr;
	Options.axes = PNTS_AXES_UNREAL;
	Options.max_memory = static_cast<std::uint64_t>((std::max)(Source.MaxMemoryMB, 1)) << 20;
	// A quarter of the default, because the game thread copies each point twice.
	Options.max_upload = 2 << 20;
	Options.flags |= Source.bEarthCentered ? PNTS_STREAM_EARTH_CENTERED : 0u;
	Options.flags |= Source.bLocal ? PNTS_STREAM_LOCAL : 0u;
	Options.flags |= Source.bGltfZUp ? PNTS_STREAM_GLTF_Z_UP : 0u;
	Options.flags |= Source.bGltfSrgb ? PNTS_STREAM_GLTF_SRGB : 0u;
	return pnts::Stream::open(*Location, Options);
}

/** The eye's viewport must have pixels. */
inline pnts_camera ToCamera(const FEye& Eye, const FSettings& Settings)
{
	pnts_camera Camera{};
	std::copy(Eye.Position.begin(), Eye.Position.end(), Camera.position);
	std::copy(Eye.Forward.begin(), Eye.Forward.end(), Camera.direction);
	std::copy(Eye.Up.begin(), Eye.Up.end(), Camera.up);
	Camera.viewport_width = static_cast<std::uint32_t>(Eye.Width);
	Camera.viewport_height = static_cast<std::uint32_t>(Eye.Height);

	// Where the viewport's shape is not the camera's, a setting of the engine decides whether the view keeps its
	// width or its height. The narrower shape gives the taller view, which holds both.
	double Aspect = static_cast<double>(Eye.Width) / Eye.Height;
	if (Eye.AspectRatio > 0)
	{
		Aspect = (std::min)(Aspect, Eye.AspectRatio);
	}
	if (Eye.OrthoWidth > 0)
	{
		Camera.orthographic_height = Eye.OrthoWidth / Aspect;
	}
	else
	{
		Camera.vertical_fov = 2 * std::atan(std::tan(Radians(Eye.FieldOfView) / 2) / Aspect);
	}

	// A Blueprint can set what the Details panel would not allow.
	Camera.max_screen_error = 16 / (std::max)(0.01, Settings.Detail);
	Camera.max_points = static_cast<std::uint64_t>((std::max)(Settings.PointBudget, 0));
	return Camera;
}
} // namespace PntsLogic
