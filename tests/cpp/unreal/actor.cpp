// Runs the actor on the files that unreal_actor.rs writes, and against the servers that it starts.

#include "level.hpp"

namespace {

/// The URLs of the folder's server, of one that misbehaves, and of the mock ion, and ion's token.
std::string files, faulty, ion, token;

constexpr std::size_t TILE = 256, SITE = 5 * TILE;
const std::string TILESET = "site/tileset.json";
const Rgba WHITE{255, 255, 255, 255}, ORANGE{255, 128, 0, 255};
/// The first point of the root, and the last of the north-east quarter. Y is south.
const FVector SOUTH_WEST(-3000, 3000, 0), NORTH_EAST(3100, -3100, 200);

void loads_and_draws() {
  Level level(" " + files + TILESET + "\n");
  level.actor->IonToken = text(token);
  level.anchor_at_site();
  EXPECT(level.actor->GetProgress() == 0);
  level.play();
  EXPECT(level.actor->GetProgress() == 1 && level.drawn().size() == SITE);
  EXPECT(level.drawn_at(SOUTH_WEST) && level.drawn_at(NORTH_EAST).value().color == WHITE);
  EXPECT(engine::sent.size() == 6);
  for (const auto &sent : engine::sent) EXPECT(sent.authorization.empty());

  const int unsaved = RF_Transient | RF_DuplicateTransient | RF_TextExportTransient;
  for (const auto *component : level.components()) {
    EXPECT(component->outer == level.actor && component->flags == unsaved &&
           component->cloud->flags == unsaved);
    EXPECT(component->shape == ELidarPointCloudSpriteShape::Circle);
    EXPECT(component->collision == ECollisionEnabled::NoCollision);
  }

  // With the root's points among them, the quarters' are a little under 2 m apart.
  const double diameter = level.drawn_at(NORTH_EAST)->diameter;
  EXPECT(diameter > 2.5 * 150 && diameter < 2.5 * 220);
  level.actor->PointSize = 2;
  level.actor->IonToken = L"another";
  level.play(1);
  EXPECT(std::abs(level.drawn_at(NORTH_EAST).value().diameter - 2 * diameter) < 0.01);
  EXPECT(engine::sent.size() == 6);
}

void finds_files() {
  for (const std::string &url :
       {TILESET, engine::project_folder + TILESET, "file://" + engine::project_folder + TILESET,
        '"' + engine::project_folder + TILESET + "\"\r\n"}) {
    Level level(url);
    level.play();
    EXPECT(level.drawn().size() == SITE && engine::sent.empty());
  }
  PntsLogic::FSource source;
  source.ProjectFolder = "D:/Game/";
  for (const char *absolute : {"C:\\scans\\a.json", "\\\\server\\a.json", "data:,a"}) {
    source.Url = absolute;
    EXPECT(MUST(PntsLogic::Locate(source)) == absolute);
  }
}

void follows_the_camera() {
  Level level(files + TILESET);
  level.anchor_at_site();
  level.play();
  const auto points_when = [&](auto &setting, auto value) {
    const auto before = std::exchange(setting, value);
    level.play();
    setting = before;
    return level.drawn().size();
  };
  EXPECT(points_when(level.view.Rotation.Pitch, 90.0) == 0);
  EXPECT(points_when(level.player->size, FIntPoint{0, 0}) == 0);
  EXPECT(points_when(level.actor->PointBudget, 9) == 0);
  EXPECT(level.logged_once("Error", "PointBudget"));
  EXPECT(points_when(level.actor->PointBudget, 300) == TILE);
  EXPECT(points_when(level.actor->PointBudget, 0) == SITE && lidar_budget() == 2 * SITE);
  EXPECT(points_when(level.actor->Detail, 0.01f) == TILE);
  EXPECT(points_when(level.actor->Detail, NAN) == TILE);

  level.view.Location.Z = 500000;
  EXPECT(points_when(level.actor->Detail, 1.0f) == TILE);
  EXPECT(points_when(level.actor->Detail, 20.0f) == SITE);
  EXPECT(points_when(level.view.FOV, 5.0f) == SITE);
  level.view.ProjectionMode = ECameraProjectionMode::Orthographic;
  EXPECT(points_when(level.view.OrthoWidth, 20000.0f) == SITE);
  EXPECT(points_when(level.view.OrthoWidth, 1e6f) == TILE);
  EXPECT(engine::sent.size() == 6);
}

void shows_a_tile_again_without_a_new_proxy() {
  Level level(TILESET);
  for (const double height : {8000, 500000, 8000, 500000, 8000}) {
    level.view.Location.Z = height;
    level.play();
    EXPECT(level.drawn().size() == (height == 8000 ? SITE : TILE) && level.lidar.proxies_made == 5);
  }
  for (const double pitch : {90, -90}) {
    level.view.Rotation.Pitch = pitch;
    level.play(1);
    EXPECT(level.drawn().size() == (pitch == 90 ? 0 : SITE));
  }
}

void holds_the_whole_view_of_a_wide_screen() {
  PntsLogic::FEye eye;
  eye.Width = 2000, eye.Height = 500, eye.FieldOfView = 90, eye.AspectRatio = 1;
  EXPECT(std::abs(PntsLogic::ToCamera(eye, {}).vertical_fov - M_PI / 2) < 1e-9);
  eye.Width = 250;
  EXPECT(std::abs(PntsLogic::ToCamera(eye, {}).vertical_fov - 2 * std::atan(2)) < 1e-9);
}

void shows_in_the_editor() {
  Level level(TILESET);
  EXPECT(level.actor->ShouldTickIfViewportsOnly());
  level.world.players.clear();
  FEditorViewportClient viewport;
  viewport.location = {0, 0, 8000};
  viewport.rotation.Pitch = -90;
  UEditorEngine editor{{{&viewport}}};
  GEditor = &editor;
  level.play();
  EXPECT(level.drawn().empty());
  viewport.world = &level.world;
  level.play();
  EXPECT(level.drawn().size() == SITE);
  viewport.bUsingOrbitCamera = true;
  viewport.look_at = {0, 0, 9000};
  level.play();
  EXPECT(level.drawn().empty());
  GEditor = nullptr;
}

void moves_with_the_actor_and_picks() {
  Level level(TILESET);
  FVector at;
  FString json;
  EXPECT(!level.actor->Pick({}, {0, 0, -1}, at, json));

  // A quarter turn, twice the size, and 10,000 km from the world's origin.
  const FTransform to_world(FMatrix{{{0, 2, 0, 0}, {-2, 0, 0, 0}, {0, 0, 2, 0}, {1e9, 0, 0, 1}}});
  level.actor->GetRootComponent()->SetRelativeTransform(to_world);
  level.view.Location = {1e9, 0, 16000};
  level.anchor_at_site();
  level.play();
  const FVector corner(1e9 + 6200, 6200, 400), eye = level.view.Location;
  EXPECT(level.drawn().size() == SITE && level.drawn_at(corner));
  EXPECT(level.actor->Pick(eye, corner - eye, at, json));
  EXPECT(is_close(at, corner) && json.utf8() == R"({"serial":4255})");
  EXPECT(!level.actor->Pick(eye, {0, 0, 1}, at, json) && json.utf8().empty());
  EXPECT(!level.actor->Pick(eye, {}, at, json));
}

void is_silent_when_scaled_to_zero() {
  Level level(TILESET);
  for (const bool is_zero : {true, false, true, false}) {
    level.actor->GetRootComponent()->SetRelativeTransform(is_zero ? FTransform(FMatrix{})
                                                                  : FTransform());
    level.play();
    EXPECT(level.drawn().size() == (is_zero ? 0 : SITE) && engine::log.empty());
  }
}

void has_bounds_while_out_of_view() {
  Level level(TILESET);
  level.view.Rotation.Pitch = 90;
  level.anchor_at_site();
  level.actor->Height = 90;
  FVector center, extent;
  for (int frame = 0; !level.actor->GetBounds(center, extent); ++frame) {
    EXPECT(frame < 20);
    level.play(1);
  }
  // The root's points are 10 m above the anchor.
  EXPECT(is_close(center, {0, 0, 1000}) && is_close(FVector(extent.X, extent.Y), {3000, 3000}) &&
         extent.Z < 1);

  level.actor->Height = 80;
  level.play();
  level.actor->GetRootComponent()->SetRelativeLocation({500, 0, 0});
  EXPECT(level.actor->GetBounds(center, extent) && is_close(center, {500, 0, 2000}));
  EXPECT(level.framed().size() == level.components().size() + 1);
  const UPrimitiveComponent &box = *level.framed().back();
  EXPECT(is_close(box.Bounds.Origin, center) && is_close(box.Bounds.BoxExtent, extent));
  EXPECT(!box.is_visible && box.collision == ECollisionEnabled::NoCollision);

  level.actor->Url = L"";
  level.play(1);
  EXPECT(!level.actor->GetBounds(center, extent) && level.framed().empty());
}

void anchors() {
  Level level(files + TILESET);
  level.play();
  const FVector unanchored = level.drawn().at(0).at;
  level.anchor_at_site();
  level.actor->Height = 90;
  level.play();
  EXPECT(level.drawn_at(SOUTH_WEST + FVector(0, 0, 1000)));
  for (const double latitude : {91.0, double{NAN}}) {
    level.actor->Latitude = 0;
    level.play(1);
    level.actor->Latitude = latitude;
    level.play();
    EXPECT(level.logged_once("Error", "the anchor is ignored"));
    EXPECT(level.drawn_at(SOUTH_WEST + FVector(0, 0, 1000)));
  }
  level.actor->bUseAnchor = false;
  level.play();
  EXPECT(level.drawn_at(unanchored) && engine::sent.size() == 6);

  level.actor->Url = L"line.glb";
  level.actor->bUseAnchor = true;
  level.play();
  level.actor->Height = 5;
  level.play();
  EXPECT(level.logged_once("Warning", "the data is local") && level.drawn().size() == 3);
}

void is_never_drawn_or_done_too_early() {
  Level level(TILESET);
  level.anchor_at_site();
  level.actor->Height = 90;
  for (int frame = 0; frame < 20; ++frame) {
    level.play(1);
    for (const Drawn &point : level.drawn()) EXPECT(point.at.Z > 999);
    EXPECT((level.actor->GetProgress() == 1) == (level.drawn().size() == SITE));
  }
  EXPECT(level.drawn().size() == SITE);
}

void overrules_the_coordinates() {
  Level level(TILESET);
  level.anchor_at_site();
  level.actor->Coordinates = EPntsCoordinates::Local;
  level.play();
  EXPECT(level.logged_once("Warning", "the data is local"));
  level.actor->Url = L"line.glb";
  level.actor->Coordinates = EPntsCoordinates::EarthCentered;
  level.play();
  EXPECT(level.logged_once("Error", "Earth"));
}

void takes_the_advanced_settings() {
  Level level("line.glb");
  level.play();
  EXPECT(level.drawn().at(0).color == Rgba{188, 0, 255, 255} && level.drawn_at({100, -200, 300}));
  level.actor->bGltfSrgb = true;
  level.play();
  EXPECT(level.drawn().at(0).color == Rgba{128, 0, 255, 255});
  level.actor->bGltfZUp = true;
  level.play();
  EXPECT(level.drawn_at({100, -300, -200}));

  level.actor->Url = L"large.json";
  level.actor->MaxMemoryMB = 1;
  level.play();
  EXPECT(level.logged_once("Error", "set MaxMemoryMB") && level.drawn().empty());
}

void restyles() {
  Level level(files + TILESET);
  level.anchor_at_site();
  level.play();
  const ULidarPointCloud *first = level.components().at(0)->cloud;
  level.actor->Style = LR"x({"show": "${serial} >= 4000", "color": "rgb(255, 128, 0)"})x";
  level.play();
  EXPECT(level.drawn().size() == TILE && level.drawn_at(NORTH_EAST).value().color == ORANGE);
  EXPECT(level.components().size() == 1 && first->Octree.points.empty());

  level.actor->Style = LR"({"color": "rgb(255,"})";
  level.play();
  EXPECT(level.drawn().size() == TILE && engine::sent.size() == 6);
  level.actor->Url = text(TILESET);
  level.play();
  EXPECT(level.logged_once("Error", "Style is ignored") && level.drawn().size() == TILE);

  level.actor->Style = LR"({"show": "${tiles3d_tileset_time} > 5000"})";
  level.play();
  EXPECT(level.drawn().empty());
  level.play();
  EXPECT(level.drawn().size() == SITE);

  level.actor->Style = L" ";
  level.play();
  EXPECT(level.drawn_at(NORTH_EAST).value().color == WHITE);
}

void moves_a_styles_time_four_times_a_second() {
  Level level(TILESET);
  level.actor->Style = LR"x({"color": "rgb(${tiles3d_tileset_time} / 25, 0, 0)"})x";
  level.play();
  level.frame_seconds = 1.0 / 60;
  const std::size_t before = engine::lidar_components.size();
  level.play(120);
  const std::size_t pictures = (engine::lidar_components.size() - before) / 5;
  EXPECT(pictures >= 7 && pictures <= 9 && level.drawn().size() == SITE);
}

void keeps_a_removed_cloud_for_the_plugins_threads() {
  Level level(TILESET);
  level.play();
  const TWeakObjectPtr<ULidarPointCloud> cloud = level.components().at(0)->cloud;
  level.actor->Url = L"";
  level.play(2);
  level.collect_clouds();
  EXPECT(cloud.Get() && !cloud.Get()->Octree.points.empty());
  level.play();
  level.collect_clouds();
  EXPECT(!cloud.Get());
}

void spreads_uploads_over_frames() {
  Level level("large.json");
  for (int frame = 0; frame < 20; ++frame) {
    const std::size_t before = level.components().size();
    level.play(1);
    EXPECT(level.components().size() <= before + 1);
  }
  EXPECT(level.components().size() == 3);
}

void shares_the_plugins_budget() {
  for (const int32 users_own : {0, 77}) {
    lidar_budget() = users_own;
    Level level(TILESET);
    APntsPointCloud *second = level.spawn();
    second->Url = text(TILESET);
    second->PointBudget = 500;
    second->Tick(0);
    level.play();
    EXPECT(lidar_budget() == (users_own ? users_own : 2 * 3000500));
    level.collect();
    EXPECT(std::exchange(lidar_budget(), 0) == users_own);
  }
}

void leaves_room_in_the_plugins_budget() {
  Level level(TILESET);
  level.actor->PointBudget = 3 * TILE;
  level.play();
  EXPECT(level.drawn().size() == 3 * TILE);
  level.actor->PointBudget = 0;
  level.play();
  EXPECT(level.drawn().size() == SITE && level.lidar.tiles_dropped == 0);
}

void streams_from_ion() {
  Level level;
  level.actor->IonAsset = 1;
  level.actor->IonServer = text(ion);
  level.actor->IonToken = L"secret-but-wrong";
  level.play(200);
  EXPECT(level.logged_once("Error", "401") && level.actor->GetProgress() == 0);
  level.actor->IonToken = L"secret\nHost: elsewhere";
  level.play();
  EXPECT(level.logged_once("Error", "token"));

  level.actor->IonToken = text(token + "\n");
  level.play();
  EXPECT(level.drawn().size() == SITE);
  for (const auto &sent : engine::sent) {
    EXPECT(!has(sent.url.c_str(), "secret"));
    EXPECT(sent.url == ion + "v1/assets/1/endpoint" || sent.authorization != "Bearer " + token);
  }
  const auto credits = level.actor->GetAttributions().items;
  EXPECT(credits.size() == 2 && !credits[0].bCollapsible && credits[1].bCollapsible);
  EXPECT(credits[0].Text.utf8() == "Surveyed by nobody" &&
         has(credits[0].Html.utf8().c_str(), "<b>"));

  level.actor->Url = text(TILESET);
  level.play();
  EXPECT(level.logged_once("Error", "both Url and IonAsset"));
  EXPECT(level.components().empty() && level.actor->GetAttributions().Num() == 0);
  level.actor->Url = L"";
  level.actor->IonServer = L"";
  level.play();
  EXPECT(level.logged_once("Error", "IonServer"));
  level.actor->IonAsset = -1;
  level.play();
  EXPECT(level.logged_once("Error", "IonAsset is negative"));
  level.actor->IonAsset = 0;
  level.play();
}

void reports_bad_input_once() {
  const std::pair<std::string, const char *> cases[] = {
      {files + "missing.json?key=secret", "404"},
      {faulty + "dropped.json?key=secret", "dropped.json"},
      {"htps://127.0.0.1/tileset.json?key=secret", "htps"},
      {"Content/missing.json", "missing.json"},
      {files + "mesh.gltf", "points"},
  };
  for (const auto &[url, cause] : cases) {
    Level level(url);
    level.play(300);
    EXPECT(level.logged_once("Error", cause) && level.components().empty());
    EXPECT(has(level.actor->GetError().utf8().c_str(), cause));
    level.actor->Reload();
    EXPECT(level.actor->GetError().utf8().empty());
    level.play(300);
    EXPECT(level.logged_once("Error", cause));
  }

  Level level(TILESET);
  level.play();
  level.view.FOV = 0;
  level.play();
  EXPECT(level.logged_once("Error", "the picture is not updated") && level.drawn().size() == SITE);
}

void reports_a_fault_once_while_its_setting_changes() {
  Level level("missing.json");
  level.play();
  EXPECT(level.logged_once("Error", "missing.json"));
  level.actor->Url = text(TILESET);
  level.anchor_at_site();
  const auto error = [&] { return level.actor->GetError().utf8(); };
  const auto reports_once = [&](const char *cause, const std::function<void(int)> &spoil) {
    level.play();
    EXPECT(error().empty());
    for (int frame = 10; frame < 20; ++frame) spoil(frame), level.play(1);
    EXPECT(level.logged_once("Error", cause) && has(error().c_str(), cause));
  };
  // A fault that is mended and comes back is news again.
  for (const TCHAR *good_style : {L"", L"{}", L""}) {
    reports_once("Style is ignored", [&](int frame) {
      level.actor->Style = text(R"({"color": "rgb()" + std::to_string(frame) + R"(,"})");
    });
    level.actor->Style = good_style;
    reports_once("the anchor is ignored", [&](int frame) { level.actor->Latitude = 90 + frame; });
    level.actor->Latitude = 0;
    reports_once("not updated", [&](int frame) { level.view.FOV = static_cast<float>(-frame); });
    level.view.FOV = 90;
  }
}

/// The tileset has moved, its root comes cut off once, and then meets a Retry-After of 3 seconds.
void weathers_a_faulty_server() {
  Level level(faulty + "old.json");
  level.play(100);
  EXPECT(level.drawn().size() == SITE);
  std::vector<double> tries;
  for (const auto &sent : engine::sent) {
    if (sent.url == faulty + "site/root.pnts") tries.push_back(sent.seconds);
  }
  EXPECT(tries.size() == 3 && tries[2] - tries[1] >= 3);
}

void cancels_a_request_that_times_out() {
  Level level(files + TILESET);
  for (int frame = 0; frame < 350; ++frame) level.tick();
  EXPECT(engine::requests.size() == 2 && engine::requests[0]->is_cancelled);
  level.play(40);
  EXPECT(level.drawn().size() == SITE);
}

/// Each way to end, in each frame of a load, with its requests unanswered and its tasks waiting or
/// running. The sanitizers find what is used after it is freed, or is never freed.
void ends_in_flight() {
  const std::function<void(Level &)> endings[] = {
      [](Level &level) { level.actor->EndPlay(EEndPlayReason::EndPlayInEditor); },
      [](Level &level) { level.actor->Destroyed(); },
      [](Level &level) { level.undo(false); },
      [](Level &level) { level.undo(true); },
      [](Level &level) { level.collect(); },
      [](Level &level) { level.actor->Url = L"", level.tick(); },
  };
  std::size_t requests = 0, tasks = 0, components = 0;
  for (const auto &end : endings) {
    for (int moment = 0; moment < 8 * 3; ++moment) {
      Level level(files + TILESET);
      level.play(moment / 3);
      level.tick();
      if (moment % 3 > 0) level.answer_requests();
      requests += engine::requests.size();
      tasks += engine::tasks.size();
      components += level.components().size();
      if (moment % 3 == 2) {
        level.run_tasks([&] { end(level); });
      } else {
        end(level);
      }
      for (const auto &request : engine::requests) EXPECT(request->is_cancelled);
      EXPECT(level.framed().empty() && lidar_budget() == 0);
    }
  }
  EXPECT(requests > 0 && tasks > 0 && components > 0);
}

void loads_one_tile() {
  TArray<FVector> positions;
  TArray<FColor> colors;
  FVector anchor;
  FString error;
  const auto load = [&](const TCHAR *path) {
    const FString whole = text(engine::project_folder) + path;
    return UPntsBlueprintLibrary::LoadPntsTile(whole, EPntsCoordinates::Detect, positions, colors,
                                               anchor, error);
  };
  EXPECT(load(L"line.glb") && is_close(positions.items.at(2), {100, -200, 300}) &&
         colors.items.at(0).R == 188);
  EXPECT(!load(L"missing.pnts") && positions.Num() == 0 &&
         has(error.utf8().c_str(), "cannot read"));
}

}  // namespace

int main(int count, char **arguments) {
  EXPECT(count == 6);
  engine::project_folder = arguments[1];
  files = arguments[2], faulty = arguments[3], ion = arguments[4], token = arguments[5];

  loads_and_draws();
  finds_files();
  follows_the_camera();
  shows_a_tile_again_without_a_new_proxy();
  holds_the_whole_view_of_a_wide_screen();
  shows_in_the_editor();
  moves_with_the_actor_and_picks();
  is_silent_when_scaled_to_zero();
  has_bounds_while_out_of_view();
  anchors();
  is_never_drawn_or_done_too_early();
  overrules_the_coordinates();
  takes_the_advanced_settings();
  restyles();
  moves_a_styles_time_four_times_a_second();
  keeps_a_removed_cloud_for_the_plugins_threads();
  spreads_uploads_over_frames();
  shares_the_plugins_budget();
  leaves_room_in_the_plugins_budget();
  streams_from_ion();
  reports_bad_input_once();
  reports_a_fault_once_while_its_setting_changes();
  weathers_a_faulty_server();
  cancels_a_request_that_times_out();
  ends_in_flight();
  loads_one_tile();
  std::puts("passed");
}
