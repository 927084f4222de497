#include <pnts.h>

/* http.c: GETs that run side by side. */
void http_get(const pnts_request *request);
void http_cancel(pnts_task_id request);
void http_poll(void);

/* workers.c: threads that call pnts_stream_work and pnts_stream_respond. */
void workers_start(pnts_stream *stream);
void workers_work(pnts_task_id job);
void workers_respond(pnts_task_id request, pnts_reply reply);
void workers_stop(void);

/* gpu.c: vertex buffers and a screen. */
pnts_camera gpu_begin_frame(const double min[3], const double max[3]);
void gpu_upload(const pnts_mesh *mesh);
void gpu_release(pnts_mesh_id mesh);
void gpu_draw(const pnts_mesh_draw *draw);

/* main.c: a clock and a log. */
double seconds(void);
void log_message(const char *message);
