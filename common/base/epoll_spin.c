/* sofia-sip rounds the wait for its next timer down to whole milliseconds, and so polls without a pause through
 * the last one. Here the second empty poll in a row waits a millisecond. */
#include "common/base/epoll_spin.h"

#include <stdbool.h>
#include <stddef.h>
#include <sys/epoll.h>

static bool cured;

void epoll_spin_cure(void)
{
	cured = true;
}

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
__attribute__((visibility("default"))) int epoll_wait(int fd, struct epoll_event *events, int size, int timeout)
{
	static __thread int idle_fd = -1;

	if (cured && timeout == 0 && idle_fd == fd)
		timeout = 1;
	int ready = epoll_pwait(fd, events, size, timeout, NULL);
	idle_fd = timeout == 0 && ready == 0 ? fd : -1;
	return ready;
}
