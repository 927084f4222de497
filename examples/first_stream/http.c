/* GETs through libcurl. It only reports what happened: retries, time-outs and redirects are the
 * stream's business. */
#define _POSIX_C_SOURCE 200809L

#include <curl/curl.h>
#include <stdio.h>
#include <string.h>

#include "program.h"

enum { FRAME_MILLISECONDS = 16, MAX_BODY = 1 << 30 };

typedef struct transfer {
  struct transfer *next;
  pnts_task_id id;
  CURL *curl;
  struct curl_slist *headers;
  char *body;
  size_t size, capacity;
} transfer;

static CURLM *multi;
static transfer *transfers;

static size_t append(char *bytes, size_t one, size_t count, void *context) {
  transfer *it = context;
  size_t size = it->size + one * count;
  if (size > MAX_BODY) return 0;
  if (size >= it->capacity) it->body = must(realloc(it->body, it->capacity = 2 * size + 1));
  memcpy(it->body + it->size, bytes, count);
  it->size = size;
  return count;
}

void http_start(void) {
  curl_global_init(CURL_GLOBAL_DEFAULT);
  multi = must(curl_multi_init());
}

void http_get(const pnts_request *request) {
  transfer *it = must(malloc(sizeof *it));
  *it = (transfer){.next = transfers, .id = request->id, .curl = must(curl_easy_init())};
  transfers = it;
  if (request->authorization) {
    char *header = must(malloc(sizeof "Authorization: " + strlen(request->authorization)));
    sprintf(header, "Authorization: %s", request->authorization);
    it->headers = must(curl_slist_append(NULL, header));
    free(header);
  }
  curl_easy_setopt(it->curl, CURLOPT_URL, request->url);
  curl_easy_setopt(it->curl, CURLOPT_HTTPHEADER, it->headers);
  curl_easy_setopt(it->curl, CURLOPT_WRITEFUNCTION, append);
  curl_easy_setopt(it->curl, CURLOPT_WRITEDATA, it);
  curl_easy_setopt(it->curl, CURLOPT_PRIVATE, it);
  /* The stream inflates gzip itself, on a worker. */
  curl_easy_setopt(it->curl, CURLOPT_ACCEPT_ENCODING, "gzip");
  curl_easy_setopt(it->curl, CURLOPT_HTTP_CONTENT_DECODING, 0L);
  curl_multi_add_handle(multi, it->curl);
}

void http_cancel(pnts_task_id request) {
  transfer **link = &transfers;
  while (*link && (*link)->id != request) link = &(*link)->next;
  transfer *it = *link;
  if (!it) return; /* Its reply is with the workers already. */
  *link = it->next;
  curl_multi_remove_handle(multi, it->curl);
  curl_easy_cleanup(it->curl);
  curl_slist_free_all(it->headers);
  free(it->body);
  free(it);
}

static void finish(CURL *curl, CURLcode result) {
  char *context, *location = NULL;
  long status = 0;
  curl_off_t retry_after = 0;
  curl_easy_getinfo(curl, CURLINFO_PRIVATE, &context);
  curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
  curl_easy_getinfo(curl, CURLINFO_REDIRECT_URL, &location);
  curl_easy_getinfo(curl, CURLINFO_RETRY_AFTER, &retry_after);
  transfer *it = (transfer *)context;
  int is_hopeless = result == CURLE_URL_MALFORMAT || result == CURLE_PEER_FAILED_VERIFICATION ||
                    result == CURLE_WRITE_ERROR;
  pnts_reply reply = {
      .data = it->body,
      .size = it->size,
      .url = location ? must(strdup(location)) : NULL,
      .reason = curl_easy_strerror(result),
      .retry_after = (double)retry_after,
      .status = result == CURLE_OK ? (uint32_t)status : 0,
      .flags = is_hopeless ? PNTS_REPLY_NO_RETRY : 0,
  };
  it->body = NULL;
  workers_respond(it->id, reply);
  http_cancel(it->id);
}

/* Moves the transfers on for the length of a frame, since this program has no screen to wait for.
 * An engine would leave out the loop and the wait. */
void http_poll(void) {
  double end = seconds() + FRAME_MILLISECONDS / 1e3;
  do {
    int count;
    curl_multi_perform(multi, &count);
    for (CURLMsg *done; (done = curl_multi_info_read(multi, &count)) != NULL;) {
      finish(done->easy_handle, done->data.result);
    }
    curl_multi_poll(multi, NULL, 0, FRAME_MILLISECONDS / 4, NULL);
  } while (seconds() < end);
}

void http_stop(void) {
  while (transfers) http_cancel(transfers->id);
  curl_multi_cleanup(multi);
  curl_global_cleanup();
}
