#include "PntsBlueprintLibrary.h"

#include "HAL/FileManager.h"
#include "Misc/FileHelper.h"
#include "Modules/ModuleManager.h"

THIRD_PARTY_INCLUDES_START
#include "PntsPoints.h"
THIRD_PARTY_INCLUDES_END

IMPLEMENT_MODULE(FDefaultModuleImpl, Pnts)

static_assert(sizeof(FVector) == sizeof(double[3]), "pnts needs Unreal Engine 5, whose FVector holds doubles");
static_assert(sizeof(FColor) == 4 && PLATFORM_LITTLE_ENDIAN, "FColor must be the bytes B, G, R and A");

bool UPntsBlueprintLibrary::LoadPntsTile(const FString& Path, EPntsCoordinates Coordinates, TArray<FVector>& Positions,
	TArray<FColor>& Colors, FVector& Anchor, FString& Error)
{
	return LoadGltfTile(Path, Coordinates, false, false, Positions, Colors, Anchor, Error);
}

bool UPntsBlueprintLibrary::LoadGltfTile(const FString& Path, EPntsCoordinates Coordinates, bool bZUp, bool bSrgb,
	TArray<FVector>& Positions, TArray<FColor>& Colors, FVector& Anchor, FString& Error)
{
	Positions.Reset();
	Colors.Reset();
	Anchor = FVector::ZeroVector;
	Error.Reset();

	// Through the engine, which can see into pak files. Path may be a URL with a credential, or hold control
	// characters, so neither Error nor the engine's log repeats it.
	TArray64<uint8> Bytes;
	if (!FFileHelper::LoadFileToArray(Bytes, *Path, FILEREAD_Silent))
	{
		Error = TEXT("cannot read the file that Path names");
		return false;
	}

	std::optional<bool> bEarthCentered;
	if (Coordinates != EPntsCoordinates::Detect)
	{
		bEarthCentered = Coordinates == EPntsCoordinates::EarthCentered;
	}
	const auto Loaded = PntsPoints::Load(Bytes.GetData(), static_cast<size_t>(Bytes.Num()), bEarthCentered, [&](int32 Count)
	{
		Positions.SetNumUninitialized(Count);
		Colors.SetNumUninitialized(Count);
		return PntsPoints::FArrays{Positions.GetData(), Colors.GetData()};
	}, {bZUp, bSrgb});
	if (!Loaded)
	{
		Positions.Empty();
		Colors.Empty();
		Error = UTF8_TO_TCHAR(Loaded.message());
		return false;
	}
	Anchor = FVector((*Loaded)[0], (*Loaded)[1], (*Loaded)[2]);
	return true;
}
