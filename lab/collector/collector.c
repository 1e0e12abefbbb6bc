/* An ordinary user's socket holds some 200 packets, about one call, and on a busy machine this process may not
 * run for longer than that takes. So the collector's port is shared by many sockets, over which the kernel
 * scatters the packets, and their queues are merged again by the packets' times. */
#include "lab/collector/collector.h"

#include <errno.h>
#include <linux/filter.h>
#include <linux/sock_diag.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <unistd.h>

#include "common/base/text.h"
#include "lab/collector/framer.h"
#include "lab/collector/pcapng.h"
#include "lab/collector/sorter.h"

enum {
	QUEUES_MAX = 64,
	ROOM_WANTED = 32 << 20, /* in all; the kernel uses it only for packets that wait */
	BURST = 512,            /* packets in one turn of the event loop */
	DRAIN_MAX = 1 << 17,    /* more than the queues hold: a flood cannot keep a drain going */
};

struct queue {
	int fd;
	uint8_t *data; /* the packet at its head, or NULL */
	struct hep_packet head;
};

struct collector {
	su_root_t *root;
	int registration;
	int epoll;
	struct netaddr address;
	struct queue queues[QUEUES_MAX];
	unsigned queue_count;
	struct framer *framer;
	struct sorter *sorter;
	collector_listener *listener;
	void *context;
	struct pcapng *file;
	struct buffer comment;
	uint8_t scratch[HEP_PACKET_MAX];
};

static void on_frame(void *context, const struct capture_frame *made)
{
	struct collector *collector = context;
	struct capture_frame frame = *made;
	struct buffer comment = collector->comment;
	collector->comment = (struct buffer){0};
	if (comment.text) {
		if (frame.comment)
			buffer_printf(&comment, "\n%s", frame.comment);
		frame.comment = comment.text;
	}
	if (collector->file)
		pcapng_write(collector->file, &frame);
	if (collector->listener)
		collector->listener(collector->context, &frame);
	free(comment.text);
}

static void read_head(struct collector *collector, struct queue *queue)
{
	ssize_t size = read(queue->fd, collector->scratch, sizeof collector->scratch);
	if (size <= 0 || !hep_decode(&queue->head, collector->scratch, size))
		return;
	queue->data = memcpy(xcalloc(1, queue->head.size), queue->head.payload, queue->head.size);
	queue->head.payload = queue->data;
}

/* Whether any queue without a head had a packet. */
static bool read_heads(struct collector *collector)
{
	struct epoll_event ready[QUEUES_MAX];
	bool any = false;
	/* Not epoll_wait(), which the programs replace with one that may sleep. */
	for (int i = epoll_pwait(collector->epoll, ready, QUEUES_MAX, 0, NULL); i-- > 0;) {
		struct queue *queue = ready[i].data.ptr;
		if (!queue->data) {
			read_head(collector, queue);
			any = true;
		}
	}
	return any;
}

static bool pass_oldest(struct collector *collector)
{
	struct queue *oldest = NULL;
	for (struct queue *queue = collector->queues; queue < collector->queues + collector->queue_count;
	     queue++)
		if (queue->data && (!oldest || queue->head.time_us < oldest->head.time_us))
			oldest = queue;
	if (!oldest)
		return false;
	uint8_t *data = oldest->data;
	struct hep_packet packet = oldest->head;
	oldest->data = NULL;
	sorter_add(collector->sorter, &packet);
	free(data);
	return true;
}

/* A cause was queued before its effect was stamped, so once every queue has shown its head, the oldest of them
 * has no cause still to come. Returns with heads left over only if some socket is readable, which brings the
 * event loop back here. */
static void merge(struct collector *collector, unsigned limit)
{
	struct epoll_event pending;
	for (unsigned turn = 0; read_heads(collector) || pass_oldest(collector); turn++)
		if (turn >= limit && epoll_pwait(collector->epoll, &pending, 1, 0, NULL) > 0)
			return;
}

void collector_drain(struct collector *collector)
{
	merge(collector, DRAIN_MAX);
	sorter_flush(collector->sorter);
}

static int on_readable(su_root_magic_t *magic, su_wait_t *wait, su_wakeup_arg_t *collector)
{
	(void)magic, (void)wait;
	merge(collector, BURST);
	return 0;
}

/* Returns the room that the socket got, or -1. */
static int add_queue(struct collector *collector)
{
	int fd = socket(collector->address.any.sa_family, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	if (fd < 0)
		return -1;
	struct queue *queue = &collector->queues[collector->queue_count++];
	queue->fd = fd;
	int room = ROOM_WANTED / 2; /* the kernel doubles it, up to net.core.rmem_max */
	socklen_t size = sizeof room, address_size = netaddr_size(&collector->address);
	setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &room, size);
	/* Shared only after it is bound, the first socket cannot land among another collector's. */
	bool first = collector->queue_count == 1;
	if (setsockopt(fd, SOL_SOCKET, SO_REUSEPORT, &(int){!first}, size) != 0 ||
	    bind(fd, &collector->address.any, address_size) != 0 ||
	    setsockopt(fd, SOL_SOCKET, SO_REUSEPORT, &(int){1}, size) != 0 ||
	    getsockname(fd, &collector->address.any, &address_size) != 0 ||
	    getsockopt(fd, SOL_SOCKET, SO_RCVBUF, &room, &size) != 0 ||
	    epoll_ctl(collector->epoll, EPOLL_CTL_ADD, fd, &(struct epoll_event){EPOLLIN, {.ptr = queue}}) != 0)
		return -1;
	return room;
}

/* Should the kernel refuse this, it picks the socket by sender, which still gives most nodes one to themselves.
 */
static void scatter(const struct collector *collector)
{
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, SKF_AD_OFF + SKF_AD_RANDOM),
		BPF_STMT(BPF_ALU | BPF_MOD | BPF_K, collector->queue_count),
		BPF_STMT(BPF_RET | BPF_A, 0),
	};
	struct sock_fprog program = {ARRAY_SIZE(code), code};
	setsockopt(collector->queues[collector->queue_count - 1].fd, SOL_SOCKET, SO_ATTACH_REUSEPORT_CBPF,
		   &program, sizeof program);
}

struct collector *collector_open(su_root_t *root, const struct netaddr *address, struct error *error)
{
	struct collector *collector = xcalloc(1, sizeof *collector);
	collector->root = root;
	collector->address = *address;
	collector->framer = framer_new(on_frame, collector);
	collector->sorter = sorter_new(root, collector->framer);
	collector->epoll = epoll_create1(EPOLL_CLOEXEC);
	for (int total = 0, room; total < ROOM_WANTED && collector->queue_count < QUEUES_MAX; total += room) {
		room = add_queue(collector);
		if (room < 0) {
			error_set(error, "the collector cannot listen on %s: %s",
				  netaddr_host_port(address).text, strerror(errno));
			collector_close(collector);
			return NULL;
		}
	}
	scatter(collector);
	su_wait_t wait;
	su_wait_create(&wait, collector->epoll, SU_WAIT_IN);
	collector->registration = su_root_register(root, &wait, on_readable, collector, 0);
	return collector;
}

void collector_close(struct collector *collector)
{
	if (!collector)
		return;
	if (collector->registration > 0)
		su_root_deregister(collector->root, collector->registration);
	for (unsigned i = 0; i < collector->queue_count; i++) {
		close(collector->queues[i].fd);
		free(collector->queues[i].data);
	}
	close(collector->epoll);
	sorter_free(collector->sorter);
	pcapng_close(collector->file, NULL);
	framer_free(collector->framer);
	free(collector->comment.text);
	free(collector);
}

const struct netaddr *collector_address(const struct collector *collector)
{
	return &collector->address;
}

void collector_listen(struct collector *collector, collector_listener *listener, void *context)
{
	collector->listener = listener;
	collector->context = context;
}

bool collector_record(struct collector *collector, const char *path, struct error *error)
{
	bool ok = pcapng_close(collector->file, error);
	collector->file = ok && path ? pcapng_create(path, error) : NULL;
	return ok && (!path || collector->file);
}

void collector_comment(struct collector *collector, const char *text)
{
	buffer_printf(&collector->comment, "%s%s", collector->comment.text ? "\n" : "", text);
}

uint64_t collector_lost(const struct collector *collector)
{
	uint64_t lost = 0;
	for (unsigned i = 0; i < collector->queue_count; i++) {
		uint32_t memory[SK_MEMINFO_VARS] = {0};
		getsockopt(collector->queues[i].fd, SOL_SOCKET, SO_MEMINFO, memory,
			   &(socklen_t){sizeof memory});
		lost += memory[SK_MEMINFO_DROPS];
	}
	return lost;
}
