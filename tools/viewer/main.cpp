// pnts-view: shows a point cloud tile or a tileset, from a path or a URL. scene.cpp has the
// streaming.
#include "viewer.h"

int main(int argc, char **argv) {
  try {
    const Options options = parse_options(argc, argv);
    bool complete = true;
    if (options.help) std::fputs(usage, stdout);
    else if (options.screenshot.empty()) complete = show_window(options);
    else complete = take_screenshot(options);
    flush_output();
    return complete && !std::ferror(stderr) ? 0 : 1;
  } catch (const std::invalid_argument &error) {
    complain(std::string(error.what()) + "; see pnts-view --help");
    return 2;
  } catch (const std::exception &error) {
    complain(error.what());
    return 1;
  }
}
