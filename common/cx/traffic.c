/* Cx messages to and from freeDiameter's peers.
 *
 * The library passes each message through routing and dispatch threads, and waking those costs more than the
 * rest of an exchange. We relay nothing and choose the peer ourselves, so only a received request goes that
 * way, to have its destination and its AVPs checked. */
#include "common/cx/library.h"

#include <dlfcn.h>
#include <unistd.h>

#include "common/base/text.h"

/* The library exports these two, but declares them in no installed header. */
extern struct fifo *fd_g_incoming;
int fd_out_send(struct msg **message, void *connection, struct peer_hdr *peer, int counted);

enum {
	UNTIMED_MAX = 16,
};

static _Thread_local bool sending;

/* Locks the list of peers, found or not, since the library frees a peer some time after it has gone. */
static struct peer_hdr *lock_peer(const char *identity)
{
	pthread_rwlock_rdlock(&fd_g_peers_rw);
	for (struct fd_list *item = fd_g_peers.next; item != &fd_g_peers; item = item->next)
		if (text_equal_nocase(((struct peer_hdr *)item)->info.pi_diamid, identity))
			return (struct peer_hdr *)item;
	return NULL;
}

static void unlock_peers(void)
{
	pthread_rwlock_unlock(&fd_g_peers_rw);
}

static enum peer_state state_of(struct peer_hdr *peer)
{
	return peer ? fd_peer_get_state(peer) : STATE_CLOSED;
}

void cx_peer_wait_while(const char *identity, enum peer_state state)
{
	for (int waited = 0; waited < CX_PATIENCE_US; waited += CX_GLANCE_US) {
		bool changed = state_of(lock_peer(identity)) != state;

		unlock_peers();
		if (changed)
			return;
		usleep(CX_GLANCE_US);
	}
}

bool cx_stack_peer_is_open(const char *identity, struct cx_realm *realm)
{
	struct peer_hdr *peer = lock_peer(identity);
	bool open = state_of(peer) == STATE_OPEN;

	if (open && realm)
		snprintf(realm->text, sizeof(realm->text), "%s",
			 peer->info.runtime.pir_realm ? peer->info.runtime.pir_realm
						      : fd_g_config->cnf_diamrlm);
	unlock_peers();
	return open;
}

static int on_request(struct msg **message, struct avp *avp, struct session *session, void *arg,
		      enum disp_action *action)
{
	const struct msg_hdr *header = cx_header(*message);
	DiamId_t source = NULL;

	(void)avp, (void)session, (void)arg;
	*action = DISP_ACT_CONT;
	if (!(header->msg_flags & CMD_FLAG_REQUEST) || header->msg_code < CX_USER_AUTHORIZATION ||
	    header->msg_code > CX_PUSH_PROFILE)
		return 0;
	/* The library drops an answer to a peer that has just come back and is still exchanging watchdogs. */
	if (fd_msg_source_get(*message, &source, NULL) == 0)
		cx_peer_wait_while(source, STATE_REOPEN);
	if (cx_hand_over(*message, 0))
		*message = NULL;
	else if (fd_msg_new_answer_from_req(fd_g_config->cnf_dict, message, MSGFL_ANSW_ERROR) == 0 &&
		 fd_msg_rescode_set(*message, (char *)"DIAMETER_TOO_BUSY", NULL, NULL, 1) == 0)
		*action = DISP_ACT_SEND;
	return 0;
}

bool cx_traffic_register(void)
{
	struct disp_when when = {.app = cx_dictionary_application()};

	return fd_disp_app_support(when.app, cx_dictionary_vendor(), 1, 0) == 0 &&
	       fd_disp_register(on_request, DISP_HOW_APPID, &when, NULL, NULL) == 0;
}

static void on_answer(void *ticket, struct msg **answer)
{
	if (!ticket || !cx_hand_over(*answer, (uintptr_t)ticket))
		fd_msg_free(*answer);
	*answer = NULL;
}

static void on_expiry(void *ticket, DiamId_t peer, size_t peer_length, struct msg **request)
{
	(void)ticket, (void)peer, (void)peer_length;
	fd_msg_free(*request);
	*request = NULL;
}

static void *ticket_of(struct msg *answer)
{
	struct msg *request = NULL;
	void *ticket = NULL;

	if (fd_msg_answ_getq(answer, &request) == 0 && request)
		fd_msg_anscb_get(request, NULL, NULL, &ticket);
	return ticket;
}

/* Stands in for the library's own, through which everything enters its queues. It takes an answer that is on
 * its way to the routing thread, and lets the event loop pass the length at which a peer's queue blocks. */
__attribute__((visibility("default"))) int fd_fifo_post_int(struct fifo *queue, void **item)
{
	static __typeof__(fd_fifo_post_int) *_Atomic original;

	if (sending)
		return fd_fifo_post_noblock(queue, item);
	if (queue == fd_g_incoming && !(cx_header(*item)->msg_flags & CMD_FLAG_REQUEST)) {
		on_answer(ticket_of(*item), (struct msg **)item);
		return 0;
	}
	if (!original)
		original = (__typeof__(fd_fifo_post_int) *)dlsym(RTLD_NEXT, "fd_fifo_post_int");
	return original(queue, item);
}

static bool send_to(struct peer_hdr *peer, struct msg *message)
{
	sending = true;
	bool sent = state_of(peer) == STATE_OPEN && fd_out_send(&message, NULL, peer, 1) == 0;
	sending = false;
	if (message)
		fd_msg_free(message);
	return sent;
}

bool cx_stack_send_request(struct msg *request, const char *identity, uint32_t ticket, unsigned timeout_ms)
{
	struct peer_hdr *peer = lock_peer(identity);
	struct timespec expiry;
	long held = 0;

	/* An expiry only frees what a peer never answers, and wakes a thread, so a few requests go without. */
	if (peer)
		fd_peer_get_load_pending(peer, &held, NULL);
	clock_gettime(CLOCK_REALTIME, &expiry);
	expiry.tv_sec += timeout_ms / 1000 + 1;
	fd_msg_anscb_associate(request, on_answer, (void *)(uintptr_t)ticket, on_expiry,
			       held < UNTIMED_MAX ? NULL : &expiry);

	bool sent = send_to(peer, request);
	unlock_peers();
	return sent;
}

void cx_stack_send_answer(struct msg *answer)
{
	struct msg *request = NULL;
	DiamId_t source = NULL;

	if (!answer)
		return;
	fd_msg_answ_getq(answer, &request);
	fd_msg_source_get(request, &source, NULL);
	send_to(lock_peer(source), answer);
	unlock_peers();
}
