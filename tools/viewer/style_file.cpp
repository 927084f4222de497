#include "style_file.h"

#include <cstring>
#include <filesystem>
#include <utility>

#include "../common/style.h"

using namespace std::chrono_literals;

namespace {

// A pipe has nothing more to give, and to open it again could wait for ever.
bool is_pipe_or_device(const std::string &path) {
  std::error_code ignored;
  return std::filesystem::is_other(path, ignored);
}

}  // namespace

StyleFile StyleFile::read(const std::string &path) {
  size_t size = 0;
  const Handle<void> text(read_style_text(std::fopen(path.c_str(), "rb"), &size), std::free);
  if (!text) return {path, "", errno};
  return {path, std::string(static_cast<char *>(text.get()), size)};
}

Style StyleFile::parse() const {
  const std::string name = redacted(path);
  if (failure) throw std::runtime_error(std::strerror(failure) + (": cannot read " + name));
  try {
    return open_handle(pnts_style_close, pnts_style_open, text.data(), text.size());
  } catch (const std::runtime_error &error) {
    throw std::runtime_error(name + ": " + error.what());
  }
}

StyleWatcher::StyleWatcher(StyleFile first, std::function<void()> wake)
    : wake_(std::move(wake)), thread_(&StyleWatcher::watch, this, std::move(first)) {}

StyleWatcher::~StyleWatcher() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  stop_.notify_one();
  thread_.join();
}

Style StyleWatcher::take() {
  const std::lock_guard lock(mutex_);
  return std::exchange(latest_, nullptr);
}

// It compares the text at the path, which serves however an editor saves and on any file system.
// In the middle of a save the file may be missing, empty or partial, so two looks must agree.
void StyleWatcher::watch(StyleFile seen) {
  for (StyleFile loaded = seen; pause();) {
    if (is_pipe_or_device(seen.path)) continue;
    const StyleFile before = std::exchange(seen, StyleFile::read(seen.path));
    if (seen == before && !(seen == loaded)) load(loaded = seen);
  }
}

void StyleWatcher::load(const StyleFile &file) {
  try {
    Style style = file.parse();
    const std::lock_guard lock(mutex_);
    latest_ = std::move(style);
    wake_();
  } catch (const std::runtime_error &error) {
    complain(std::string(error.what()) + " (the last good style stays)");
  }
}

bool StyleWatcher::pause() {
  std::unique_lock lock(mutex_);
  return !stop_.wait_for(lock, 150ms, [&] { return stopping_; });
}
