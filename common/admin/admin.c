#include "common/admin/admin.h"

#include <errno.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include <microhttpd.h>
#include <openssl/crypto.h>
#include <utlist.h>

#include "common/admin/metrics.h"
#include "common/base/json.h"
#include "common/base/netaddr.h"
#include "common/base/text.h"
#include "common/base/timer.h"

enum {
	BODY_MAX = 64 << 20, /* a table of 100,000 users */
	CONNECTIONS_MAX = 64,
	IDLE_S = 10,
};

struct route {
	const char *method, *path;
	admin_handler *handler;
	void *context;
	struct route *next;
};

struct admin_request {
	struct MHD_Connection *connection;
	struct buffer upload;
	json_t *body;
	char *wildcard;
	bool too_large, suspended, answered;
	struct admin_request *prev, *next;
};

static struct {
	struct MHD_Daemon *daemon;
	su_root_t *root;
	int registration;
	struct timer timer;
	char *token;
	bool loopback;
	struct route *routes;
	struct admin_request *requests;
	const char *(*health)(void *context);
	void *health_context;
} admin;

static unsigned count_connections(void)
{
	return MHD_get_daemon_info(admin.daemon, MHD_DAEMON_INFO_CURRENT_CONNECTIONS)->num_connections;
}

static void run(struct timer *timer)
{
	MHD_UNSIGNED_LONG_LONG wait_ms;
	unsigned before;

	/* At its limit the library stops listening. It listens again only in the run after the one that made
	 * room, and with no connection left it does not ask for that run. */
	do {
		before = count_connections();
		MHD_run(admin.daemon);
	} while (before == CONNECTIONS_MAX && count_connections() < before);
	if (MHD_get_timeout(admin.daemon, &wait_ms) == MHD_YES)
		timer_start(timer, wait_ms, run);
}

static int on_readable(su_root_magic_t *magic, su_wait_t *wait, su_wakeup_arg_t *argument)
{
	(void)magic, (void)wait, (void)argument;
	run(&admin.timer);
	return 0;
}

/* Takes `text` over. */
static void respond(struct admin_request *request, int status, const char *type, char *text)
{
	struct MHD_Response *response =
		MHD_create_response_from_buffer(strlen(text), text, MHD_RESPMEM_MUST_FREE);
	MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, type);
	MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
	if (status == MHD_HTTP_UNAUTHORIZED)
		MHD_add_response_header(response, MHD_HTTP_HEADER_WWW_AUTHENTICATE, "Bearer");
	MHD_queue_response(request->connection, status, response);
	MHD_destroy_response(response);
	request->answered = true;
	if (request->suspended) {
		request->suspended = false;
		MHD_resume_connection(request->connection);
		timer_start(&admin.timer, 0, run);
	}
}

void admin_reply(struct admin_request *request, int status, json_t *body)
{
	char *text = body ? json_dumps(body, JSON_COMPACT) : NULL;
	respond(request, status, "application/json", xasprintf("%s\n", text ? text : "{}"));
	free(text);
	json_decref(body);
}

void admin_fail(struct admin_request *request, int status, const char *format, ...)
{
	char text[1024];
	va_list arguments;
	va_start(arguments, format);
	vsnprintf(text, sizeof text, format, arguments);
	va_end(arguments);
	admin_reply(request, status, json_pack("{s:o}", "error", json_text(text)));
}

static const char *header(const struct admin_request *request, const char *name)
{
	return MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

static bool has_token(const struct admin_request *request)
{
	const char *value = header(request, MHD_HTTP_HEADER_AUTHORIZATION);
	size_t length = strlen(admin.token);
	return value && !strncasecmp(value, "Bearer ", 7) && strlen(value + 7) == length &&
	       !CRYPTO_memcmp(value + 7, admin.token, length);
}

/* A page whose own name has been pointed at this address (DNS rebinding) sends that name. */
static bool names_us_by_address(const struct admin_request *request)
{
	struct netaddr address;
	const char *host = header(request, MHD_HTTP_HEADER_HOST);
	return !host || netaddr_parse(&address, host, ADMIN_PORT) || text_starts(host, "localhost:");
}

static bool comes_from_page(const struct admin_request *request)
{
	const char *site = header(request, "Sec-Fetch-Site");
	return header(request, "Origin") || (site && !text_equal(site, "none"));
}

/* Decided on the headers alone, so that a stranger's body is never stored. */
static void guard(struct admin_request *request, const char *path)
{
	const char *type = header(request, MHD_HTTP_HEADER_CONTENT_TYPE);
	bool api = !text_equal(path, "/health") && !text_equal(path, "/metrics");
	if (comes_from_page(request))
		admin_fail(request, 403, "requests from web pages are not served");
	else if (api && admin.token && !has_token(request))
		admin_fail(request, 401,
			   "the API needs the header 'Authorization: Bearer' with the http_token");
	else if (api && !admin.token && !admin.loopback)
		admin_fail(request, 403,
			   "off loopback the API needs a token: set http_token in the configuration");
	else if (api && !admin.token && !names_us_by_address(request))
		admin_fail(request, 403, "address this node by its IP address, not by a name");
	else if (type && strncasecmp(type, "application/json", 16) != 0)
		admin_fail(request, 415, "the body must have 'Content-Type: application/json'");
}

/* On a match with "*", `wildcard` gets a copy of that segment. */
static bool path_matches(const char *pattern, const char *path, char **wildcard)
{
	const char *star = strchr(pattern, '*');
	if (!star)
		return text_equal(pattern, path);
	size_t before = star - pattern;
	if (strncmp(pattern, path, before) != 0)
		return false;
	size_t length = strcspn(path + before, "/");
	if (!length || !text_equal(star + 1, path + before + length))
		return false;
	free(*wildcard);
	*wildcard = xstrndup(path + before, length);
	MHD_http_unescape(*wildcard);
	return true;
}

static void route(struct admin_request *request, const char *method, const char *path)
{
	bool known_path = false;
	for (const struct route *entry = admin.routes; entry; entry = entry->next) {
		if (!path_matches(entry->path, path, &request->wildcard))
			continue;
		if (text_equal(entry->method, method)) {
			entry->handler(entry->context, request);
			return;
		}
		known_path = true;
	}
	if (known_path)
		admin_fail(request, 405, "%s is not allowed on %s", method, path);
	else
		admin_fail(request, 404, "this node has no %s", path);
}

static void serve(struct admin_request *request, const char *method, const char *path)
{
	json_error_t syntax;
	if (request->too_large) {
		admin_fail(request, 413, "the body is larger than %d MB", BODY_MAX >> 20);
		return;
	}
	request->body = request->upload.length
				? json_loadb(request->upload.text, request->upload.length, 0, &syntax)
				: json_object();
	if (json_is_object(request->body))
		route(request, method, path);
	else
		admin_fail(request, 400, "bad JSON body: %s",
			   request->body ? "it is not an object" : syntax.text);
	if (!request->answered) {
		request->suspended = true;
		MHD_suspend_connection(request->connection);
	}
}

/* Called once for the headers, once per piece of the body, and once at its end. */
static enum MHD_Result on_request(void *context, struct MHD_Connection *connection, const char *path,
				  const char *method, const char *version, const char *upload,
				  size_t *upload_size, void **slot)
{
	(void)context, (void)version;
	struct admin_request *request = *slot;
	if (!request) {
		*slot = request = xcalloc(1, sizeof *request);
		request->connection = connection;
		DL_APPEND(admin.requests, request);
		guard(request, path);
	} else if (*upload_size) {
		request->too_large |= request->upload.length + *upload_size > BODY_MAX;
		if (!request->too_large && !request->answered)
			buffer_append(&request->upload, upload, *upload_size);
		*upload_size = 0;
	} else if (!request->answered) {
		serve(request, method, path);
	}
	return MHD_YES;
}

static void on_completed(void *context, struct MHD_Connection *connection, void **slot,
			 enum MHD_RequestTerminationCode code)
{
	(void)context, (void)connection, (void)code;
	struct admin_request *request = *slot;
	if (!request)
		return;
	DL_DELETE(admin.requests, request);
	json_decref(request->body);
	free(request->upload.text);
	free(request->wildcard);
	free(request);
}

/* A path stays encoded until it has been split, since an identity may hold a slash. */
static size_t unescape_query(void *context, struct MHD_Connection *connection, char *text)
{
	(void)context, (void)connection;
	return text[0] == '/' ? strlen(text) : MHD_http_unescape(text);
}

static void serve_health(void *context, struct admin_request *request)
{
	(void)context;
	const char *fault = admin.health ? admin.health(admin.health_context) : NULL;
	if (fault)
		admin_fail(request, 503, "%s", fault);
	else
		admin_reply(request, 200, json_pack("{s:s}", "status", "ok"));
}

static void serve_metrics(void *context, struct admin_request *request)
{
	(void)context;
	respond(request, 200, "text/plain; version=0.0.4", metrics_render());
}

/* Our own socket, so that errno says why the address cannot be had. */
static int listen_on(const struct netaddr *address)
{
	int fd = socket(address->any.sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	if (fd < 0)
		return -1;
	setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
	if (bind(fd, &address->any, netaddr_size(address)) == 0 && listen(fd, CONNECTIONS_MAX) == 0)
		return fd;
	int cause = errno;
	close(fd);
	errno = cause;
	return -1;
}

bool admin_open(su_root_t *root, const struct sockaddr *address, const char *token)
{
	struct netaddr local = netaddr_from(address);
	int fd = listen_on(&local);
	if (fd < 0)
		return false;
	admin.daemon = MHD_start_daemon(MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, on_request,
					NULL, MHD_OPTION_LISTEN_SOCKET, fd, MHD_OPTION_CONNECTION_LIMIT,
					CONNECTIONS_MAX, MHD_OPTION_CONNECTION_TIMEOUT, IDLE_S,
					MHD_OPTION_NOTIFY_COMPLETED, on_completed, NULL,
					MHD_OPTION_UNESCAPE_CALLBACK, unescape_query, NULL, MHD_OPTION_END);
	if (!admin.daemon)
		return false;
	su_wait_t wait;
	su_wait_create(&wait, MHD_get_daemon_info(admin.daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd,
		       SU_WAIT_IN);
	admin.root = root;
	admin.registration = su_root_register(root, &wait, on_readable, NULL, 0);
	admin.token = token && *token ? xstrdup(token) : NULL;
	admin.loopback = netaddr_is_loopback(&local);
	admin_route("GET", "/health", serve_health, NULL);
	admin_route("GET", "/metrics", serve_metrics, NULL);
	return true;
}

void admin_close(void)
{
	struct route *entry, *next;
	LL_FOREACH_SAFE(admin.routes, entry, next)
		free(entry);
	admin.routes = NULL;
	metrics_clear();
	if (admin.daemon) {
		for (struct admin_request *request = admin.requests; request; request = request->next)
			if (request->suspended)
				admin_fail(request, 503, "the node is stopping");
		MHD_run(admin.daemon);
		su_root_deregister(admin.root, admin.registration);
		MHD_stop_daemon(admin.daemon);
	}
	timer_stop(&admin.timer);
	free(admin.token);
	memset(&admin, 0, sizeof admin);
}

void admin_route(const char *method, const char *path, admin_handler *handler, void *context)
{
	struct route *entry = xcalloc(1, sizeof *entry);
	*entry = (struct route){method, path, handler, context, NULL};
	LL_APPEND(admin.routes, entry);
}

void admin_health(const char *(*check)(void *context), void *context)
{
	admin.health = check;
	admin.health_context = context;
}

json_t *admin_body(const struct admin_request *request)
{
	return request->body;
}

const char *admin_text(const struct admin_request *request, const char *name)
{
	const char *text = json_member_text(request->body, name);
	return text ? text : MHD_lookup_connection_value(request->connection, MHD_GET_ARGUMENT_KIND, name);
}

const char *admin_require(struct admin_request *request, const char *name)
{
	const char *text = admin_text(request, name);
	if (text && *text)
		return text;
	admin_fail(request, 400, "the request needs the text \"%s\"", name);
	return NULL;
}

const char *admin_wildcard(const struct admin_request *request)
{
	return request->wildcard;
}
