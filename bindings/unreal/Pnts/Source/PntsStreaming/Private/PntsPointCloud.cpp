#include "PntsPointCloud.h"

#include "Components/BoxComponent.h"
#include "Components/SceneComponent.h"
#include "HAL/PlatformTime.h"
#include "Misc/Paths.h"
#include "Modules/ModuleManager.h"
#include "PntsEyes.h"
#include "PntsFetcher.h"
#include "PntsLidarScene.h"
#include "Tasks/Task.h"

IMPLEMENT_MODULE(FDefaultModuleImpl, PntsStreaming)

DEFINE_LOG_CATEGORY_STATIC(LogPnts, Log, All);

namespace PntsActor
{
static void Launch(std::function<void()> Task)
{
	UE::Tasks::Launch(TEXT("pnts"), std::move(Task), UE::Tasks::ETaskPriority::BackgroundNormal);
}

static void Report(const AActor& Actor, bool bError, const std::string& Message)
{
	const FString Line = Actor.GetActorNameOrLabel() + TEXT(": ") + FString(UTF8_TO_TCHAR(Message.c_str()));
	if (bError)
	{
		UE_LOG(LogPnts, Error, TEXT("%s"), *Line);
	}
	else
	{
		UE_LOG(LogPnts, Warning, TEXT("%s"), *Line);
	}
}

static PntsLogic::FSettings ReadSettings(const APntsPointCloud& Actor)
{
	static const std::string ProjectFolder = PntsLogic::ToUtf8(FPaths::ConvertRelativePathToFull(FPaths::ProjectDir()));

	PntsLogic::FSettings Settings;
	Settings.Source.Url = PntsLogic::ToUtf8(Actor.Url);
	Settings.Source.ProjectFolder = ProjectFolder;
	Settings.Source.IonAsset = Actor.IonAsset;
	Settings.Source.IonToken = PntsLogic::ToUtf8(Actor.IonToken);
	Settings.Source.IonServer = PntsLogic::ToUtf8(Actor.IonServer);
	Settings.Source.MaxMemoryMB = Actor.MaxMemoryMB;
	Settings.Source.bEarthCentered = Actor.Coordinates == EPntsCoordinates::EarthCentered;
	Settings.Source.bLocal = Actor.Coordinates == EPntsCoordinates::Local;
	Settings.Source.bGltfZUp = Actor.bGltfZUp;
	Settings.Source.bGltfSrgb = Actor.bGltfSrgb;
	Settings.Style = PntsLogic::ToUtf8(Actor.Style);
	Settings.PointBudget = Actor.PointBudget;
	Settings.Detail = Actor.Detail;
	Settings.PointSize = Actor.PointSize;
	if (Actor.bUseAnchor)
	{
		Settings.Anchor = PntsLogic::FTriple{Actor.Longitude, Actor.Latitude, Actor.Height};
	}
	return Settings;
}
} // namespace PntsActor

/** Destroying this cancels the requests, destroys the components and lets go of the stream. */
struct FPntsRuntime
{
	explicit FPntsRuntime(AActor& Actor)
		: Scene(Actor)
		, Streamer(PntsLogic::FHost{Fetcher, Scene, PntsActor::Launch,
			[&Actor](bool bError, const std::string& Message) { PntsActor::Report(Actor, bError, Message); }})
	{
	}

	FPntsFetcher Fetcher;
	FPntsLidarScene Scene;
	PntsLogic::FStreamer Streamer;
};

APntsPointCloud::APntsPointCloud()
{
	RootComponent = CreateDefaultSubobject<USceneComponent>(TEXT("Root"));
	PrimaryActorTick.bCanEverTick = true;
	PrimaryActorTick.bTickEvenWhenPaused = true;
	PrimaryActorTick.bAllowTickOnDedicatedServer = false;
	// After the cameras have moved.
	PrimaryActorTick.TickGroup = TG_PostUpdateWork;
#if WITH_EDITORONLY_DATA
	// World Partition sees only the actor's origin, and would unload a wide scan from under the player.
	bIsSpatiallyLoaded = false;
#endif
}

void APntsPointCloud::Tick(float DeltaSeconds)
{
	if (!Runtime.IsValid())
	{
		Runtime = MakeShared<FPntsRuntime>(*this);
	}
	// The settings are compared here, so it does not matter who sets them, or how often a construction script runs.
	Runtime->Streamer.Tick(PntsActor::ReadSettings(*this), FindPntsEyes(*this), FPlatformTime::Seconds());

	// Last, because a Blueprint's tick may destroy the actor.
	Super::Tick(DeltaSeconds);
}

bool APntsPointCloud::ShouldTickIfViewportsOnly() const
{
	return true;
}

bool APntsPointCloud::Pick(FVector Origin, FVector Direction, FVector& Location, FString& Properties, float Angle) const
{
	const FTransform& ToWorld = GetActorTransform();
	const PntsLogic::FTriple From = PntsLogic::ToTriple(ToWorld.InverseTransformPosition(Origin));
	const PntsLogic::FTriple Along = PntsLogic::ToTriple(ToWorld.InverseTransformVector(Direction));
	const std::optional<PntsLogic::FPicked> Picked = Runtime.IsValid() ? Runtime->Streamer.Pick(From, Along, Angle) : std::nullopt;

	Location = Picked ? ToWorld.TransformPosition(PntsLogic::ToVector(Picked->Position)) : FVector::ZeroVector;
	Properties = Picked ? FString(UTF8_TO_TCHAR(Picked->Json.c_str())) : FString();
	return Picked.has_value();
}

float APntsPointCloud::GetProgress() const
{
	return Runtime.IsValid() ? static_cast<float>(Runtime->Streamer.Progress()) : 0.0f;
}

FString APntsPointCloud::GetError() const
{
	return Runtime.IsValid() ? FString(UTF8_TO_TCHAR(Runtime->Streamer.Error().c_str())) : FString();
}

bool APntsPointCloud::GetBounds(FVector& Center, FVector& Extent) const
{
	const UBoxComponent* Box = Runtime.IsValid() ? Runtime->Scene.GetBoundsComponent() : nullptr;
	Center = Box ? Box->Bounds.Origin : FVector::ZeroVector;
	Extent = Box ? Box->Bounds.BoxExtent : FVector::ZeroVector;
	return Box != nullptr;
}

TArray<FPntsAttribution> APntsPointCloud::GetAttributions() const
{
	TArray<FPntsAttribution> Attributions;
	if (Runtime.IsValid())
	{
		for (const pnts_attribution& Given : Runtime->Streamer.Attributions())
		{
			FPntsAttribution& Attribution = Attributions.AddDefaulted_GetRef();
			Attribution.Text = UTF8_TO_TCHAR(Given.text);
			Attribution.Html = UTF8_TO_TCHAR(Given.html);
			Attribution.bCollapsible = (Given.flags & PNTS_ATTRIBUTION_COLLAPSIBLE) != 0;
		}
	}
	return Attributions;
}

void APntsPointCloud::Reload()
{
	Runtime.Reset();
}

void APntsPointCloud::EndPlay(const EEndPlayReason::Type EndPlayReason)
{
	Super::EndPlay(EndPlayReason);
	Runtime.Reset();
}

// An actor in the editor never ends play. It is destroyed when it is deleted, and only collected when its level closes.

void APntsPointCloud::Destroyed()
{
	Super::Destroyed();
	Runtime.Reset();
}

void APntsPointCloud::BeginDestroy()
{
	Runtime.Reset();
	Super::BeginDestroy();
}

#if WITH_EDITOR
void APntsPointCloud::PreEditUndo()
{
	// Undo restores the actor's list of components to what it was, or removes the actor without destroying it.
	Runtime.Reset();
	Super::PreEditUndo();
}
#endif
