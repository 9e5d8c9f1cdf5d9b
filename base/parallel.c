#include "base/parallel.h"

#include <stdbool.h>

enum { MAX_THREADS = 64 };

typedef struct {
    ParallelTask task;
    void *context;
    int count;
    int next; // atomic
} Batch;

static int chosen_threads; // atomic
static _Thread_local bool inside_task;

static void *work_through(void *data)
{
    Batch *batch = data;
    const bool was_inside = inside_task;
    inside_task = true;
    for (int i; (i = g_atomic_int_add(&batch->next, 1)) < batch->count;)
        batch->task(i, batch->context);
    inside_task = was_inside;
    return NULL;
}

void parallel_for(int count, ParallelTask task, void *context)
{
    int threads = g_atomic_int_get(&chosen_threads);
    if (threads <= 0)
        threads = (int)g_get_num_processors();
    const int helper_count = inside_task ? 0 : MIN(MIN(threads, MAX_THREADS), count) - 1;

    Batch batch = {task, context, count, 0};
    GThread *helpers[MAX_THREADS];
    for (int i = 0; i < helper_count; i++)
        helpers[i] = g_thread_new("worker", work_through, &batch);
    work_through(&batch);
    for (int i = 0; i < helper_count; i++)
        g_thread_join(helpers[i]);
}

void parallel_set_threads(int threads)
{
    g_atomic_int_set(&chosen_threads, threads);
}
