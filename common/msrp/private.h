/* What sessions and connections know of each other. */
#pragma once

#include <uthash.h>

#include "common/base/text.h"
#include "common/base/timer.h"
#include "common/msrp/frame.h"

struct msrp_stack {
	su_root_t *root;
	struct netaddr address, advertised;
	int fd, registration;
	struct msrp_session *sessions; /* by id */
	struct msrp_connection *connections;
	unsigned connection_count, connection_limit;
};

/* It can carry several sessions (RFC 4975 5.4). It is freed only from its timer or with the stack, so callbacks
 * can close what they like. */
struct msrp_connection {
	struct msrp_stack *stack;
	int fd, registration; /* -1 and 0 once it has failed */
	const char *failure;
	struct timer timer;
	struct buffer output;
	char input[2 * MSRP_CHUNK_SIZE];
	size_t input_size;
	size_t mirrored[2]; /* by enum tap_direction */
	struct msrp_framer framer;
	struct msrp_session *sessions;
	struct msrp_session *receiver; /* of the frame being read */
	int status;                    /* that this frame will be answered with */
	struct msrp_connection *prev, *next;
};

struct msrp_session {
	struct msrp_stack *stack;
	struct random_token id;
	char *path, *accept_types;
	char *peer_path, *peer_accept_types;
	const char *setup; /* our a=setup */
	struct msrp_connection *connection;
	struct buffer early; /* queued before there was a connection */
	unsigned unanswered;
	bool paused, lost, owes_drained;
	struct timer patience;
	const struct msrp_ops *ops;
	void *owner;
	struct msrp_session *prev, *next; /* on the connection */
	UT_hash_handle hh;
};

struct msrp_connection *msrp_connect(struct msrp_stack *stack, const struct netaddr *address);
/* Call after adding output, or when a session has come, gone, paused or resumed. */
void msrp_connection_update(struct msrp_connection *connection);

void msrp_session_bind(struct msrp_session *session, struct msrp_connection *connection);
void msrp_session_lose(struct msrp_session *session, const char *why);
/* Runs the timer while the session waits for its connection or for responses. `progress` restarts it. */
void msrp_session_watch(struct msrp_session *session, bool progress);
void msrp_receive(struct msrp_connection *connection, const struct msrp_event *event);

/* The last URI of a path is an endpoint's own. */
bool msrp_same_endpoint(const char *path, const char *other);
bool msrp_type_listed(const char *accept_types, const char *content_type);
