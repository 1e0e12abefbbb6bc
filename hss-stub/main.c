#include <stdlib.h>
#include <string.h>

#include "common/base/log.h"
#include "common/store/store.h"
#include "hss-stub/edit.h"
#include "hss-stub/rules.h"

static const char *const zero_choices[] = {"avoid", "allow", "always", NULL};

static const struct doc_field setting_fields[] = {
	{DOC_FIELD(struct hss_settings, users, DOC_TEXT)},
	{DOC_FIELD(struct hss_settings, criteria, DOC_TEXT)},
	{DOC_FIELD(struct hss_settings, peers, DOC_TREE)},
	{DOC_FIELD(struct hss_settings, home_networks, DOC_TEXTS)},
	{DOC_FIELD(struct hss_settings, zero_in_res, DOC_CHOICE), .choices = zero_choices},
	{0},
};

static const struct doc_field peer_fields[] = {
	{.key = "name", .type = DOC_TEXT, .offset = offsetof(struct cx_peer, identity), .required = true},
	{DOC_FIELD(struct cx_peer, address, DOC_ADDRESS), .required = true},
	{0},
};

static bool read_peers(struct hss *hss, struct error *error)
{
	const struct doc *peers = hss->settings.peers;

	if (doc_item_count(peers) > CX_MAX_PEERS)
		return doc_error(peers, error, "at most %d peers are allowed", CX_MAX_PEERS);
	for (; hss->peer_count < doc_item_count(peers); hss->peer_count++)
		if (!doc_decode(doc_item(peers, hss->peer_count), peer_fields, &hss->peers[hss->peer_count],
				error))
			return false;
	return true;
}

static bool read_users(struct hss *hss, struct error *error)
{
	char *path = network_path(hss->node->network, hss->settings.users);
	char *text = text_read_file(path, error);
	bool ok = text &&
		  (table_read(&hss->table, text, &hss->library, error) || error_prefix(error, "%s", path));

	free(text);
	free(path);
	return ok;
}

static bool configure(void *state, struct node *node, struct error *error)
{
	struct hss *hss = state;

	hss->node = node;
	hss->settings.criteria = "criteria";
	if (!member_decode(node->self, setting_fields, &hss->settings, error) || !read_peers(hss, error))
		return false;
	hss->library.folder = network_path(node->network, hss->settings.criteria);
	return !hss->settings.users || read_users(hss, error);
}

/* The first test set of TS 35.208, which anybody can read. */
static bool has_published_key(const struct user *user)
{
	uint8_t k[AKA_KEY_SIZE], published[AKA_KEY_SIZE];

	return user->row.cells[COLUMN_K] && hex_decode(k, sizeof(k), user->row.cells[COLUMN_K]) &&
	       hex_decode(published, sizeof(published), "465b5ce8b199b49faa5f0a2ee238a6bc") &&
	       memcmp(k, published, sizeof(k)) == 0;
}

static void warn_of_users(const struct hss *hss)
{
	const struct network *network = hss->node->network;
	size_t published = 0, edited = 0;
	bool reachable = false;

	for (size_t i = 0; i < network->member_count; i++)
		reachable |= !netaddr_is_loopback(&network->members[i].address);
	for (const struct user *user = hss->table.users; user; user = user->hh.next) {
		published += reachable && has_published_key(user);
		edited += user->edited;
	}
	if (published)
		log_warning(
			"the network listens off loopback, and %zu users have the sample keys, which are public: "
			"change their k and password",
			published);
	if (edited)
		log_info(
			"%zu users were edited through the API, and their rows in the store override the file's",
			edited);
}

static uint64_t count_users(void *hss)
{
	return HASH_COUNT(((const struct hss *)hss)->table.users);
}

static uint64_t count_registered(void *hss)
{
	uint64_t count = 0;

	for (const struct user *user = ((const struct hss *)hss)->table.users; user; user = user->hh.next)
		count += user->state.registered != 0;
	return count;
}

static bool start(void *state, struct node *node, struct error *error)
{
	static const struct cx_handlers handlers = {
		.on_uar = hss_on_uar, .on_lir = hss_on_lir, .on_mar = hss_on_mar, .on_sar = hss_on_sar};
	struct hss *hss = state;

	if (!store_load(node->store, record_kind, record_apply, hss, error))
		return false;
	hss->cx = cx_listen(node, hss->peers, hss->peer_count, &handlers, hss, error);
	if (!hss->cx)
		return false;
	warn_of_users(hss);
	hss_add_routes(hss);
	admin_gauge("ims_users", "Private identities in the user table", count_users, hss);
	admin_gauge("ims_users_registered", "Private identities that are registered", count_registered, hss);
	node_ready(node);
	return true;
}

static void add_status(void *state, json_t *status)
{
	cx_add_status(((const struct hss *)state)->cx, status);
	json_object_set_new(status, "users", json_integer((json_int_t)count_users(state)));
	json_object_set_new(status, "registered", json_integer((json_int_t)count_registered(state)));
}

static void stop(void *state)
{
	struct hss *hss = state;

	cx_close(hss->cx);
	jobs_abandon(hss);
	edits_abandon(hss);
	surveys_abandon(hss);
	table_clear(&hss->table);
	for (size_t i = 0; i < hss->server_count; i++) {
		free(hss->servers[i].uri);
		free(hss->servers[i].host);
	}
	free(hss->library.folder);
}

int main(int argc, char **argv)
{
	static const struct node_program program = {
		.role = ROLE_HSS,
		.name = "ims-hss",
		.summary = "A stub HSS: the Cx interface on a table of users.",
		.rules = hss_rules,
		.rule_count = RULE_COUNT,
		.state_size = sizeof(struct hss),
		.configure = configure,
		.start = start,
		.status = add_status,
		.stop = stop,
	};

	return node_main(&program, argc, argv);
}
