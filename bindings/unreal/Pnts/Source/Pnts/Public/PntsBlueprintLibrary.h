#pragma once

#include "CoreMinimal.h"
#include "Kismet/BlueprintFunctionLibrary.h"
#include "PntsBlueprintLibrary.generated.h"

/** What a tile's coordinates mean. The file does not say. */
UENUM(BlueprintType)
enum class EPntsCoordinates : uint8
{
	/** Earth-centred if pnts_is_earth_centered says so of the tile's middle, or else local. */
	Detect,
	/** Metres from the centre of the Earth (WGS 84). */
	EarthCentered,
	/** Metres east, north and up, as in a local or projected frame. */
	Local,
};

UCLASS()
class PNTS_API UPntsBlueprintLibrary : public UBlueprintFunctionLibrary
{
	GENERATED_BODY()

public:
	/**
	 * Loads a .pnts file or a glTF with points, upright and centred on the origin.
	 *
	 * @param Path         The file, on disk or in a pak.
	 * @param Coordinates  What the tile's coordinates mean.
	 * @param Positions    In centimetres from Anchor: X is east, Y is south and Z is up.
	 * @param Colors       One for each position, in sRGB. White if the tile has none.
	 * @param Anchor       The middle of the points, in the tile's own coordinates and in metres.
	 * @param Error        The cause of a failure.
	 * @return             False on failure, with both arrays empty.
	 */
	UFUNCTION(BlueprintCallable, Category = "pnts")
	static bool LoadPntsTile(const FString& Path, EPntsCoordinates Coordinates, TArray<FVector>& Positions,
		TArray<FColor>& Colors, FVector& Anchor, FString& Error);

	/**
	 * Like LoadPntsTile, for a glTF that departs from the specification without saying so. A .pnts ignores both overrides.
	 *
	 * @param bZUp   The points are z-up and not y-up, as py3dtiles writes them.
	 * @param bSrgb  The colours are sRGB and not linear, as several tilers write them.
	 */
	UFUNCTION(BlueprintCallable, Category = "pnts")
	static bool LoadGltfTile(const FString& Path, EPntsCoordinates Coordinates, bool bZUp, bool bSrgb,
		TArray<FVector>& Positions, TArray<FColor>& Colors, FVector& Anchor, FString& Error);
};
