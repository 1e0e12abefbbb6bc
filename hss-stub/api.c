/* The HSS's part of the JSON API. docs/hss.md describes it. */
#include "hss-stub/edit.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <utlist.h>

#include "common/base/json.h"
#include "common/store/store.h"
#include "hss-stub/sheet.h"

static const char *state_name(const struct state *state, uint32_t sets)
{
	return state->registered & sets     ? "registered"
	       : state->unregistered & sets ? "unregistered"
					    : "not-registered";
}

static json_t *identities_to_json(const struct user *user, const struct state *state)
{
	json_t *list = json_array();

	for (const struct identity *each = user->identities; each < user->identities + user->identity_count;
	     each++)
		json_array_append_new(list, json_pack("{so si sb ss}", "impu", json_text(each->uri), "set",
						      each->set + 1, "barred", each->barred, "state",
						      state_name(state, 1U << each->set)));
	return list;
}

json_t *user_to_json(const struct hss *hss, const struct user *user, const struct state *state)
{
	json_t *fields = json_object();

	for (enum column column = 0; column < COLUMN_COUNT; column++)
		if (user->row.cells[column])
			json_object_set_new(
				fields, column_names[column],
				json_text(column_is_secret(column) ? "(hidden)" : user->row.cells[column]));
	/* Where the phone must really be, on any --net. */
	struct netaddr bearer;
	if (user->row.cells[COLUMN_BEARER] && netaddr_parse(&bearer, user->row.cells[COLUMN_BEARER], 0)) {
		network_move_address(hss->node->network, &bearer);
		json_object_set_new(fields, "bearer", json_string(netaddr_host(&bearer).text));
	}
	if (user->row.cells[COLUMN_K])
		json_object_set_new(fields, "sqn", json_integer((json_int_t)state->sqn));
	json_object_set_new(fields, "state", json_string(state_name(state, UINT32_MAX)));
	json_object_set_new(fields, "scscf", json_text(state->server ? state->server->uri : NULL));
	json_object_set_new(fields, "identities", identities_to_json(user, state));
	return fields;
}

static json_t *list_users(const struct hss *hss)
{
	json_t *users = json_array();

	for (const struct user *user = hss->table.users; user; user = user->hh.next)
		json_array_append_new(users, user_to_json(hss, user, &user->state));
	return json_pack("{so}", "users", users);
}

static json_t *export_users(const struct hss *hss)
{
	struct buffer csv = {0};
	char sqn[24];

	sheet_write_headings(&csv);
	for (const struct user *user = hss->table.users; user; user = user->hh.next) {
		struct row row = user->row;
		snprintf(sqn, sizeof(sqn), "%" PRIu64, user->state.sqn);
		row.cells[COLUMN_SQN] = user->state.sqn ? sqn : NULL;
		sheet_write_row(&csv, &row);
	}

	json_t *reply = json_pack("{so}", "csv", json_text(csv.text));
	free(csv.text);
	return reply;
}

/* A view of the whole table, which first takes in what other front ends have stored. */
struct survey {
	struct hss *hss;
	struct admin_request *request;
	json_t *(*view)(const struct hss *hss);
	struct store_call *call;
	struct survey *prev, *next;
};

static void survey_record(void *survey, const char *impi, json_t *record)
{
	record_apply(((struct survey *)survey)->hss, impi, record);
}

static void survey_done(void *arg, enum store_status status)
{
	struct survey *survey = arg;

	(void)status; /* without Redis, memory is the best there is */
	admin_reply(survey->request, 200, survey->view(survey->hss));
	DL_DELETE(survey->hss->surveys, survey);
	free(survey);
}

static void start_survey(struct hss *hss, struct admin_request *request, json_t *(*view)(const struct hss *))
{
	if (!hss->node->store) {
		admin_reply(request, 200, view(hss));
		return;
	}

	struct survey *survey = xcalloc(1, sizeof(*survey));
	*survey = (struct survey){.hss = hss, .request = request, .view = view};
	DL_APPEND(hss->surveys, survey);
	survey->call = store_scan(hss->node->store, record_kind, survey_record, survey_done, survey);
}

void surveys_abandon(struct hss *hss)
{
	struct survey *survey, *next;

	DL_FOREACH_SAFE(hss->surveys, survey, next) {
		store_cancel(survey->call);
		free(survey);
	}
}

static void on_list(void *hss, struct admin_request *request)
{
	start_survey(hss, request, list_users);
}

static void on_export(void *hss, struct admin_request *request)
{
	start_survey(hss, request, export_users);
}

static bool is_at_home(const struct hss *hss, const struct user *user)
{
	const char *at = strrchr(user_impi(user), '@');

	return at && text_equal_nocase(at + 1, hss->node->network->domain);
}

/* Nothing is imported unless all of it is sound. */
static void on_import(void *context, struct admin_request *request)
{
	struct hss *hss = context;
	const char *csv = admin_require(request, "csv");
	struct table users = {0};
	struct user *user, *next;
	struct error error;

	if (!csv)
		return;

	bool ok = table_read(&users, csv, &hss->library, &error);
	unsigned rows = HASH_COUNT(users.users);
	HASH_ITER(hh, users.users, user, next) {
		if (json_is_true(json_object_get(admin_body(request), "own_domain")) && !is_at_home(hss, user))
			table_remove(&users, user);
		else
			ok = ok && table_has_room(&hss->table, user, &error);
	}
	if (!ok)
		admin_fail(request, 400, "%s", error.text);
	else if (json_is_true(json_object_get(admin_body(request), "dry_run")))
		admin_reply(request, 200,
			    json_pack("{si si}", "rows", rows, "imported", HASH_COUNT(users.users)));
	else
		edit_import(hss, request, &users);
	table_clear(&users);
}

static void edit_named(struct hss *hss, struct admin_request *request, enum edit_kind kind, const char *key)
{
	const char *name = admin_require(request, key);

	if (name)
		edit_user(hss, request, kind, name);
}

static void on_add(void *hss, struct admin_request *request)
{
	edit_named(hss, request, EDIT_ADD, "impi");
}

static void on_deregister(void *hss, struct admin_request *request)
{
	edit_named(hss, request, EDIT_DEREGISTER, "impu");
}

static void on_show(void *hss, struct admin_request *request)
{
	edit_user(hss, request, EDIT_SHOW, admin_wildcard(request));
}

static void on_patch(void *hss, struct admin_request *request)
{
	edit_user(hss, request, EDIT_PATCH, admin_wildcard(request));
}

static void on_remove(void *hss, struct admin_request *request)
{
	edit_user(hss, request, EDIT_REMOVE, admin_wildcard(request));
}

static void on_bar(void *hss, struct admin_request *request)
{
	edit_user(hss, request, EDIT_BAR, admin_wildcard(request));
}

static void on_unbar(void *hss, struct admin_request *request)
{
	edit_user(hss, request, EDIT_UNBAR, admin_wildcard(request));
}

void hss_add_routes(struct hss *hss)
{
	admin_route("GET", "/api/users", on_list, hss);
	admin_route("POST", "/api/users", on_add, hss);
	admin_route("GET", "/api/users/*", on_show, hss);
	admin_route("PATCH", "/api/users/*", on_patch, hss);
	admin_route("DELETE", "/api/users/*", on_remove, hss);
	admin_route("POST", "/api/users/*/bar", on_bar, hss);
	admin_route("POST", "/api/users/*/unbar", on_unbar, hss);
	admin_route("GET", "/api/export", on_export, hss);
	admin_route("POST", "/api/import", on_import, hss);
	admin_route("POST", "/api/deregister", on_deregister, hss);
}
