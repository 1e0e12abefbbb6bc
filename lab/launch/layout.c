#include "lab/launch/layout.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/base/text.h"
#include "lab/launch/paths.h"

static const char *const borders[] = {"none", "ibcf", "hiding"};

static const struct doc_field side_fields[] = {
	{DOC_FIELD(struct layout_side, phones, DOC_ADDRESS)},
	{DOC_FIELD(struct layout_side, dns, DOC_ADDRESS), .min = 53},
	{DOC_FIELD(struct layout_side, namespace, DOC_TEXT)},
	{.key = "deregister",
	 .type = DOC_TEXT,
	 .offset = offsetof(struct layout_side, commands[LAUNCH_DEREGISTER])},
	{.key = "reauthenticate",
	 .type = DOC_TEXT,
	 .offset = offsetof(struct layout_side, commands[LAUNCH_REAUTHENTICATE])},
	{.key = "bearer_loss",
	 .type = DOC_TEXT,
	 .offset = offsetof(struct layout_side, commands[LAUNCH_BEARER_LOSS])},
	{0},
};

static const struct doc_field lab_fields[] = {
	{DOC_FIELD(struct layout, collector, DOC_ADDRESS)},
	{.key = "a",
	 .type = DOC_SECTION,
	 .offset = offsetof(struct layout, sides[SIDE_A]),
	 .fields = side_fields},
	{.key = "b",
	 .type = DOC_SECTION,
	 .offset = offsetof(struct layout, sides[SIDE_B]),
	 .fields = side_fields},
	{0},
};

const char *side_name(enum side side)
{
	return side == SIDE_A ? "a" : "b";
}

const char *layout_for_side(const char *value, enum side side)
{
	if (!text_starts(value, "a:") && !text_starts(value, "b:"))
		return value;
	return value[0] == side_name(side)[0] ? value + 2 : NULL;
}

bool layout_selects(const struct layout *layout, const char *role, const char *name)
{
	for (size_t i = 0; i < layout->nodes.count; i++)
		if (text_equal(layout->nodes.items[i], role) || text_equal_nocase(layout->nodes.items[i], name))
			return true;
	return !layout->nodes.count;
}

bool layout_runs(const struct layout *layout, enum side side, const struct member *member)
{
	if (member->role == ROLE_IBCF && layout->sides[side].network->border == BORDER_NONE &&
	    !layout->with_idle_ibcf)
		return false;
	return layout->sides[side].ours && !member->external &&
	       layout_selects(layout, role_key(member->role), member->name) &&
	       !(member->role == ROLE_AS && layout->without_as);
}

static bool check_options(const struct launch_options *options, struct error *error)
{
	if (options->only && !text_equal(options->only, "a") && !text_equal(options->only, "b"))
		return error_set(error, "--only takes a or b, not '%s'", options->only);
	for (size_t i = 0; i < ARRAY_SIZE(borders); i++)
		if (!options->border || text_equal(options->border, borders[i]))
			return true;
	return error_set(error, "--border takes none, ibcf or hiding, not '%s'", options->border);
}

static bool load_settings(struct layout *layout, struct error *error)
{
	char *path = xasprintf("%s/lab.yaml", layout->directory);
	bool ok = access(path, F_OK) != 0 || ((layout->settings = doc_load(path, error)) &&
					      doc_decode(layout->settings, lab_fields, layout, error));
	free(path);
	if (!netaddr_is_set(&layout->collector)) {
		char *address = xasprintf("127.%u.0.1", layout->net);
		netaddr_parse(&layout->collector, address, 0);
		free(address);
	}
	return ok;
}

/* The zone takes the digits alone, so it would make 33610 of 3.36E+10. */
static bool check_numbers(const struct network *network, struct error *error)
{
	DOC_FOREACH(entry, network->dns.numbers) {
		const char *digits = entry->key ? entry->key + strcspn(entry->key, "0123456789") : "";
		if (!*digits || digits[strspn(digits, "0123456789-.() ")])
			return doc_error(entry, error,
					 "'%s' is no telephone number; has a spreadsheet changed it?",
					 entry->key ? entry->key : "");
	}
	return true;
}

static bool read_network(struct layout_side *side, unsigned net, struct error *error)
{
	struct network_options options = {net, (const char *const *)side->assignments.items,
					  side->assignments.count};
	network_free(side->network);
	side->network = network_load(side->path, &options, error);
	return side->network && check_numbers(side->network, error);
}

static bool has_own_member(const struct network *network)
{
	for (size_t i = 0; i < network->member_count; i++)
		if (!network->members[i].external)
			return true;
	return false;
}

static bool load_side(struct layout *layout, enum side which, const struct launch_options *options,
		      struct error *error)
{
	struct layout_side *side = &layout->sides[which];
	bool wanted = !options->only || text_equal(options->only, side_name(which));
	side->path = xasprintf("%s/ims-%s.yaml", layout->directory, side_name(which));
	if (access(side->path, F_OK) != 0)
		return !wanted || error_set(error, "cannot read %s: %s%s", side->path, strerror(errno),
					    options->only ? "" : " (--only runs one network alone)");
	if (!read_network(side, layout->net, error))
		return false;
	/* The options do not change a foreign core, nor what its file says of it. */
	if (!has_own_member(side->network))
		return true;
	side->ours = wanted;
	if (options->border)
		words_add(&side->assignments, "border=%s", options->border);
	for (size_t i = 0; i < options->settings.count; i++) {
		const char *assignment = layout_for_side(options->settings.items[i], which);
		if (assignment)
			words_add(&side->assignments, "%s", assignment);
	}
	return !side->assignments.count || read_network(side, layout->net, error);
}

static bool has_node(const struct layout *layout, const char *word)
{
	for (const struct layout_side *side = layout->sides; side < layout->sides + SIDE_COUNT; side++)
		for (size_t i = 0; side->ours && i < side->network->member_count; i++)
			if (text_equal(word, role_key(side->network->members[i].role)) ||
			    text_equal_nocase(word, side->network->members[i].name))
				return true;
	return text_equal(word, "dns");
}

static bool select_nodes(struct layout *layout, const struct cli_list *nodes, struct error *error)
{
	for (size_t i = 0; i < nodes->count; i++) {
		if (!has_node(layout, nodes->items[i]))
			return error_set(error, "--node takes dns, or the role or name of a node, not '%s'",
					 nodes->items[i]);
		words_add(&layout->nodes, "%s", nodes->items[i]);
	}
	return true;
}

bool layout_load(struct layout *layout, const struct launch_options *options, unsigned net, struct error *error)
{
	*layout = (struct layout){
		.net = net, .without_as = options->without_as, .with_idle_ibcf = options->with_idle_ibcf};
	char *given = options->conf ? xstrdup(options->conf) : paths_data("conf");
	layout->directory = realpath(given, NULL);
	if (!layout->directory)
		error_set(error, "cannot read the configuration folder %s: %s", given, strerror(errno));
	free(given);
	if (!layout->directory || !check_options(options, error) || !load_settings(layout, error) ||
	    !load_side(layout, SIDE_A, options, error) || !load_side(layout, SIDE_B, options, error) ||
	    !select_nodes(layout, &options->nodes, error))
		return false;
	return layout->sides[SIDE_A].ours || layout->sides[SIDE_B].ours ||
	       error_set(error, "there is nothing to run: in %s, every node%s is external", layout->directory,
			 options->only ? " of that network" : "");
}

void layout_free(struct layout *layout)
{
	for (enum side side = 0; side < SIDE_COUNT; side++) {
		free(layout->sides[side].path);
		network_free(layout->sides[side].network);
		words_free(&layout->sides[side].assignments);
	}
	words_free(&layout->nodes);
	doc_free(layout->settings);
	free(layout->directory);
}

static json_t *describe_node(const struct network *network, enum side side, const struct member *member)
{
	struct netaddr http = netaddr_with_port(&member->address, member->http_port);
	return json_pack("{s:s, s:s, s:s, s:s, s:s, s:s, s:s*}", "name", member->name, "role",
			 role_key(member->role), "network", side_name(side), "domain", network->domain,
			 "address", netaddr_host_port(&member->address).text, "http",
			 netaddr_host_port(&http).text, "token", network->http_token);
}

json_t *layout_describe(const struct layout *layout)
{
	json_t *networks = json_array(), *nodes = json_array();
	enum border border = BORDER_NONE;
	for (enum side side = 0; side < SIDE_COUNT; side++) {
		const struct network *network = layout->sides[side].network;
		if (!layout->sides[side].ours)
			continue;
		border = network->border > border ? network->border : border;
		json_array_append_new(networks, json_pack("{s:s, s:s, s:s}", "network", side_name(side),
							  "domain", network->domain, "dns",
							  netaddr_host_port(&network->dns.address).text));
		for (size_t i = 0; i < network->member_count; i++)
			if (layout_runs(layout, side, &network->members[i]))
				json_array_append_new(nodes,
						      describe_node(network, side, &network->members[i]));
	}
	return json_pack("{s:i, s:s, s:o, s:o}", "net", layout->net, "border", borders[border], "networks",
			 networks, "nodes", nodes);
}
