/* The queue from freeDiameter's threads to the event loop. */
#include "common/cx/library.h"

#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <utlist.h>

#include "common/base/alloc.h"

enum {
	WAITING_MAX = 4096, /* requests that the loop has not taken yet */
};

struct event {
	struct msg *message;
	uint32_t ticket;
	struct event *prev, *next;
};

/* The library's threads use this until the process ends, so the eventfd is never closed. */
static struct {
	su_root_t *root;
	const struct cx_stack_events *receiver;
	struct cx *cx;
	int wake_fd, wake_index;
	pthread_mutex_t lock; /* guards what follows */
	bool running;
	struct event *events;
	size_t event_count;
} queue = {.lock = PTHREAD_MUTEX_INITIALIZER};

/* The library cancels its threads, but must not in here. */
bool cx_hand_over(struct msg *message, uint32_t ticket)
{
	int cancel_state;

	pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
	pthread_mutex_lock(&queue.lock);
	bool taken = queue.running && (ticket || queue.event_count < WAITING_MAX);
	bool first = taken && !queue.event_count;
	if (taken) {
		struct event *event = xcalloc(1, sizeof(*event));
		*event = (struct event){.message = message, .ticket = ticket};
		DL_APPEND(queue.events, event);
		queue.event_count++;
	}
	pthread_mutex_unlock(&queue.lock);
	if (first)
		eventfd_write(queue.wake_fd, 1);
	pthread_setcancelstate(cancel_state, NULL);
	return taken;
}

static void deliver(const struct event *event)
{
	const struct cx_stack_events *events = queue.receiver;

	if (!queue.running && event->message)
		fd_msg_free(event->message);
	else if (!queue.running)
		return;
	else if (!event->message)
		events->peers_stirred(queue.cx);
	else if (event->ticket)
		events->answer(queue.cx, event->ticket, event->message);
	else
		events->request(queue.cx, event->message);
}

static void drain(void)
{
	struct event *events, *event, *next;

	pthread_mutex_lock(&queue.lock);
	events = queue.events;
	queue.events = NULL;
	queue.event_count = 0;
	pthread_mutex_unlock(&queue.lock);
	DL_FOREACH_SAFE(events, event, next) {
		deliver(event);
		free(event);
	}
}

static int on_wake(su_root_magic_t *magic, su_wait_t *wait, su_wakeup_arg_t *arg)
{
	eventfd_t count;

	(void)magic, (void)wait, (void)arg;
	eventfd_read(queue.wake_fd, &count);
	drain();
	return 0;
}

bool cx_handover_open(const struct cx_stack_settings *settings, struct error *error)
{
	su_wait_t wait;

	queue.wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (queue.wake_fd < 0 || su_wait_create(&wait, queue.wake_fd, SU_WAIT_IN) < 0)
		return error_set(error, "cannot make an eventfd: %s", strerror(errno));
	queue.wake_index = su_root_register(settings->root, &wait, on_wake, NULL, 0);
	queue.root = settings->root;
	queue.receiver = settings->events;
	queue.cx = settings->cx;
	queue.running = true;
	return true;
}

void cx_stack_stop(void)
{
	pthread_mutex_lock(&queue.lock);
	queue.running = false;
	pthread_mutex_unlock(&queue.lock);
	drain();
	su_root_deregister(queue.root, queue.wake_index);
}
