#pragma once

#include "CoreMinimal.h"
#include "GameFramework/Actor.h"
#include "PntsBlueprintLibrary.h"
#include "PntsPointCloud.generated.h"

struct FPntsRuntime;

/** A credit that Cesium ion requires you to show. */
USTRUCT(BlueprintType)
struct PNTSSTREAMING_API FPntsAttribution
{
	GENERATED_BODY()

	/** One plain line. */
	UPROPERTY(BlueprintReadOnly, Category = "pnts")
	FString Text;

	/** As the server sent it. */
	UPROPERTY(BlueprintReadOnly, Category = "pnts")
	FString Html;

	/** It may be in a panel that the user opens. Otherwise keep it on screen. */
	UPROPERTY(BlueprintReadOnly, Category = "pnts")
	bool bCollapsible = false;
};

/** Streams a 3D Tiles point cloud around the actor's origin. A changed setting takes effect at the next tick. */
UCLASS()
class PNTSSTREAMING_API APntsPointCloud : public AActor
{
	GENERATED_BODY()

public:
	/** The URL or path of a tileset or a tile. A relative path starts at the project's folder. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "pnts|Source")
	FString Url;

	/** An asset on Cesium ion, in place of Url. 0 means none. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "pnts|Source", meta = (ClampMin = "0"))
	int64 IonAsset = 0;

	/** The access token for IonAsset. It is saved with the level, and never sent with a Url. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "pnts|Source", meta = (PasswordField = "true"))
	FString IonToken;

	/** Cesium ion's API, or that of a self-hosted server. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "pnts|Source")
	FString IonServer = TEXT("https://api.cesium.com");

	/** A 3D Tiles style, as JSON. Empty means none. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "pnts|Picture", meta = (MultiLine = "true"))
	FString Style;

	/** The most points to draw. 0 means no limit. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "pnts|Picture", meta = (ClampMin = "0"))
	int32 PointBudget = 3000000;

	/** At 1 the points are about 2 pixels apart, and at 2 about 1 pixel. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "pnts|Picture", meta = (ClampMin = "0.01", UIMax = "4"))
	float Detail = 1;

	/** At 1 a point is 2.5 spacings across, which closes surfaces. At 0 it is one pixel. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "pnts|Picture", meta = (ClampMin = "0", UIMax = "4"))
	float PointSize = 1;

	/** Puts a place on Earth at the actor's origin, and not the middle of the points. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "pnts|Anchor")
	bool bUseAnchor = false;

	/** In degrees east. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "pnts|Anchor", meta = (EditCondition = "bUseAnchor", ClampMin = "-180", ClampMax = "180"))
	double Longitude = 0;

	/** In degrees north. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "pnts|Anchor", meta = (EditCondition = "bUseAnchor", ClampMin = "-90", ClampMax = "90"))
	double Latitude = 0;

	/** In metres above the WGS 84 ellipsoid. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "pnts|Anchor", meta = (EditCondition = "bUseAnchor"))
	double Height = 0;

	/** The memory that the stream may hold, in MiB. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, AdvancedDisplay, Category = "pnts|Source", meta = (ClampMin = "1"))
	int32 MaxMemoryMB = 1024;

	/** Overrules the stream's guess at whether the data is on the Earth. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, AdvancedDisplay, Category = "pnts|Source")
	EPntsCoordinates Coordinates = EPntsCoordinates::Detect;

	/** glTF tiles are z-up and not y-up, as py3dtiles writes them. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, AdvancedDisplay, Category = "pnts|Source")
	bool bGltfZUp = false;

	/** The colours of glTF tiles are sRGB and not linear, as several tilers write them. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, AdvancedDisplay, Category = "pnts|Source")
	bool bGltfSrgb = false;

	APntsPointCloud();

	/**
	 * Finds the nearest drawn point along a ray.
	 *
	 * @param Origin      Where the ray starts, in the world.
	 * @param Direction   Where it points, at any length.
	 * @param Location    The point, in the world.
	 * @param Properties  The point's properties, as a JSON object.
	 * @param Angle       How far from the ray a point may be, in degrees.
	 * @return            False if the ray meets no point.
	 */
	UFUNCTION(BlueprintCallable, BlueprintPure = false, Category = "pnts")
	bool Pick(FVector Origin, FVector Direction, FVector& Location, FString& Properties, float Angle = 0.25f) const;

	/** The share of the picture's files that have come, from 0 to 1. It falls when the camera needs more. */
	UFUNCTION(BlueprintPure, Category = "pnts")
	float GetProgress() const;

	/** The latest failure to load, or else what is wrong with a camera or a setting. Empty if all is well. */
	UFUNCTION(BlueprintPure, Category = "pnts")
	FString GetError() const;

	/**
	 * Gives a box in the world to aim a camera at.
	 *
	 * @param Center  Its middle.
	 * @param Extent  Half its size along each axis.
	 * @return        False until the stream has found its points.
	 */
	UFUNCTION(BlueprintPure, Category = "pnts")
	bool GetBounds(FVector& Center, FVector& Extent) const;

	/** The credits to show. Only Cesium ion gives any. */
	UFUNCTION(BlueprintPure, Category = "pnts")
	TArray<FPntsAttribution> GetAttributions() const;

	/** Drops all that has loaded or failed. The next tick starts again. */
	UFUNCTION(BlueprintCallable, CallInEditor, Category = "pnts")
	void Reload();

	virtual void Tick(float DeltaSeconds) override;
	virtual bool ShouldTickIfViewportsOnly() const override;
	virtual void EndPlay(const EEndPlayReason::Type EndPlayReason) override;
	virtual void Destroyed() override;
	virtual void BeginDestroy() override;
#if WITH_EDITOR
	virtual void PreEditUndo() override;
#endif

private:
	/** Made by the first tick. It is no property, so it is never saved, or copied into a game in the editor. */
	TSharedPtr<FPntsRuntime> Runtime;
};
