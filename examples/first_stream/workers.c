/* A queue and a few threads, which stand for an engine's job system. All decoding happens here. */
#include <pthread.h>

#include "program.h"

enum { THREADS = 4 };

typedef struct task {
  struct task *next;
  pnts_task_id id;
  int is_reply;
  pnts_reply reply;
} task;

static pthread_t threads[THREADS];
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static task *first, **end = &first;
static int is_stopping;

static void push(task given) {
  task *queued = must(malloc(sizeof *queued));
  *queued = given;
  pthread_mutex_lock(&lock);
  *end = queued;
  end = &queued->next;
  pthread_cond_signal(&changed);
  pthread_mutex_unlock(&lock);
}

/* Waits for a task. Returns NULL when it is time to stop, and none is left. */
static task *pop(void) {
  pthread_mutex_lock(&lock);
  while (!first && !is_stopping) pthread_cond_wait(&changed, &lock);
  task *taken = first;
  if (taken) first = taken->next;
  if (!first) end = &first;
  pthread_mutex_unlock(&lock);
  return taken;
}

static void *run(void *stream) {
  for (task *it; (it = pop()) != NULL; free(it)) {
    /* These fail only for a bad argument. A bad file is a problem of a later step. */
    pnts_error error;
    pnts_status status = it->is_reply ? pnts_stream_respond(stream, it->id, &it->reply, &error)
                                      : pnts_stream_work(stream, it->id, &error);
    if (status != PNTS_OK) log_message(error.message);
    free((void *)it->reply.data);
    free((void *)it->reply.url);
  }
  return NULL;
}

void workers_start(pnts_stream *stream) {
  is_stopping = 0;
  for (int i = 0; i < THREADS; i++) {
    if (pthread_create(&threads[i], NULL, run, stream) != 0) abort();
  }
}

void workers_work(pnts_task_id job) { push((task){.id = job}); }

/* The worker frees the reply's data and URL. */
void workers_respond(pnts_task_id request, pnts_reply reply) {
  push((task){.id = request, .is_reply = 1, .reply = reply});
}

void workers_stop(void) {
  pthread_mutex_lock(&lock);
  is_stopping = 1;
  pthread_cond_broadcast(&changed);
  pthread_mutex_unlock(&lock);
  for (int i = 0; i < THREADS; i++) pthread_join(threads[i], NULL);
}
