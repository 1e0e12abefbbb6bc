/* The commands about whole tables. */
#include "lab/user/user.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/base/text.h"

enum {
	GENERATED_MAX = 1000000,
};

static void add_users(json_t *users, json_t *answer, const json_t *hss)
{
	json_t *user;
	size_t index;

	json_array_foreach(json_object_get(answer, "users"), index, user) {
		json_object_set_new(user, "network", json_string(api_text(hss, "network")));
		json_array_append(users, user);
	}
}

int user_list_command(int argc, char **argv)
{
	struct hss_choice choice = {0};
	const struct cli_option options[] = {HSS_CHOICE_OPTION(choice), {0}};
	struct cli_command command = {"user list", .about = "Lists the users and their state.",
				      .options = options};
	struct cli_arguments arguments = {0};
	struct error error;
	int status = hss_choice_open(&choice, &command, argc, argv, &arguments);
	bool ok = true;

	if (status)
		return status;

	json_t *users = json_array();
	for (const json_t *hss = NULL; ok && (hss = hss_next(&choice, hss));) {
		json_t *answer = NULL;
		ok = hss_call(&choice, hss, "GET", "/api/users", NULL, &answer, &error) == 200;
		add_users(users, answer, hss);
		json_decref(answer);
	}
	if (ok && arguments.json)
		cli_print_json(json_pack("{sO}", "users", users));
	else if (ok)
		cli_print_table(users, (const char *[]){"network", "impi", "impus", "state", "barred", NULL});
	json_decref(users);
	return hss_choice_close(&choice, ok, &error);
}

/* Closes `fd`, which may be -1. */
static bool write_and_close(int fd, const struct buffer *csv)
{
	FILE *file = fd < 0 ? NULL : fdopen(fd, "w");
	bool ok = file && fwrite(csv->text, 1, csv->length, file) == csv->length;

	return file && fclose(file) == 0 && ok;
}

static bool replace_file(const char *path, const struct buffer *csv, struct error *error)
{
	char *draft = xasprintf("%s.XXXXXX", path);
	int fd = mkostemp(draft, O_CLOEXEC);
	bool ok = (write_and_close(fd, csv) && rename(draft, path) == 0) ||
		  error_set(error, "cannot write %s: %m", path);

	if (!ok && fd >= 0)
		unlink(draft);
	free(draft);
	return ok;
}

/* A table holds keys, so only its owner may read it. A file appears whole or not at all; a link, a pipe or a
 * device such as /dev/stdout is written to, and stays what it is. */
static bool write_table(const char *path, const struct buffer *csv, struct error *error)
{
	struct stat status;

	if (!path || text_equal(path, "-"))
		return (fwrite(csv->text, 1, csv->length, stdout) == csv->length && fflush(stdout) == 0) ||
		       error_set(error, "cannot write the table: %m");
	if (lstat(path, &status) != 0 || S_ISREG(status.st_mode))
		return replace_file(path, csv, error);

	int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
	if (fd >= 0 && fstat(fd, &status) == 0 && S_ISREG(status.st_mode))
		fchmod(fd, 0600);
	return write_and_close(fd, csv) || error_set(error, "cannot write %s: %m", path);
}

int user_export_command(int argc, char **argv)
{
	struct hss_choice choice = {0};
	const char *path = NULL;
	const struct cli_option options[] = {{"output", "FILE", "the same as the operand", 'o', .text = &path},
					     HSS_CHOICE_OPTION(choice),
					     {0}};
	struct cli_command command = {
		"user export",
		"[FILE]",
		"Writes the users as CSV, with their keys and sequence numbers. With --network it "
		"can serve as that network's hss.users.",
		0,
		1,
		.options = options};
	struct cli_arguments arguments = {0};
	struct buffer csv = {0};
	struct error error;
	int status = hss_choice_open(&choice, &command, argc, argv, &arguments);
	bool ok = true;

	if (status)
		return status;
	for (const json_t *hss = NULL; ok && (hss = hss_next(&choice, hss));) {
		json_t *answer = NULL;
		ok = hss_call(&choice, hss, "GET", "/api/export", NULL, &answer, &error) == 200;

		const char *text = api_text(answer, "csv"), *second_row = strchr(text, '\n');
		buffer_printf(&csv, "%s", csv.length && second_row ? second_row + 1 : text);
		json_decref(answer);
	}
	path = path ? path : arguments.operands.items[0];
	if (ok && arguments.json && !path)
		cli_print_json(json_pack("{ss}", "csv", csv.text));
	else
		ok = ok && write_table(path, &csv, &error);
	free(csv.text);
	return hss_choice_close(&choice, ok, &error);
}

/* Adds up what the HSSs imported, or would. `last` gets the last answer. */
static bool post_table(const struct hss_choice *choice, const json_t *body, json_int_t *imported, json_t **last,
		       struct error *error)
{
	*imported = 0;
	for (const json_t *hss = NULL; (hss = hss_next(choice, hss));) {
		json_decref(*last);
		*last = NULL;
		if (hss_call(choice, hss, "POST", "/api/import", body, last, error) != 200)
			return false;
		*imported += json_integer_value(json_object_get(*last, "imported"));
	}
	return true;
}

/* A dry run comes first, so that no network takes its part of a table that the other would refuse. */
static bool import_table(const struct hss_choice *choice, const char *csv, bool json, struct error *error)
{
	bool both = hss_next(choice, hss_next(choice, NULL));
	json_t *body = json_pack("{ss sb sb}", "csv", csv, "own_domain", both, "dry_run", true), *answer = NULL;
	json_int_t imported;
	bool ok = post_table(choice, body, &imported, &answer, error);
	json_int_t homeless = json_integer_value(json_object_get(answer, "rows")) - imported;

	if (ok && homeless > 0)
		ok = error_set(error,
			       "%" JSON_INTEGER_FORMAT
			       " private identities are of neither network's domain: give --network",
			       homeless);
	json_object_del(body, "dry_run");
	ok = ok && post_table(choice, body, &imported, &answer, error);
	if (ok && json)
		cli_print_json(json_pack("{sI sO}", "imported", imported, "stored",
					 json_object_get(answer, "stored")));
	else if (ok)
		printf("imported %" JSON_INTEGER_FORMAT " users\n", imported);
	if (ok)
		hss_print_remarks(answer);
	json_decref(body);
	json_decref(answer);
	return ok;
}

int user_import_command(int argc, char **argv)
{
	struct hss_choice choice = {0};
	const struct cli_option options[] = {HSS_CHOICE_OPTION(choice), {0}};
	struct cli_command command = {
		"user import",
		"FILE",
		"Adds the users of a CSV file, in place of those with the same private identity. Each "
		"goes to the network of its domain. If a row is wrong, nothing is imported.",
		1,
		1,
		.options = options};
	struct cli_arguments arguments = {0};
	struct error error;
	int status = hss_choice_open(&choice, &command, argc, argv, &arguments);

	if (status)
		return status;

	const char *path = arguments.operands.items[0];
	char *csv = text_read_file(text_equal(path, "-") ? "/dev/stdin" : path, &error);
	bool ok =
		csv && (import_table(&choice, csv, arguments.json, &error) || error_prefix(&error, "%s", path));
	free(csv);
	return hss_choice_close(&choice, ok, &error);
}

static bool is_plain_word(const char *text)
{
	return *text && !strpbrk(text, ",;\"@ \t\r\n") && !strchr("=+-'#", *text);
}

int user_generate_command(int argc, char **argv)
{
	const char *domain = "ims-a.net", *prefix = "user_", *password = "ims-secret", *path = NULL;
	unsigned first = 1;
	const struct cli_option options[] = {
		{"domain", "DOMAIN", "default ims-a.net", .text = &domain},
		{"prefix", "TEXT", "default user_", .text = &prefix},
		{"first", "N", "the first user's number; default 1", .number = &first, .max = INT32_MAX},
		{"password", "TEXT", "default ims-secret", .text = &password},
		{"output", "FILE", "instead of standard output", 'o', .text = &path},
		{0},
	};
	const struct cli_command command = {
		"user generate",
		"COUNT",
		"Writes a table of Digest users, user_N_priv@DOMAIN with sip:user_N_pub@DOMAIN, for "
		"hss.users or 'imslab user import'. It needs no running lab.",
		1,
		1,
		.options = options};
	struct cli_arguments arguments = {0};
	struct buffer csv = {0};
	struct error error;
	unsigned long count;

	cli_parse(&command, argc, argv, &arguments);
	if (!text_to_unsigned(arguments.operands.items[0], GENERATED_MAX, &count) || !count)
		return cli_fail(CLI_USAGE, "COUNT is a number from 1 to %d", GENERATED_MAX);
	if (!is_plain_word(domain) || !is_plain_word(prefix) || !is_plain_word(password))
		return cli_fail(CLI_USAGE, "--domain, --prefix and --password each take a plain word");
	buffer_printf(&csv, "impi,impus,password\n");
	for (unsigned long n = first; n < first + count; n++)
		buffer_printf(&csv, "%s%lu_priv@%s,sip:%s%lu_pub@%s,%s\n", prefix, n, domain, prefix, n, domain,
			      password);

	bool ok = true;
	if (arguments.json && !path)
		cli_print_json(json_pack("{ss}", "csv", csv.text));
	else
		ok = write_table(path, &csv, &error);
	free(csv.text);
	return ok ? CLI_OK : cli_fail(CLI_FAILED, "%s", error.text);
}
