#include "lab/launch/api.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/base/json.h"
#include "common/base/text.h"
#include "lab/launch/control.h"
#include "lab/launch/layout.h"

enum {
	WAIT_S = 15,
	GET_WAIT_S = 5
};

json_t *api_find_lab(const struct launch_options *options, struct error *error)
{
	unsigned net = launch_options_net(options);
	if (!options->conf || control_owner(net))
		return control_ask(net, CONTROL_DESCRIBE, error);
	struct layout layout;
	json_t *description = layout_load(&layout, options, net, error) ? layout_describe(&layout) : NULL;
	layout_free(&layout);
	return description;
}

const char *api_text(const json_t *object, const char *key)
{
	const char *text = json_member_text(object, key);
	return text ? text : "";
}

json_t *api_item(const json_t *array, const char *key, const char *text)
{
	for (size_t i = 0; i < json_array_size(array); i++)
		if (text_equal(api_text(json_array_get(array, i), key), text))
			return json_array_get(array, i);
	return NULL;
}

const json_t *api_node(const json_t *lab, enum role role, const json_t *after)
{
	const json_t *nodes = json_object_get(lab, "nodes");
	for (size_t i = 0; i < json_array_size(nodes); i++) {
		const json_t *node = json_array_get(nodes, i);
		if (!after && text_equal(api_text(node, "role"), role_key(role)))
			return node;
		if (node == after)
			after = NULL;
	}
	return NULL;
}

char *api_escape(const char *text)
{
	struct buffer out = {0};
	for (const unsigned char *c = (const unsigned char *)text; *c; c++)
		if (isalnum(*c) || strchr("-._~", *c))
			buffer_append(&out, c, 1);
		else
			buffer_printf(&out, "%%%02X", *c);
	return out.text ? out.text : xstrdup("");
}

/* HTTP/1.0, so that the answer is never in chunks and ends with the connection. */
static struct buffer format_request(const json_t *node, const char *method, const char *path,
				    const json_t *body)
{
	struct buffer request = {0};
	char *text = body ? json_dumps(body, JSON_COMPACT) : xstrdup("");
	buffer_printf(&request, "%s %s HTTP/1.0\r\nHost: %s\r\n", method, path, api_text(node, "http"));
	if (*api_text(node, "token"))
		buffer_printf(&request, "Authorization: Bearer %s\r\n", api_text(node, "token"));
	buffer_printf(&request, "Content-Type: application/json\r\nContent-Length: %zu\r\n\r\n%s", strlen(text),
		      text);
	free(text);
	return request;
}

/* False with errno set. */
static bool exchange(const struct netaddr *address, const struct buffer *request, int wait_s,
		     struct buffer *response)
{
	int fd = socket(address->any.sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
	struct timeval patience = {.tv_sec = wait_s};
	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
	ssize_t size = -1;
	if (connect(fd, &address->any, netaddr_size(address)) == 0) {
		/* A refusal can come before all of the request has been taken. */
		send(fd, request->text, request->length, MSG_NOSIGNAL);
		char block[16384];
		while ((size = TEMP_FAILURE_RETRY(read(fd, block, sizeof block))) > 0)
			buffer_append(response, block, size);
	}
	int cause = size == 0 ? ECONNRESET : errno == EAGAIN || errno == EINPROGRESS ? ETIMEDOUT : errno;
	close(fd);
	errno = cause;
	return response->text && (size == 0 || cause == ECONNRESET);
}

static int read_response(const json_t *node, const char *response, json_t **answer, struct error *error)
{
	const char *body = strstr(response, "\r\n\r\n");
	if (!body || !text_starts(response, "HTTP/1."))
		return error_set(error, "what listens at %s is not %s", api_text(node, "http"),
				 api_text(node, "name"));
	int status = (int)strtol(response + strlen("HTTP/1.1"), NULL, 10);
	json_t *value = json_loads(body, 0, NULL);
	if (status / 100 != 2 && *api_text(value, "error"))
		error_set(error, "%s: %s", api_text(node, "name"), api_text(value, "error"));
	else if (status / 100 != 2)
		error_set(error, "%s answered %d", api_text(node, "name"), status);
	if (answer)
		*answer = json_incref(value);
	json_decref(value);
	return status;
}

int api_call(const json_t *node, const char *method, const char *path, const json_t *body, json_t **answer,
	     struct error *error)
{
	if (answer)
		*answer = NULL;
	struct netaddr address;
	if (!netaddr_parse(&address, api_text(node, "http"), 0))
		return error_set(error, "the lab does not run that node");
	struct buffer request = format_request(node, method, path, body), response = {0};
	int status = 0;
	if (exchange(&address, &request, text_equal(method, "GET") ? GET_WAIT_S : WAIT_S, &response))
		status = read_response(node, response.text, answer, error);
	else
		error_set(error, "%s does not answer at %s: %s", api_text(node, "name"), api_text(node, "http"),
			  strerror(errno));
	free(request.text);
	free(response.text);
	return status;
}

json_t *api_without_tokens(const json_t *lab)
{
	json_t *copy = json_deep_copy(lab), *node;
	size_t index;
	json_array_foreach(json_object_get(copy, "nodes"), index, node)
		json_object_del(node, "token");
	return copy;
}
