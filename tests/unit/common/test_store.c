#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#include "common/store/link.h"
#include "common/store/store.h"

/* A Redis that hangs up in the middle of two writes, and then notes the first write of the next link. */
static struct {
	int listener;
	char heard[1024];
	atomic_bool done;
} redis;

static void hear(int fd, const char *word)
{
	memset(redis.heard, 0, sizeof(redis.heard));
	for (size_t size = 0; !strstr(redis.heard, word) && size < sizeof(redis.heard) - 1; size++)
		if (read(fd, redis.heard + size, 1) != 1)
			return;
}

static void *play_redis(void *unused)
{
	for (int link = 0; link < 2; link++) {
		int fd = accept(redis.listener, NULL, NULL);

		hear(fd, "DBSIZE");
		dprintf(fd, "+OK\r\n:0\r\n");
		hear(fd, "-age");
		if (link)
			dprintf(fd, "+OK\r\n");
		close(fd);
	}
	redis.done = true;
	return unused;
}

static void write_again(void *store, enum store_status status)
{
	assert_int_equal(status, STORE_FAILED);
	store_put(store, "kind", "key", json_pack("{ss}", "is", "new-age"), 0, NULL, NULL);
}

static void the_last_write_behind_survives_a_broken_link(void **state)
{
	struct netaddr address;
	struct error error;
	pthread_t thread;
	char url[64];

	(void)state;
	assert_true(netaddr_parse(&address, "127.0.0.1", 0));
	socklen_t size = netaddr_size(&address);
	redis.listener = socket(AF_INET, SOCK_STREAM, 0);
	assert_false(bind(redis.listener, &address.any, size) || listen(redis.listener, 1) ||
		     getsockname(redis.listener, &address.any, &size) ||
		     pthread_create(&thread, NULL, play_redis, NULL));
	snprintf(url, sizeof(url), "redis://127.0.0.1:%u", netaddr_port(&address));

	su_init();
	su_root_t *root = su_root_create(NULL);
	timers_attach(root);
	struct store *store = store_open(root, url, "scope", &error);
	assert_non_null(store);
	store_put(store, "kind", "other", json_object(), 0, write_again, store);
	store_put(store, "kind", "key", json_pack("{ss}", "is", "old-age"), 0, NULL, NULL);
	for (uint64_t end = clock_ms() + 10000; !redis.done && clock_ms() < end;)
		su_root_step(root, 10);
	assert_true(redis.done);
	assert_non_null(strstr(redis.heard, "new-age"));

	pthread_join(thread, NULL);
	close(redis.listener);
	store_close(store);
	timers_detach();
	su_root_destroy(root);
	su_deinit();
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_last_write_behind_survives_a_broken_link),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
