#include "common/store/link.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include <sofia-sip/url.h>

#include "common/base/log.h"
#include "common/base/netaddr.h"
#include "common/base/text.h"

#define REDIS_PORT 6379
#define ANSWER_MS 1500
#define RETRY_MS 200
#define PENDING_MAX 100000

struct command {
	struct link *link;
	link_reply_fn *done;
	void *arg;
};

static char *unescaped(const char *text, size_t size)
{
	char *copy = xstrndup(text, size);

	return url_unescape(copy, copy);
}

/* No error quotes the URL, which may hold a password. */
static bool parse_url(struct link *link, const char *url, struct error *error)
{
	unsigned long port = REDIS_PORT, database = 0;

	if (!text_starts(url, "redis://"))
		return error_set(error, "--store takes redis://[[user]:password@]host[:port][/db]");
	const char *rest = url + strlen("redis://"), *at = strrchr(rest, '@');
	if (at) {
		const char *colon = memchr(rest, ':', at - rest), *password = colon ? colon + 1 : rest;
		link->user = colon > rest ? unescaped(rest, colon - rest) : NULL;
		link->password = unescaped(password, at - password);
		rest = at + 1;
	}
	bool bracketed = *rest == '[';
	size_t size = strcspn(rest + bracketed, bracketed ? "]" : ":/");
	link->host = xstrndup(rest + bracketed, size);
	rest += bracketed + size;
	rest += *rest == ']';

	char *port_text = xstrndup(rest, strcspn(rest, "/"));
	bool good = size &&
		    (!*port_text || (*port_text == ':' && text_to_unsigned(port_text + 1, UINT16_MAX, &port)));
	rest += strlen(port_text);
	free(port_text);
	if (!good || (*rest && rest[1] && !text_to_unsigned(rest + 1, INT32_MAX, &database)))
		return error_set(error, "--store: the host, port or database number of the URL is malformed");
	link->port = port;
	link->database = database;
	link->name = xasprintf("%s:%u/%u", link->host, link->port, link->database);
	return true;
}

static bool answered_well(redisContext *context, redisReply *reply, const struct link *link,
			  struct error *error)
{
	bool good = reply && reply->type != REDIS_REPLY_ERROR;

	if (!good)
		error_set(error, "Redis at %s: %s", link->name, reply ? reply->str : context->errstr);
	freeReplyObject(reply);
	return good;
}

redisContext *link_connect_blocking(const struct link *link, struct error *error)
{
	const struct timeval patience = {.tv_sec = 5};
	redisContext *context = redisConnectWithTimeout(link->host, (int)link->port, patience);
	bool good = context && !context->err && redisSetTimeout(context, patience) == REDIS_OK;

	if (!good)
		error_set(error, "cannot reach Redis at %s: %s", link->name,
			  context ? context->errstr : "out of memory");
	if (good && link->password)
		good = answered_well(context,
				     link->user
					     ? redisCommand(context, "AUTH %s %s", link->user, link->password)
					     : redisCommand(context, "AUTH %s", link->password),
				     link, error);
	if (good && answered_well(context, redisCommand(context, "SELECT %u", link->database), link, error) &&
	    answered_well(context, redisCommand(context, "PING"), link, error))
		return context;
	redisFree(context);
	return NULL;
}

/* hiredis's hooks into the event loop */

static void connect_again(struct timer *timer);

static int on_socket(su_root_magic_t *magic, su_wait_t *wait, su_wakeup_arg_t *arg)
{
	struct link *link = arg;
	redisAsyncContext *context = link->context;
	int events = su_wait_events(wait, context->c.fd);

	(void)magic;
	if (events & SU_WAIT_OUT)
		redisAsyncHandleWrite(context);
	if (link->context == context && events & ~SU_WAIT_OUT)
		redisAsyncHandleRead(context);
	return 0;
}

static void watch(struct link *link, int events)
{
	if (events != link->events)
		su_root_eventmask(link->root, link->registration, link->context->c.fd, link->events = events);
}

static void want_write(void *link)
{
	watch(link, SU_WAIT_IN | SU_WAIT_OUT);
}

static void want_no_write(void *link)
{
	watch(link, SU_WAIT_IN);
}

static void on_context_freed(void *arg)
{
	struct link *link = arg;

	su_root_deregister(link->root, link->registration);
	if (link->up)
		log_warning("lost Redis at %s; nothing new is acknowledged until it is back", link->name);
	link->context = NULL;
	link->up = false;
	timer_start(&link->timer, RETRY_MS, connect_again);
}

static void on_deadline(struct timer *timer)
{
	struct link *link = CONTAINER_OF(timer, struct link, timer);

	/* If this process was the slow one, the answer is there already. */
	if (poll(&(struct pollfd){.fd = link->context->c.fd, .events = POLLIN}, 1, 0) > 0)
		timer_start(timer, ANSWER_MS, on_deadline);
	else
		redisAsyncFree(link->context);
}

static void on_reply(redisAsyncContext *context, void *reply, void *arg)
{
	struct command command = *(struct command *)arg;

	(void)context;
	free(arg);
	if (--command.link->pending && reply)
		timer_start(&command.link->timer, ANSWER_MS, on_deadline);
	else if (reply)
		timer_stop(&command.link->timer);
	command.done(command.arg, reply);
}

static bool send_words(struct link *link, int count, const char **words, link_reply_fn *done, void *arg)
{
	struct command *command = xcalloc(1, sizeof(*command));

	*command = (struct command){link, done, arg};
	if (redisAsyncCommandArgv(link->context, on_reply, command, count, words, NULL) != REDIS_OK) {
		free(command);
		return false;
	}
	if (!link->pending++)
		timer_start(&link->timer, ANSWER_MS, on_deadline);
	return true;
}

bool link_send(struct link *link, int count, const char **words, link_reply_fn *done, void *arg)
{
	return link->up && link->pending < PENDING_MAX && send_words(link, count, words, done, arg);
}

static void on_greeting(void *arg, const redisReply *reply)
{
	struct link *link = arg;

	if (reply && reply->type == REDIS_REPLY_ERROR)
		redisAsyncFree(link->context);
}

static void on_pong(void *arg, const redisReply *reply)
{
	struct link *link = arg;

	on_greeting(link, reply);
	if (!reply || reply->type == REDIS_REPLY_ERROR || link->up)
		return;
	log_info("Redis at %s is back", link->name);
	link->up = true;
	link->on_up(link);
}

static void greet(struct link *link)
{
	char *database = xasprintf("%u", link->database);

	if (link->user)
		send_words(link, 3, (const char *[]){"AUTH", link->user, link->password}, on_greeting, link);
	else if (link->password)
		send_words(link, 2, (const char *[]){"AUTH", link->password}, on_greeting, link);
	send_words(link, 2, (const char *[]){"SELECT", database}, on_greeting, link);
	send_words(link, 1, (const char *[]){"PING"}, on_pong, link);
	free(database);
}

static void connect_again(struct timer *timer)
{
	struct link *link = CONTAINER_OF(timer, struct link, timer);
	redisAsyncContext *context = redisAsyncConnect(link->host, (int)link->port);
	su_wait_t wait = SU_WAIT_INIT;

	if (!context || context->err) {
		if (context)
			redisAsyncFree(context);
		link->up = false;
		timer_start(timer, RETRY_MS, connect_again);
		return;
	}
	link->context = context;
	su_wait_create(&wait, context->c.fd, link->events = SU_WAIT_IN);
	link->registration = su_root_register(link->root, &wait, on_socket, link, 0);
	context->ev.data = link;
	context->ev.addWrite = want_write;
	context->ev.delWrite = want_no_write;
	context->ev.cleanup = on_context_freed;
	greet(link);
}

bool link_open(struct link *link, su_root_t *root, const char *url, struct error *error)
{
	redisContext *probe = parse_url(link, url, error) ? link_connect_blocking(link, error) : NULL;
	struct netaddr server = {0};

	if (!probe)
		return false;
	/* From now on by address, as looking up a name would block the loop. */
	if (getpeername(probe->fd, &server.any, &(socklen_t){sizeof(server)}) == 0)
		xreplace(&link->host, netaddr_host(&server).text);
	redisFree(probe);
	link->root = root;
	link->up = true;
	connect_again(&link->timer);
	return true;
}

void link_close(struct link *link)
{
	for (uint64_t end = clock_ms() + ANSWER_MS; link->context && link->pending && clock_ms() < end;) {
		struct pollfd socket = {.fd = link->context->c.fd,
					.events = POLLIN | (link->events & SU_WAIT_OUT ? POLLOUT : 0)};
		if (poll(&socket, 1, RETRY_MS) > 0)
			(socket.revents & POLLOUT ? redisAsyncHandleWrite
						  : redisAsyncHandleRead)(link->context);
	}
	link->up = false;
	if (link->context)
		redisAsyncFree(link->context);
	timer_stop(&link->timer);
	free(link->host);
	free(link->user);
	free(link->password);
	free(link->name);
}
