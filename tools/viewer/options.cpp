#include "options.h"

#include <cstdio>
#include <cstdlib>
#include <stdexcept>

#include "output.h"

const char *const usage = R"(usage: pnts-view [OPTIONS] PATH|URL

Shows a point cloud tile (.pnts or glTF), a composite or a tileset. A URL may also be an asset's
endpoint on Cesium ion.

  --screenshot FILE.png  draw one finished picture without a display, and exit
  --pick X,Y             with --screenshot, print the point at this pixel
  --patience SECONDS     how long a screenshot waits for a server in an outage (30)
  --style FILE           a 3D Tiles style, which the window reloads when the file changes
  --color NAME           rgb (the default: the style's or the points'), height, or a property
  --size WIDTHxHEIGHT    in pixels (1280x720)
  --heading DEGREES      where the camera faces, clockwise from north or +y (20)
  --pitch DEGREES        how far it looks down (35)
  --zoom FACTOR          1 fits the coarsest points in
  --orthographic         no perspective
  --up auto|z|earth      whether coordinates are z-up or Earth-centred (auto)
  --max-error PIXELS     the screen-space error to allow; without it, points end 2 pixels apart
  --budget POINTS        the most points of a tileset to draw (5000000)
  --max-memory BYTES     raise or lower the limit on the memory of a tileset's tree
  --point-size FACTOR    of the size that the style or the points' spacing suggests (1)
  --no-eye-dome          no shading
  --allow-outside-files  read tiles outside the tileset's folder
  --z-up                 take glTF to be z-up, as py3dtiles writes it
  --srgb                 take glTF's colours to be sRGB, and not linear

In the window: drag to orbit, drag with the right button to pan, scroll to zoom, and click a point
to print it. Space centres on that point, F fits all that has been drawn, C changes the colouring,
E the shading, O the projection, + and - the size of points. Esc quits.
)";

namespace {

double number(const std::string &flag, const std::string &text, double least, double most) {
  char *end = nullptr;
  double value = std::strtod(text.c_str(), &end);
  if (text.empty() || *end || !(value >= least && value <= most)) {
    char range[64];
    std::snprintf(range, sizeof range, "%g to %g", least, most);
    throw std::invalid_argument(flag + " takes numbers from " + range);
  }
  return value;
}

std::array<double, 2> pair(const std::string &flag, const std::string &text, char separator,
                           double least) {
  size_t at = text.find(separator);
  if (at == std::string::npos) {
    throw std::invalid_argument(flag + " takes two numbers joined by '" + separator + "'");
  }
  return {number(flag, text.substr(0, at), least, 8192),
          number(flag, text.substr(at + 1), least, 8192)};
}

}  // namespace

Options parse_options(int argc, char **argv) {
  Options options;
  for (int i = 1; i < argc; i++) {
    const std::string flag = argv[i];
    auto value = [&]() -> std::string {
      if (++i == argc || !*argv[i]) throw std::invalid_argument(flag + " needs a value");
      return argv[i];
    };
    if (flag == "--help" || flag == "-h") options.help = true;
    else if (flag == "--screenshot") options.screenshot = value();
    else if (flag == "--pick") options.pick = pair(flag, value(), ',', 0);
    else if (flag == "--patience") options.patience = number(flag, value(), 0, 1e9);
    else if (flag == "--style") options.style = value();
    else if (flag == "--color") options.color = value();
    else if (flag == "--heading") options.heading = number(flag, value(), -360, 360);
    else if (flag == "--pitch") options.pitch = number(flag, value(), -90, 90);
    else if (flag == "--zoom") options.zoom = number(flag, value(), 1e-3, 1e6);
    else if (flag == "--orthographic") options.orthographic = true;
    else if (flag == "--up") options.up = value();
    else if (flag == "--max-error") options.max_error = number(flag, value(), 0.01, 1e4);
    else if (flag == "--budget") options.budget = uint64_t(number(flag, value(), 1, 1e12));
    else if (flag == "--max-memory") options.max_memory = uint64_t(number(flag, value(), 1, 1e15));
    else if (flag == "--point-size") options.point_size = number(flag, value(), 0.01, 100);
    else if (flag == "--no-eye-dome") options.eye_dome = false;
    else if (flag == "--allow-outside-files") options.allow_outside_files = true;
    else if (flag == "--z-up") options.z_up = true;
    else if (flag == "--srgb") options.srgb = true;
    else if (flag == "--size") {
      auto [width, height] = pair(flag, value(), 'x', 1);
      options.width = int(width);
      options.height = int(height);
    } else if (flag[0] == '-') throw std::invalid_argument("there is no option " + redacted(flag));
    else if (options.location.empty()) options.location = flag;
    else throw std::invalid_argument("only one path or URL can be shown");
  }
  if (options.up != "auto" && options.up != "z" && options.up != "earth") {
    throw std::invalid_argument("--up takes auto, z or earth");
  }
  if (options.pick && options.screenshot.empty()) {
    throw std::invalid_argument("--pick needs --screenshot; in the window, click");
  }
  if (options.location.empty() && !options.help)
    throw std::invalid_argument("a path or a URL is needed");
  return options;
}
