// Threads that run tasks in the order given.
#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

class Workers {
 public:
  Workers();
  // Waits for the tasks that have started, and drops the rest.
  ~Workers();

  // The task must not throw.
  void run(std::function<void()> task);
  // Returns once the threads have run out of tasks since the last call, or after `longest`.
  void wait(std::chrono::milliseconds longest);

 private:
  void work();

  std::mutex mutex_;
  std::condition_variable has_task_, ran_out_;
  std::deque<std::function<void()>> tasks_;
  size_t unfinished_ = 0;
  bool has_run_ = false;
  bool stopping_ = false;
  std::vector<std::thread> threads_;
};
