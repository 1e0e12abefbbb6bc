/* The HTTP server of a process, on its event loop: /health, /metrics (Prometheus) and a JSON API.
 *
 * There is one per process. Modules add routes and metrics at any time, before or after admin_open(), from
 * the loop's thread. Handlers never see a request from a web page, nor one that lacks a required token. */
#pragma once

#include <jansson.h>
#include <sofia-sip/su_wait.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/socket.h>

#define ADMIN_PORT 9090

/* Listens on `address`. With a `token`, /api/ needs "Authorization: Bearer TOKEN". With none (NULL or ""),
 * /api/ is served only if `address` is on loopback. False, with errno set, if the address cannot be bound. */
bool admin_open(su_root_t *root, const struct sockaddr *address, const char *token);

/* Answers open requests with 503, stops listening, and forgets every route and metric. Call it after the
 * modules that may still hold a request have gone. */
void admin_close(void);

/* Valid until it is answered, which must happen exactly once: in the handler or at any later time. */
struct admin_request;

typedef void admin_handler(void *context, struct admin_request *request);

/* One segment of `path` may be "*", which matches any one segment: see admin_wildcard().
 * The strings are not copied. The first route that matches wins. */
void admin_route(const char *method, const char *path, admin_handler *handler, void *context);

/* The request's JSON object, empty if it had no body. Borrowed. */
json_t *admin_body(const struct admin_request *request);

/* A string member of the body, or else a parameter of the query; NULL if there is neither. */
const char *admin_text(const struct admin_request *request, const char *name);

/* Like admin_text(), but a NULL result means that the request has been answered with 400. */
const char *admin_require(struct admin_request *request, const char *name);

/* What "*" matched, percent-decoded. */
const char *admin_wildcard(const struct admin_request *request);

/* Answers with `body`, and takes the reference. */
void admin_reply(struct admin_request *request, int status, json_t *body);

/* Answers with {"error": "..."}. */
void admin_fail(struct admin_request *request, int status, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* /health is 200 unless `check` returns what is wrong; then it is 503 with that text. */
void admin_health(const char *(*check)(void *context), void *context);

/* Metrics. `name` is the whole Prometheus name, with labels if any: `ims_responses_total{class="2xx"}`.
 * `name` and `help` are copied. Values are read only when /metrics is asked for. */
void admin_counter(const char *name, const char *help, const uint64_t *value);
void admin_gauge(const char *name, const char *help, uint64_t (*read)(void *context), void *context);
