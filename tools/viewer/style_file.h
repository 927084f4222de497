// The file of --style, and a thread that follows it as it is edited.
#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

#include "common.h"

using Style = std::shared_ptr<const pnts_style>;

// What a file held at one moment.
struct StyleFile {
  static StyleFile read(const std::string &path);
  // Throws, with the file's name, if it could not be read or is no style.
  Style parse() const;
  bool operator==(const StyleFile &other) const {
    return text == other.text && failure == other.failure;
  }

  std::string path;
  std::string text;
  int failure = 0;  // The errno of reading it.
};

// Prints what is wrong with each bad version of a file, and keeps the latest good one.
class StyleWatcher {
 public:
  // `wake` is called on another thread when there is a style to take.
  StyleWatcher(StyleFile first, std::function<void()> wake);
  ~StyleWatcher();

  // Null unless a good version has come since the last call.
  Style take();

 private:
  void watch(StyleFile seen);
  void load(const StyleFile &file);
  // Waits until it is time to look again. False once it is time to stop.
  bool pause();

  std::function<void()> wake_;
  std::mutex mutex_;
  std::condition_variable stop_;
  bool stopping_ = false;
  Style latest_;
  std::thread thread_;
};
