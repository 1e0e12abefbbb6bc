/* The stored form of a registration. Later releases must go on reading the sample. */
#include "scscf/persist.h"
#include "tests/unit/scscf/bench.h"

static json_t *sample(void)
{
	json_t *record = json_load_file(SOURCE_DIR "/tests/unit/scscf/stored-registration.json", 0, NULL);
	assert_non_null(record);
	return record;
}

static json_t *first_of(json_t *record, const char *list)
{
	return json_array_get(json_object_get(record, list), 0);
}

/* Two clocks are read on the way, so the times may differ a little. */
static void assert_same_expiry(json_t *expected, json_t *seen)
{
	json_int_t ms = json_integer_value(json_object_get(expected, "expires"));
	assert_in_range(json_integer_value(json_object_get(seen, "expires")), ms - 60000, ms + 60000);
	json_object_set_new(seen, "expires", json_integer(ms));
}

static void the_sample_is_read_and_written_back(void **state)
{
	(void)state;
	struct scscf *scscf = bench_start(NULL);
	json_t *record = sample();
	struct subscriber *subscriber = record_read(scscf, record);
	assert_non_null(subscriber);
	assert_ptr_equal(subscriber_named(scscf, "tgruu.00112233"), subscriber);
	assert_ptr_equal(subscriber_owned(scscf, IMPI, NULL), subscriber);

	json_t *written = record_write(subscriber);
	assert_same_expiry(first_of(record, "bindings"), first_of(written, "bindings"));
	assert_same_expiry(first_of(record, "watchers"), first_of(written, "watchers"));
	assert_true(json_equal(record, written));
	json_decref(written);
	json_decref(record);
}

static void a_record_that_lacks_something_is_ignored(void **state)
{
	(void)state;
	struct scscf *scscf = bench_start(NULL);
	const char *const keys[] = {"id", "user_data", "bindings", "impi", "uri", "params", "instance"};
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		json_t *record = sample();
		if (json_object_del(record, keys[i]) != 0)
			json_object_del(first_of(record, "bindings"), keys[i]);
		assert_null(record_read(scscf, record));
		assert_true(!scscf->subscribers && !scscf->watchers && !scscf->binding_count);
		json_decref(record);
	}
}

static void what_lapsed_meanwhile_expires_in_the_usual_way(void **state)
{
	(void)state;
	struct scscf *scscf = bench_start(NULL);
	json_t *record = sample();
	json_object_del(record, "watchers");
	json_object_set_new(first_of(record, "bindings"), "expires", json_integer(1));
	assert_non_null(record_read(scscf, record));
	timers_advance(1);
	assert_null(scscf->subscribers);
	assert_int_equal(hss.last_assignment, CX_ASSIGN_TIMEOUT_DEREGISTRATION);
	json_decref(record);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_teardown(the_sample_is_read_and_written_back, bench_stop),
		cmocka_unit_test_teardown(a_record_that_lacks_something_is_ignored, bench_stop),
		cmocka_unit_test_teardown(what_lapsed_meanwhile_expires_in_the_usual_way, bench_stop),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
