/* From the options of imslab init to the text that its templates lack. */
#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"
#include "lab/launch/api.h"
#include "lab/launch/paths.h"
#include "lab/setup/init.h"
#include "lab/setup/template.h"

enum {
	SIP_PORT = 5060,
	DNS_PORT = 53
};

/* Takes `text` over. */
static void set(struct init *init, const char *key, char *text)
{
	json_object_set_new(init->values, key, json_string(text ? text : ""));
	free(text);
}

/* A JSON string is a YAML string too. */
static void append_quoted(struct buffer *out, const char *text)
{
	json_t *value = json_string(text);
	char *quoted = json_dumps(value, JSON_ENCODE_ANY);
	buffer_printf(out, "%s", quoted ? quoted : "\"\"");
	free(quoted);
	json_decref(value);
}

/* Leaves `address` unset if the option was not given. */
static bool read_address(const char *option, const char *text, uint16_t port, struct netaddr *address,
			 struct error *error)
{
	*address = (struct netaddr){0};
	if (text && (!netaddr_parse(address, text, port) || (!port && netaddr_port(address))))
		return error_set(error, "--%s takes an IP address%s, not '%s'", option,
				 port ? ", with or without :PORT" : "", text);
	return true;
}

/* A line of the file, or a comment that shows how it would look. */
static char *optional_line(const char *key, const struct netaddr *address, bool with_port)
{
	if (!netaddr_is_set(address))
		return xasprintf("# %s: ADDRESS", key);
	return xasprintf("%s: \"%s\"", key, (with_port ? netaddr_host_port : netaddr_host)(address).text);
}

static bool set_own_addresses(struct init *init, struct error *error)
{
	struct netaddr address, advertised, phones, dns;
	if (!read_address("address", init->address, 0, &address, error) ||
	    !read_address("advertised", init->advertised, 0, &advertised, error) ||
	    !read_address("phones", init->phones, 0, &phones, error) ||
	    !read_address("peer-dns", init->peer_dns, DNS_PORT, &dns, error))
		return false;
	set(init, "@ADDRESS@", xstrdup(netaddr_uri_host(&address).text));
	set(init, "@ADVERTISED@", optional_line("advertised", &advertised, false));
	set(init, "@PEER_PHONES@", xstrdup(netaddr_host(init->phones ? &phones : &address).text));
	if (!init->phones && address.any.sa_family == AF_INET6)
		netaddr_parse(&phones, "::1", 0);
	set(init, "@PHONES@", optional_line("phones", &phones, false));
	set(init, "@PEER_DNS@", optional_line("dns", &dns, true));
	return true;
}

static void add_sender(struct buffer *senders, const struct netaddr *address)
{
	char *quoted = xasprintf("\"%s\"", netaddr_host(address).text);
	if (!senders->text || !strstr(senders->text, quoted))
		buffer_printf(senders, "%s%s", senders->text ? ", " : "", quoted);
	free(quoted);
}

static bool set_peer_addresses(struct init *init, struct error *error)
{
	const struct {
		const char *role, *option, *text;
	} nodes[] = {
		{"icscf", "peer-entry", init->peer_entry},
		{"pcscf", "peer-pcscf", init->peer_pcscf},
		{"scscf", "peer-scscf", init->peer_scscf},
	};
	struct buffer senders = {0}, sections = {0};
	struct netaddr address;
	bool ok = true;
	set(init, "@ENTRY_POINTS@", xstrdup("# entry_points: [\"sip:ADDRESS:5060\"]"));
	for (size_t i = 0; ok && i < ARRAY_SIZE(nodes); i++) {
		ok = read_address(nodes[i].option, nodes[i].text, SIP_PORT, &address, error);
		bool known = ok && nodes[i].text;
		buffer_printf(&sections, "%s%s%s: {name: %s.%s, address: \"%s\", external: true}",
			      i ? "\n" : "", known ? "" : "# ", nodes[i].role, nodes[i].role, init->peer_domain,
			      known ? netaddr_host_port(&address).text : "ADDRESS:5060");
		if (known)
			add_sender(&senders, &address);
		if (known && i == 0)
			set(init, "@ENTRY_POINTS@",
			    xasprintf("entry_points: [\"sip:%s\"]", netaddr_host_port(&address).text));
	}
	for (size_t i = 0; ok && i < init->peer_addresses.count; i++)
		if ((ok = read_address("peer-address", init->peer_addresses.items[i], 0, &address, error)))
			add_sender(&senders, &address);
	set(init, "@PEER_ADDRESSES@", senders.text);
	set(init, "@PEER_NODES@", sections.text);
	return ok;
}

static void add_number(struct buffer *numbers, const char *number, const char *uri)
{
	buffer_printf(numbers, "%s    ", numbers->text ? "\n" : "");
	append_quoted(numbers, number);
	buffer_printf(numbers, ": ");
	append_quoted(numbers, uri);
}

static char *sample_numbers(const struct network *sample, const char *domain)
{
	struct buffer numbers = {0};
	json_t *renaming = json_pack("{s:s}", sample->domain, domain);
	DOC_FOREACH(entry, sample->dns.numbers) {
		char *uri = template_fill(entry->text, renaming);
		add_number(&numbers, entry->key, uri);
		free(uri);
	}
	json_decref(renaming);
	return numbers.text;
}

/* "user_1,public=sip:alice@example.net,password=secret". No message repeats a value: it may be a key. */
static json_t *read_user(char *text, struct error *error)
{
	static const struct cli_list keys = {{"public", "private", "tel", "auth", "password", "k", "op", "opc"},
					     8};
	const char *name = strsep(&text, ",");
	json_t *user = json_object();
	bool ok = (*name && !strchr(name, '=')) ||
		  error_set(error, "--peer-user begins with the cases' name for the user, such as user_1");
	for (char *value; ok && (value = strsep(&text, ","));) {
		const char *key = strsep(&value, "=");
		ok = (value && cli_list_has(&keys, key)) ||
		     error_set(
			     error,
			     "--peer-user %s: after the name come public=, private=, tel=, auth=, password=, k=, op= or opc=",
			     name);
		json_object_set_new(user, key, json_string(value));
	}
	if (!json_object_get(user, "auth") && json_object_get(user, "password") && !json_object_get(user, "k"))
		json_object_set_new(user, "auth", json_string("digest"));
	if (ok)
		return user;
	json_decref(user);
	return NULL;
}

static bool set_peer_users(struct init *init, const struct network *peer_sample, struct error *error)
{
	struct buffer users = {0}, numbers = {0};
	bool ok = true;
	buffer_printf(
		&users,
		init->peer_users.count
			? "  users:"
			: "  # users:\n  #   user_1: {public: \"sip:alice@example.net\", auth: digest, password: secret}");
	for (size_t i = 0; ok && i < init->peer_users.count; i++) {
		char *name = xstrdup(init->peer_users.items[i]);
		json_t *user = read_user(name, error);
		char *fields = user ? json_dumps(user, 0) : NULL,
		     *usual = xasprintf("sip:%s_pub@%s", name, init->peer_domain);
		ok = user;
		buffer_printf(&users, "\n    %s: %s", name, fields ? fields : "");
		if (*api_text(user, "tel"))
			add_number(&numbers, api_text(user, "tel"),
				   *api_text(user, "public") ? api_text(user, "public") : usual);
		json_decref(user);
		free(usual);
		free(fields);
		free(name);
	}
	set(init, "@PEER_USERS@", users.text);
	set(init, "@PEER_NUMBERS@",
	    init->peer_users.count ? numbers.text : sample_numbers(peer_sample, init->peer_domain));
	return ok;
}

const char *init_other_side(const struct init *init)
{
	return text_equal(init->side, "a") ? "b" : "a";
}

static struct network *load_sample(const char *side, struct error *error)
{
	char *folder = paths_data("conf"), *path = xasprintf("%s/ims-%s.yaml", folder, side);
	struct network *sample = network_load(path, NULL, error);
	free(path);
	free(folder);
	return sample;
}

bool init_set_values(struct init *init, struct error *error)
{
	if (!init->address || !init->peer_domain || (!init->peer_entry && !init->peer_dns))
		return error_set(
			error,
			"init needs --address, --peer-domain, and --peer-entry or --peer-dns; see `imslab init --help`");
	if (!text_equal(init->side, "a") && !text_equal(init->side, "b"))
		return error_set(error, "--only takes a or b, not '%s'", init->side);
	init->sample = load_sample(init->side, error);
	struct network *peer_sample = init->sample ? load_sample(init_other_side(init), error) : NULL;
	if (!peer_sample)
		return false;
	init->domain = init->domain ? init->domain : init->sample->domain;
	const char *server = network_member(init->sample, ROLE_AS, NULL)->name;
	set(init, "@AS@", xstrndup(server, strcspn(server, ".")));
	set(init, "@SIDE@", xstrdup(init->side));
	set(init, "@PEER_SIDE@", xstrdup(init_other_side(init)));
	set(init, "@DOMAIN@", xstrdup(init->domain));
	set(init, "@PEER_DOMAIN@", xstrdup(init->peer_domain));
	set(init, "@TOKEN@", xasprintf("%s%s", random_token().text, random_token().text));
	set(init, "@HIDING_KEY@", xasprintf("%s%s", random_token().text, random_token().text));
	set(init, "@NUMBERS@", sample_numbers(init->sample, init->domain));
	set(init, init->sample->domain, xstrdup(init->domain));
	set(init, peer_sample->domain, xstrdup(init->peer_domain));
	bool ok = (!text_equal_nocase(init->domain, init->peer_domain) ||
		   error_set(error, "both networks would be %s: choose another --domain", init->domain)) &&
		  set_own_addresses(init, error) && set_peer_addresses(init, error) &&
		  set_peer_users(init, peer_sample, error);
	network_free(peer_sample);
	return ok;
}
