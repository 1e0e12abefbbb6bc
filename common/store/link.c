#include "common/store/link.h"

#include <netdb.h>
#include <poll.h>
#include <string.h>

#include "common/base/log.h"

enum {
	SILENCE_MS = 1500, /* shorter than the default wait for the HSS, so that it can still answer */
	RETRY_MS = 100,
};

static void connect_link(struct timer *timer);

static int on_socket(su_root_magic_t *magic, su_wait_t *wait, su_wakeup_arg_t *arg)
{
	struct store_link *link = arg;
	int events = wait->revents;

	(void)magic;
	if (link->redis && (events & POLLOUT))
		redisAsyncHandleWrite(link->redis);
	if (link->redis && (events & ~POLLOUT))
		redisAsyncHandleRead(link->redis);
	return 0;
}

static void want_events(struct store_link *link, int events)
{
	if (events != link->wait_events)
		su_root_eventmask(link->root, link->wait_index, link->redis->c.fd, events);
	link->wait_events = events;
}

static void start_writing(void *link)
{
	want_events(link, SU_WAIT_IN | SU_WAIT_OUT);
}

static void stop_writing(void *link)
{
	want_events(link, SU_WAIT_IN);
}

static void note_broken(struct store_link *link)
{
	if (!link->failure.text[0])
		error_set(&link->failure, "%s",
			  link->redis->err ? link->redis->errstr : "the connection closed");
	if (link->up)
		log_warning("store: lost Redis at %s: %s", link->name, link->failure.text);
	link->up = false;
}

/* hiredis is about to free the context, whatever the reason. */
static void on_gone(void *arg)
{
	struct store_link *link = arg;

	if (!link->redis)
		return;
	note_broken(link);
	su_root_deregister(link->root, link->wait_index);
	link->redis = NULL;
	timer_start(&link->timer, RETRY_MS, connect_link);
}

static void on_silence(struct timer *timer)
{
	struct store_link *link = CONTAINER_OF(timer, struct store_link, timer);

	error_set(&link->failure, "no answer within %d ms", SILENCE_MS);
	note_broken(link);
	redisAsyncFree(link->redis);
}

static bool send_words(struct store_link *link, const char *const *words, size_t count,
		       redisCallbackFn *on_reply, void *arg)
{
	if (redisAsyncCommandArgv(link->redis, on_reply, arg, (int)count, (const char **)words, NULL) !=
	    REDIS_OK)
		return false;
	if (!link->pending++)
		timer_start(&link->timer, SILENCE_MS, on_silence);
	return true;
}

bool store_link_send(struct store_link *link, const char *const *words, size_t count, redisCallbackFn *on_reply,
		     void *arg)
{
	return link->up && send_words(link, words, count, on_reply, arg);
}

void store_link_replied(struct store_link *link)
{
	link->pending--;
	if (!link->redis)
		return;
	if (link->pending)
		timer_start(&link->timer, SILENCE_MS, on_silence);
	else
		timer_stop(&link->timer);
}

static void on_greeting(redisAsyncContext *redis, void *raw, void *arg)
{
	struct store_link *link = arg;
	const redisReply *reply = raw;

	store_link_replied(link);
	if (!reply)
		return;
	if (reply->type == REDIS_REPLY_ERROR) {
		error_set(&link->failure, "%s", reply->str);
		redisAsyncFree(redis);
	} else if (!link->pending) {
		if (link->was_up)
			log_info("store: Redis at %s is back", link->name);
		link->up = link->was_up = true;
		link->on_up(link);
	}
}

static void greet(struct store_link *link)
{
	const struct store_url *url = &link->url;
	char database[16];

	if (url->user[0])
		send_words(link, (const char *[]){"AUTH", url->user, url->password}, 3, on_greeting, link);
	else if (url->password[0])
		send_words(link, (const char *[]){"AUTH", url->password}, 2, on_greeting, link);
	snprintf(database, sizeof(database), "%u", url->database);
	send_words(link, (const char *[]){"SELECT", database}, 2, on_greeting, link);
	/* Unlike SELECT, this is refused while Redis is still loading its data. */
	send_words(link, (const char *[]){"DBSIZE"}, 1, on_greeting, link);
}

static void connect_link(struct timer *timer)
{
	struct store_link *link = CONTAINER_OF(timer, struct store_link, timer);
	redisAsyncContext *redis = redisAsyncConnect(netaddr_host(&link->address).text, (int)link->url.port);
	su_wait_t wait;

	link->failure.text[0] = '\0';
	if (!redis || redis->err || su_wait_create(&wait, redis->c.fd, SU_WAIT_IN) < 0) {
		error_set(&link->failure, "%s", redis ? redis->errstr : "out of memory");
		if (redis)
			redisAsyncFree(redis);
		timer_start(timer, RETRY_MS, connect_link);
		return;
	}
	link->redis = redis;
	link->wait_index = su_root_register(link->root, &wait, on_socket, link, 0);
	link->wait_events = SU_WAIT_IN;
	redis->ev.data = link;
	redis->ev.addWrite = start_writing;
	redis->ev.delWrite = stop_writing;
	redis->ev.cleanup = on_gone;
	greet(link);
}

void store_link_settle(struct store_link *link)
{
	while (link->redis && link->pending) {
		su_wait_t wait = {.fd = link->redis->c.fd, .events = (short)link->wait_events};
		int ready = poll(&wait, 1, SILENCE_MS);

		if (ready > 0)
			on_socket(NULL, &wait, link);
		else if (ready == 0)
			on_silence(&link->timer);
	}
}

bool store_link_open(struct store_link *link, su_root_t *root, const char *url, struct error *error)
{
	const struct addrinfo hints = {.ai_socktype = SOCK_STREAM};
	struct addrinfo *found;

	link->root = root;
	if (!store_url_parse(&link->url, url, error))
		return false;
	snprintf(link->name, sizeof(link->name), strchr(link->url.host, ':') ? "[%s]:%u/%u" : "%s:%u/%u",
		 link->url.host, link->url.port, link->url.database);

	int failure = getaddrinfo(link->url.host, NULL, &hints, &found);
	if (failure)
		return error_set(error, "cannot find Redis at %s: %s", link->name, gai_strerror(failure));
	for (const struct addrinfo *each = found; each && !link->up; each = each->ai_next) {
		link->address = netaddr_from(each->ai_addr);
		connect_link(&link->timer);
		store_link_settle(link);
	}
	freeaddrinfo(found);
	return link->up || error_set(error, "cannot use Redis at %s: %s", link->name, link->failure.text);
}

void store_link_close(struct store_link *link)
{
	link->up = false;
	if (link->redis)
		redisAsyncFree(link->redis);
	timer_stop(&link->timer);
}
