#include "workers.h"

#include <algorithm>
#include <utility>

Workers::Workers() {
  threads_.resize(std::clamp(std::thread::hardware_concurrency(), 2u, 8u));
  for (std::thread &thread : threads_) thread = std::thread(&Workers::work, this);
}

Workers::~Workers() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  has_task_.notify_all();
  for (std::thread &thread : threads_) thread.join();
}

void Workers::run(std::function<void()> task) {
  const std::lock_guard lock(mutex_);
  tasks_.push_back(std::move(task));
  unfinished_++;
  has_task_.notify_one();
}

void Workers::wait(std::chrono::milliseconds longest) {
  std::unique_lock lock(mutex_);
  ran_out_.wait_for(lock, longest, [&] { return has_run_ && unfinished_ == 0; });
  has_run_ = false;
}

void Workers::work() {
  for (std::unique_lock lock(mutex_);;) {
    has_task_.wait(lock, [&] { return stopping_ || !tasks_.empty(); });
    if (stopping_) return;
    const std::function<void()> task = std::move(tasks_.front());
    tasks_.pop_front();
    lock.unlock();
    task();
    lock.lock();
    has_run_ = true;
    if (--unfinished_ == 0) ran_out_.notify_all();
  }
}
