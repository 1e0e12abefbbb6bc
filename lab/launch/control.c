#include "lab/launch/control.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/pidfd.h>
#include <sys/un.h>
#include <unistd.h>

#include "lab/launch/launch.h"
#include "lab/launch/process.h"

enum {
	AUTO_FIRST = 130,
	AUTO_LAST = 249,
	WAIT_S = 20,
};

/* "imslab/reserved/N" keeps --net auto off a net that somebody means to use, as the tests do. */
static int open_named(const char *kind, unsigned net, bool server)
{
	struct sockaddr_un address = {.sun_family = AF_UNIX};
	int length = snprintf(address.sun_path + 1, sizeof address.sun_path - 1, "imslab/%s/%u", kind, net);
	socklen_t size = offsetof(struct sockaddr_un, sun_path) + 1 + length;
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | (server ? SOCK_NONBLOCK : 0), 0);
	struct timeval patience = {.tv_sec = WAIT_S};
	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
	if (server ? bind(fd, (struct sockaddr *)&address, size) == 0 && listen(fd, SOMAXCONN) == 0
		   : connect(fd, (struct sockaddr *)&address, size) == 0)
		return fd;
	close(fd);
	return -1;
}

static struct ucred peer_of(int fd)
{
	struct ucred peer = {.uid = (uid_t)-1};
	getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &(socklen_t){sizeof peer});
	return peer;
}

static bool has_ended(pid_t pid)
{
	int fd = pidfd_open(pid, 0);
	bool ended = fd < 0 ? errno == ESRCH : fd_wait(fd, 0);
	if (fd >= 0)
		close(fd);
	return ended;
}

/* The nodes of a lab that was killed hold its socket for the moment that it takes them to follow. */
pid_t control_owner(unsigned net)
{
	int fd = open_named("net", net, false);
	if (fd < 0)
		return 0;
	pid_t owner = peer_of(fd).pid;
	if (has_ended(owner) && fd_wait(fd, WAIT_S * 1000))
		owner = 0;
	close(fd);
	return owner;
}

static bool claim_any(struct claim *claim, struct error *error)
{
	for (unsigned net = AUTO_FIRST; net <= AUTO_LAST; net++) {
		int reservation = open_named("reserved", net, true);
		int fd = reservation < 0 ? -1 : open_named("net", net, true);
		if (fd >= 0) {
			*claim = (struct claim){net, fd, reservation};
			return true;
		}
		if (reservation >= 0)
			close(reservation);
	}
	return error_set(error, "every net from %d to %d is in use", AUTO_FIRST, AUTO_LAST);
}

bool control_claim(struct claim *claim, unsigned net, struct error *error)
{
	if (net == LAUNCH_NET_AUTO)
		return claim_any(claim, error);
	int fd = open_named("net", net, true);
	pid_t owner = fd < 0 ? control_owner(net) : 0;
	if (fd < 0 && !owner)
		fd = open_named("net", net, true);
	if (fd < 0)
		return error_set(error,
				 "127.%u.0.0/16 is in use by the lab of process %d: stop that with "
				 "`imslab down --net %u`, or choose another --net",
				 net, owner, net);
	*claim = (struct claim){.net = net, .fd = fd};
	return true;
}

void control_keep_reserved(struct claim *claim)
{
	if (claim->fd)
		close(claim->fd);
	claim->fd = 0;
}

void control_release(struct claim *claim)
{
	control_keep_reserved(claim);
	if (claim->reservation)
		close(claim->reservation);
	*claim = (struct claim){0};
}

int control_accept(const struct claim *claim, enum control_request *request)
{
	int fd = accept4(claim->fd, NULL, NULL, SOCK_CLOEXEC);
	if (fd < 0)
		return -1;
	uid_t user = peer_of(fd).uid;
	unsigned char word;
	if ((user == geteuid() || user == 0) && fd_wait(fd, 5000) && read(fd, &word, 1) == 1) {
		*request = word;
		return fd;
	}
	close(fd);
	return -1;
}

void control_answer(int connection, const json_t *description)
{
	char *text = json_dumps(description, JSON_COMPACT);
	send(connection, text, strlen(text), MSG_NOSIGNAL | MSG_DONTWAIT);
	free(text);
	close(connection);
}

json_t *control_ask(unsigned net, enum control_request request, struct error *error)
{
	int fd = control_owner(net) ? open_named("net", net, false) : -1;
	if (fd < 0) {
		error_set(error, "no lab is running on net %u; `imslab up -d` starts one", net);
		return NULL;
	}
	struct ucred owner = peer_of(fd);
	char word = request;
	json_t *description = send(fd, &word, 1, MSG_NOSIGNAL) == 1 ? json_loadfd(fd, 0, NULL) : NULL;
	close(fd);
	if (!description)
		error_set(error, "the lab on net %u (process %d) %s", net, owner.pid,
			  owner.uid != geteuid() && geteuid() ? "belongs to another user" : "does not answer");
	return description;
}
