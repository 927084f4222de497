#include "host.h"

/* Draws frames until nothing more will come. Returns 1 if the picture is complete. */
int show(const char *url) {
  pnts_stream *stream;
  pnts_step step = {0};
  pnts_error error;
  if (pnts_stream_open(url, NULL, &stream, &error) == PNTS_OK) {
    workers_start(stream);
    while (step.phase == PNTS_PHASE_LOADING) {
      pnts_camera camera = gpu_begin_frame(step.min, step.max);
      if (pnts_stream_update(stream, &camera, 1, seconds(), &step, &error) != PNTS_OK) break;
      for (uint32_t i = 0; i < step.request_count; i++) http_get(&step.requests[i]);
      for (uint32_t i = 0; i < step.cancel_count; i++) http_cancel(step.cancels[i]);
      for (uint32_t i = 0; i < step.job_count; i++) workers_work(step.jobs[i]);
      for (uint32_t i = 0; i < step.added_count; i++) gpu_upload(&step.added[i]);
      for (uint32_t i = 0; i < step.removed_count; i++) gpu_release(step.removed[i]);
      for (uint32_t i = 0; i < step.draw_count; i++) gpu_draw(&step.draws[i]);
      for (uint32_t i = 0; i < step.problem_count; i++) log_message(step.problems[i].message);
      http_poll();
    }
    workers_stop();
    pnts_stream_close(stream);
  }
  if (error.status != PNTS_OK) log_message(error.message);
  return step.phase == PNTS_PHASE_FINAL && step.failed_count == 0;
}
