#include "common/base/socket.h"

struct netaddr socket_own_end(int fd)
{
	struct sockaddr_storage address = {0};

	getsockname(fd, (struct sockaddr *)&address, &(socklen_t){sizeof(address)});
	return netaddr_from((struct sockaddr *)&address);
}

struct netaddr socket_other_end(int fd)
{
	struct sockaddr_storage address = {0};

	getpeername(fd, (struct sockaddr *)&address, &(socklen_t){sizeof(address)});
	return netaddr_from((struct sockaddr *)&address);
}

bool socket_is_stream(int fd)
{
	int type = 0;

	getsockopt(fd, SOL_SOCKET, SO_TYPE, &type, &(socklen_t){sizeof(type)});
	return type == SOCK_STREAM;
}
