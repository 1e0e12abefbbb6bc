/* The commands about one user. */
#include "lab/user/user.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"

/* An option that sets a column of the table. */
static const struct field {
	const char *option, *column, *value, *help;
} fields[] = {
	{"impu", "impus", "URI", "a public identity; repeat it for more, the default one first"},
	{"display-name", "display_name", "TEXT", "the name that the S-CSCF asserts"},
	{"password", "password", "TEXT", "for SIP Digest"},
	{"k", "k", "HEX", "for IMS AKA, with --op or --opc"},
	{"op", "op", "HEX", "the operator's key"},
	{"opc", "opc", "HEX", "or the key derived from it"},
	{"amf", "amf", "HEX", "the authentication management field"},
	{"bearer", "bearer", "IP", "for early IMS security"},
	{"schemes", "schemes", "LIST", "allow only these of digest, aka and early"},
	{"criteria", "criteria", "NAME",
	 "filter criteria: a file of the criteria folder, or a path; repeatable"},
};

struct form {
	struct cli_list values[ARRAY_SIZE(fields)];
	struct cli_option options[ARRAY_SIZE(fields) + 2];
};

struct action {
	const char *name, *about;
	const char *method, *path_end;
	const char *done; /* NULL: show the user */
};

static void print_user(json_t *user)
{
	json_t *rows = json_array(), *value;
	const char *key;

	json_object_foreach(user, key, value)
		if (json_is_string(value) || json_is_integer(value))
			json_array_append_new(rows, json_pack("{ss sO}", "field", key, "value", value));
	cli_print_table(rows, (const char *[]){"field", "value", NULL});
	putchar('\n');
	cli_print_table(json_object_get(user, "identities"),
			(const char *[]){"impu", "set", "barred", "state", NULL});
	json_decref(rows);
}

static void print_answer(const struct action *action, const struct cli_arguments *arguments, json_t *answer)
{
	json_t *user = json_object_get(answer, "user");

	if (arguments->json)
		cli_print_json(json_incref(answer));
	else if (action->done)
		printf("%s %s\n", action->done, arguments->operands.items[0]);
	else
		print_user(user);
	hss_print_remarks(answer);
}

static bool is_in_domain(const char *identity, const json_t *hss)
{
	const char *at = strrchr(identity, '@');

	return at && text_equal_nocase(at + 1, api_text(hss, "domain"));
}

/* The HSS that has the user, whatever their domain; else the one of their domain; else the only one. */
static const json_t *find_home(const struct hss_choice *choice, const char *identity, const char *path,
			       struct error *error)
{
	const json_t *first = hss_next(choice, NULL), *by_domain = NULL;

	if (!hss_next(choice, first))
		return first;
	for (const json_t *hss = first; hss; hss = hss_next(choice, hss))
		by_domain = is_in_domain(identity, hss) ? hss : by_domain;
	if (by_domain && hss_call(choice, by_domain, "GET", path, NULL, NULL, error) != 404)
		return by_domain;
	for (const json_t *hss = first; hss; hss = hss_next(choice, hss))
		if (hss != by_domain && hss_call(choice, hss, "GET", path, NULL, NULL, error) == 200)
			return hss;
	if (!by_domain)
		error_set(error,
			  "no HSS has %s, nor is it of a network's domain; for a new user, give --network",
			  identity);
	return by_domain;
}

/* `body` is borrowed. With no `path_end`, the request goes to the collection. */
static int act(struct hss_choice *choice, const struct action *action, const struct cli_arguments *arguments,
	       const json_t *body)
{
	const char *identity = arguments->operands.items[0];
	char *escaped = api_escape(identity), *own = xasprintf("/api/users/%s", escaped);
	char *path = action->path_end ? xasprintf("%s%s", own, action->path_end) : xstrdup("/api/users");
	struct error error;
	const json_t *hss = find_home(choice, identity, own, &error);
	json_t *answer = NULL;
	bool ok = hss &&
		  (!text_equal(action->method, "PATCH") ||
		   hss_call(choice, hss, "GET", own, NULL, NULL, &error) == 200) &&
		  hss_call(choice, hss, action->method, path, body, &answer, &error) == 200;

	if (ok)
		print_answer(action, arguments, answer);
	json_decref(answer);
	free(escaped);
	free(own);
	free(path);
	return hss_choice_close(choice, ok, &error);
}

static int run_plain(const struct action *action, int argc, char **argv)
{
	struct hss_choice choice = {0};
	const struct cli_option options[] = {HSS_CHOICE_OPTION(choice), {0}};
	struct cli_command command = {action->name, "IDENTITY", action->about, 1, 1, .options = options};
	struct cli_arguments arguments = {0};
	int status = hss_choice_open(&choice, &command, argc, argv, &arguments);

	return status ? status : act(&choice, action, &arguments, NULL);
}

int user_show_command(int argc, char **argv)
{
	return run_plain(&(struct action){"user show",
					  "Shows the user who has that private or public identity.", "GET", "",
					  NULL},
			 argc, argv);
}

int user_remove_command(int argc, char **argv)
{
	return run_plain(&(struct action){"user remove", "Removes a user. Their registration and calls end.",
					  "DELETE", "", "removed"},
			 argc, argv);
}

int user_bar_command(int argc, char **argv)
{
	return run_plain(
		&(struct action){
			"user bar",
			"Bars a public identity, or all those of a private identity. A registration ends "
			"once all of its identities are barred.",
			"POST", "/bar", "barred"},
		argc, argv);
}

int user_unbar_command(int argc, char **argv)
{
	return run_plain(
		&(struct action){
			"user unbar",
			"Lifts the bar from a public identity, or from all those of a private identity.",
			"POST", "/unbar", "unbarred"},
		argc, argv);
}

static bool add_value(json_t *body, const char *column, const char *text, struct error *error)
{
	bool is_file = text_equal(column, "criteria") && strchr(text, '/') && *text != '<';
	char *file = is_file ? text_read_file(text, error) : NULL;

	if (is_file && !file)
		return false;
	if (!json_object_get(body, column))
		json_object_set_new(body, column, json_array());

	bool ok = json_array_append_new(json_object_get(body, column), json_string(file ? file : text)) == 0;
	free(file);
	return ok || error_set(error, "%s: the value is not UTF-8", column);
}

/* An operand after the first is FIELD=VALUE, or else a public identity. */
static bool add_operand(json_t *body, const char *operand, struct error *error)
{
	size_t length = strcspn(operand, "=:");

	if (operand[length] != '=')
		return add_value(body, "impus", operand, error);

	char *column = xstrndup(operand, length);
	bool ok = add_value(body, column, operand + length + 1, error);
	free(column);
	return ok;
}

static bool fill_body(json_t *body, const struct form *form, const struct cli_list *operands,
		      struct error *error)
{
	for (size_t i = 0; i < ARRAY_SIZE(fields); i++)
		for (const char *const *value = form->values[i].items; *value; value++)
			if (!add_value(body, fields[i].column, *value, error))
				return false;
	for (size_t i = 1; i < operands->count; i++)
		if (!add_operand(body, operands->items[i], error))
			return false;
	return true;
}

static bool complete_new_user(json_t *body, const char *impi, struct error *error)
{
	if (text_starts(impi, "sip:") || text_starts(impi, "tel:"))
		return error_set(
			error, "the private identity comes first, as in: imslab user add NAME@DOMAIN %s", impi);
	if (!json_object_get(body, "password") && !json_object_get(body, "k") &&
	    !json_object_get(body, "bearer") && !json_object_get(body, "type"))
		return error_set(error, "without --password, --k or --bearer the user could never register");
	if (!json_object_get(body, "impus"))
		json_object_set_new(body, "impus", json_sprintf("sip:%s", impi));
	return json_object_set_new(body, "impi", json_string(impi)) == 0 ||
	       error_set(error, "the identity is not UTF-8");
}

static int run_form(const struct action *action, int argc, char **argv)
{
	static struct form form;
	struct hss_choice choice = {0};
	struct cli_command command = {action->name, "IMPI [IMPU...] [FIELD=VALUE...]", action->about, 1,
				      .options = form.options};
	struct cli_arguments arguments = {0};
	struct error error;

	for (size_t i = 0; i < ARRAY_SIZE(fields); i++)
		form.options[i] = (struct cli_option){fields[i].option, fields[i].value, fields[i].help,
						      .list = &form.values[i]};
	form.options[ARRAY_SIZE(fields)] = (struct cli_option)HSS_CHOICE_OPTION(choice);

	int status = hss_choice_open(&choice, &command, argc, argv, &arguments);
	if (status)
		return status;

	json_t *body = json_object();
	bool ok = fill_body(body, &form, &arguments.operands, &error) &&
		  (action->path_end ? json_object_size(body) || error_set(&error, "name a field to change")
				    : complete_new_user(body, arguments.operands.items[0], &error));
	if (!ok)
		json_decref(choice.lab);
	status = ok ? act(&choice, action, &arguments, body) : cli_fail(CLI_USAGE, "%s", error.text);
	json_decref(body);
	return status;
}

int user_add_command(int argc, char **argv)
{
	return run_form(
		&(struct action){
			"user add",
			"Adds a user, whose public identity is sip:IMPI unless others are given. FIELD is any "
			"column of the user table.",
			"POST", NULL, "added"},
		argc, argv);
}

int user_set_command(int argc, char **argv)
{
	return run_form(
		&(struct action){
			"user set",
			"Changes the named fields of a user, at once also if they are registered. FIELD is any "
			"column of the user table, and an empty value clears it.",
			"PATCH", "", "changed"},
		argc, argv);
}
