/* What the store holds of a user. The file stays the base: a row is stored only once it has been edited. */
#include "hss-stub/hss.h"

#include "common/base/json.h"
#include "common/base/log.h"

const char record_kind[] = "hss.user";
const char record_index_kind[] = "hss.identity";

static json_t *cells_of(const struct user *user)
{
	json_t *cells = json_object();

	for (enum column column = 0; column < COLUMN_COUNT; column++)
		if (user->row.cells[column])
			json_object_set_new(cells, column_names[column], json_text(user->row.cells[column]));
	return cells;
}

/* Sets are stored by an identity of theirs, since their numbers move when the file is edited. */
static json_t *name_sets(const struct user *user, uint32_t sets)
{
	json_t *names = json_array();

	for (size_t i = 0; user && i < user->identity_count; i++)
		if (sets & 1U << user->identities[i].set)
			json_array_append_new(names, json_text(user->identities[i].key));
	return names;
}

static uint32_t number_sets(const struct user *user, const json_t *names)
{
	uint32_t sets = 0;

	for (size_t i = 0; i < json_array_size(names); i++) {
		const char *key = json_string_value(json_array_get(names, i));
		const struct identity *identity = key ? user_identity(user, key) : NULL;
		sets |= identity ? 1U << identity->set : 0;
	}
	return sets;
}

json_t *record_of(const struct user *user, const struct state *state)
{
	json_t *record = json_pack("{sI so so sb}", "sqn", (json_int_t)state->sqn, "registered",
				   name_sets(user, state->registered), "unregistered",
				   name_sets(user, state->unregistered), "reassigning", state->reassigning);

	if (state->server)
		json_object_set_new(record, "scscf",
				    json_pack("{so so}", "uri", json_text(state->server->uri), "host",
					      json_text(state->server->host)));
	if (!user)
		json_object_set_new(record, "removed", json_true());
	else if (user->edited)
		json_object_set_new(record, "row", cells_of(user));
	return record;
}

static struct user *adopt_row(struct hss *hss, struct user *user, const char *impi, const json_t *cells)
{
	json_t *known = user ? cells_of(user) : NULL;
	bool same = json_equal(known, cells);
	struct row row = {0};
	struct error error;

	json_decref(known);
	if (same) {
		user->edited = true;
		return user;
	}

	struct user *stored = row_patch(&row, cells, &error) ? user_create(&row, &hss->library, &error) : NULL;
	row_clear(&row);
	if (!stored) {
		log_warning("the store's row for %s cannot be used: %s", impi, error.text);
		return user;
	}
	stored->edited = true;
	stored->state.sqn = user ? user->state.sqn : 0;
	stored->revision = user ? user->revision : 0;
	table_put(&hss->table, stored);
	user_release(stored);
	return stored;
}

void record_apply(void *hss, const char *impi, json_t *record)
{
	struct table *table = &((struct hss *)hss)->table;
	struct user *user = table_user(table, impi);
	const json_t *cells = json_object_get(record, "row"), *scscf = json_object_get(record, "scscf");
	uint64_t revision = json_integer_value(json_object_get(record, "revision"));
	uint64_t sqn = json_integer_value(json_object_get(record, "sqn"));

	if (json_is_true(json_object_get(record, "removed"))) {
		if (user)
			table_remove(table, user);
		return;
	}
	if (cells)
		user = adopt_row(hss, user, impi, cells);
	if (!user)
		return;

	const char *uri = json_member_text(scscf, "uri"), *host = json_member_text(scscf, "host");
	const struct server *server = uri && host ? hss_server(hss, uri, host) : NULL;
	/* Redis may have come back from an older snapshot, and a sequence number must not be used again. */
	bool behind = revision < user->revision && sqn < user->state.sqn;
	user->state = (struct state){
		.sqn = behind ? user->state.sqn : sqn,
		.server = server,
		.registered = server ? number_sets(user, json_object_get(record, "registered")) : 0,
		.unregistered = server ? number_sets(user, json_object_get(record, "unregistered")) : 0,
		.reassigning = json_is_true(json_object_get(record, "reassigning")),
	};
	if (!behind)
		user->revision = revision;
}
