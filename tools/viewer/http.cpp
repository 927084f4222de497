#include "http.h"

#include <algorithm>

namespace {

// A server can send without end.
constexpr size_t max_body = size_t(1) << 30;

size_t append(char *bytes, size_t, size_t size, void *to) noexcept {
  std::string &body = *static_cast<std::string *>(to);
  if (size > max_body - body.size()) return 0;
  try {
    body.append(bytes, size);
  } catch (const std::bad_alloc &) {
    return 0;
  }
  return size;
}

// Whether another try would fail in the same way.
bool is_for_good(CURLcode result) {
  return result == CURLE_URL_MALFORMAT || result == CURLE_UNSUPPORTED_PROTOCOL ||
         result == CURLE_PEER_FAILED_VERIFICATION || result == CURLE_WRITE_ERROR;
}

}  // namespace

struct Http::Transfer {
  pnts_task_id id = 0;
  Handle<curl_slist> headers{nullptr, curl_slist_free_all};
  Handle<CURL> easy{curl_easy_init(), curl_easy_cleanup};
  std::string body;
};

Http::Http(pnts_stream *stream, Workers &workers) : stream_(stream), workers_(workers) {
  if (curl_global_init(CURL_GLOBAL_DEFAULT) == CURLE_OK) multi_ = curl_multi_init();
  if (!multi_) throw std::runtime_error("libcurl cannot start");
  thread_ = std::thread(&Http::run, this);
}

Http::~Http() {
  stopping_ = true;
  curl_multi_wakeup(multi_);
  thread_.join();
  for (const auto &[id, transfer] : running_)
    curl_multi_remove_handle(multi_, transfer->easy.get());
  running_.clear();
  orders_.clear();
  curl_multi_cleanup(multi_);
  curl_global_cleanup();
}

void Http::start(const pnts_request &request) {
  auto transfer = std::make_shared<Transfer>();
  transfer->id = request.id;
  CURL *easy = transfer->easy.get();
  if (!easy) throw std::runtime_error("libcurl cannot start a request");
  if (request.authorization) {
    const std::string header = std::string("Authorization: ") + request.authorization;
    transfer->headers.reset(curl_slist_append(nullptr, header.c_str()));
  }
#if CURL_AT_LEAST_VERSION(7, 85, 0)
  curl_easy_setopt(easy, CURLOPT_PROTOCOLS_STR, "http,https");
#else
  curl_easy_setopt(easy, CURLOPT_PROTOCOLS, long(CURLPROTO_HTTP | CURLPROTO_HTTPS));
#endif
  curl_easy_setopt(easy, CURLOPT_URL, request.url);
  curl_easy_setopt(easy, CURLOPT_HTTPHEADER, transfer->headers.get());
  curl_easy_setopt(easy, CURLOPT_USERAGENT, "pnts-view");
  // The stream inflates gzip itself, on a worker, and goes by the bytes and not by their label.
  curl_easy_setopt(easy, CURLOPT_ACCEPT_ENCODING, "gzip");
  curl_easy_setopt(easy, CURLOPT_HTTP_CONTENT_DECODING, 0L);
  curl_easy_setopt(easy, CURLOPT_NOSIGNAL, 1L);
  curl_easy_setopt(easy, CURLOPT_WRITEFUNCTION, append);
  curl_easy_setopt(easy, CURLOPT_WRITEDATA, &transfer->body);
  curl_easy_setopt(easy, CURLOPT_PRIVATE, transfer.get());

  const std::lock_guard lock(mutex_);
  orders_[request.id] = std::move(transfer);
  curl_multi_wakeup(multi_);
}

void Http::cancel(pnts_task_id id) {
  const std::lock_guard lock(mutex_);
  orders_[id] = nullptr;
  curl_multi_wakeup(multi_);
}

void Http::run() {
  while (!stopping_) {
    take_orders();
    int count;
    curl_multi_perform(multi_, &count);
    while (const CURLMsg *message = curl_multi_info_read(multi_, &count)) {
      if (message->msg == CURLMSG_DONE) finish(message->easy_handle, message->data.result);
    }
    curl_multi_poll(multi_, nullptr, 0, 60'000, nullptr);
  }
}

void Http::take_orders() {
  const std::lock_guard lock(mutex_);
  for (const auto &[id, transfer] : orders_) {
    if (transfer) {
      curl_multi_add_handle(multi_, transfer->easy.get());
      running_[id] = transfer;
    } else if (const auto cancelled = running_.extract(id)) {
      curl_multi_remove_handle(multi_, cancelled.mapped()->easy.get());
    }
  }
  orders_.clear();
}

void Http::finish(CURL *easy, CURLcode result) {
  Transfer *transfer = nullptr;
  long status = 0;
  curl_off_t retry_after = 0;
  const char *redirect = nullptr;
  curl_easy_getinfo(easy, CURLINFO_PRIVATE, &transfer);
  curl_easy_getinfo(easy, CURLINFO_RESPONSE_CODE, &status);
  curl_easy_getinfo(easy, CURLINFO_RETRY_AFTER, &retry_after);
  curl_easy_getinfo(easy, CURLINFO_REDIRECT_URL, &redirect);

  pnts_reply reply{};
  reply.retry_after = double(std::max<curl_off_t>(retry_after, 0));
  reply.flags = is_for_good(result) ? PNTS_REPLY_NO_RETRY : 0;
  if (result == CURLE_OK) reply.status = uint32_t(status);
  else if (result == CURLE_WRITE_ERROR) reply.reason = "the reply is too large";
  // Not libcurl's longer message, which may quote the URL.
  else reply.reason = curl_easy_strerror(result);

  const pnts_task_id id = transfer->id;
  workers_.run([stream = stream_, id, reply, body = std::move(transfer->body),
                location = std::string(redirect ? redirect : "")]() mutable {
    reply.data = body.data();
    reply.size = body.size();
    if (!location.empty()) reply.url = location.c_str();
    pnts_stream_respond(stream, id, &reply, nullptr);
  });
  curl_multi_remove_handle(multi_, easy);
  running_.erase(id);
}
