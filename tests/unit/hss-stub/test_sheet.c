/* Seeded properties of the user table's reader and writer. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "hss-stub/sheet.h"
#include "hss-stub/table.h"

static unsigned seed = 1;

static char pick(const char *characters)
{
	return characters[rand_r(&seed) % strlen(characters)];
}

static bool compare_row(void *expected, struct row *row, struct error *error)
{
	struct row *written = expected;

	(void)error;
	for (enum column column = 0; column < COLUMN_COUNT; column++)
		assert_true(text_equal(row->cells[column], written->cells[column]));
	row_clear(written);
	return true;
}

static void what_is_written_is_read_back(void **state)
{
	(void)state;
	for (int round = 0; round < 500; round++) {
		struct buffer csv = {0};
		struct row row = {0};
		struct error error;

		for (enum column column = 0; column < COLUMN_COUNT; column++) {
			char cell[9] = "";
			for (size_t i = 0, length = rand_r(&seed) % sizeof(cell); i < length; i++)
				cell[i] = pick("ab,;\"'=+-@#\n\t <");
			row_set(&row, column, text_trim(cell));
		}
		sheet_write_headings(&csv);
		sheet_write_row(&csv, &row);
		assert_true(sheet_read(csv.text, compare_row, &row, &error));
		for (enum column column = 0; column < COLUMN_COUNT; column++)
			assert_null(row.cells[column]);
		free(csv.text);
	}
}

static void a_damaged_table_is_read_or_refused_with_a_cause(void **state)
{
	struct criteria_library library = {.folder = (char *)SOURCE_DIR "/conf/criteria"};
	char *sample = text_read_file(SOURCE_DIR "/conf/users-a.csv", NULL);
	unsigned accepted = 0, rounds = 300;

	(void)state;
	for (unsigned round = 0; round < rounds; round++) {
		char *text = xstrdup(sample);
		struct table table = {0};
		struct error error = {""};

		for (int i = 0; i < 2; i++)
			text[rand_r(&seed) % strlen(sample)] = pick(",;\"\n|!<:@ 0E+");
		if (table_read(&table, text, &library, &error))
			accepted++;
		else
			assert_non_null(strstr(error.text, "row "));
		for (const struct user *user = table.users; user; user = user->hh.next)
			assert_ptr_equal(table_identity(&table, user->identities[0].uri)->user, user);
		table_clear(&table);
		assert_null(library.in_use);
		free(text);
	}
	assert_in_range(accepted, 1, rounds - 1);
	free(sample);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(what_is_written_is_read_back),
		cmocka_unit_test(a_damaged_table_is_read_or_refused_with_a_cause),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
