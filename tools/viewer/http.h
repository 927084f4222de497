// Fetches a stream's requests with libcurl, on a thread of its own, and hands the replies to the
// workers. Retries, time-outs and redirects are the stream's business.
#pragma once

#include <curl/curl.h>

#include <atomic>
#include <map>

#include "common.h"
#include "workers.h"

class Http {
 public:
  Http(pnts_stream *stream, Workers &workers);
  ~Http();

  void start(const pnts_request &request);
  void cancel(pnts_task_id id);

 private:
  struct Transfer;

  void run();
  void take_orders();
  void finish(CURL *easy, CURLcode result);

  pnts_stream *stream_;
  Workers &workers_;
  CURLM *multi_ = nullptr;
  std::map<pnts_task_id, std::shared_ptr<Transfer>> running_;  // Only the thread uses these.
  std::mutex mutex_;
  std::map<pnts_task_id, std::shared_ptr<Transfer>> orders_;  // For the thread. Null cancels.
  std::atomic<bool> stopping_ = false;
  std::thread thread_;
};
