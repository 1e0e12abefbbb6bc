/* Who is at which address, by declaration, and the interface between two actors. */
#include "lab/capture/private.h"

#include "common/base/text.h"
#include "lab/capture/diameter.h"

#include <ctype.h>
#include <stdio.h>
#include <utlist.h>

/* What the comments of a file may declare. */
#define MAX_MAPPED_ACTORS 4096

struct capture_binding {
	struct capture_address address; /* port 0 stands for every port */
	const struct capture_actor *actor;
	bool from_user; /* --map, which the file's own lines do not replace */
	UT_hash_handle hh;
};

struct capture_domain {
	struct capture_domain *next;
	char network[CAPTURE_NETWORK_SIZE];
	char name[256];
};

static struct capture_binding *binding_at(const struct capture *capture, const struct capture_address *address)
{
	struct capture_binding *binding;

	HASH_FIND(hh, capture->bindings, address, sizeof *address, binding);
	return binding;
}

static struct capture_binding *bind_address(struct capture *capture, const struct capture_address *address,
					    const struct capture_actor *actor)
{
	struct capture_binding *binding = binding_at(capture, address);

	if (!binding) {
		binding = capture_keep(capture, sizeof *binding);
		binding->address = *address;
		HASH_ADD(hh, capture->bindings, address, sizeof binding->address, binding);
	}
	binding->actor = actor;
	return binding;
}

static struct capture_address host_of(struct capture_address address)
{
	address.port = 0;
	return address;
}

static const struct capture_binding *binding_for(const struct capture *capture,
						 const struct capture_address *address)
{
	const struct capture_binding *exact = binding_at(capture, address);
	struct capture_address host = host_of(*address);

	return exact ? exact : binding_at(capture, &host);
}

const struct capture_actor *capture_declared_at(const struct capture *capture,
						const struct capture_address *address)
{
	const struct capture_binding *binding = binding_for(capture, address);

	return binding && binding->actor->declared ? binding->actor : NULL;
}

static void make_name(char name[CAPTURE_NAME_SIZE], enum capture_role role, const char *network,
		      const struct capture_address *address)
{
	char text[CAPTURE_ADDRESS_TEXT];

	if (role == CAPTURE_ROLE_UNKNOWN)
		snprintf(name, CAPTURE_NAME_SIZE, "%s", capture_address_format(address, text));
	else if (network[0])
		snprintf(name, CAPTURE_NAME_SIZE, "%s %c%s", capture_role_title(role),
			 toupper((unsigned char)network[0]), network + 1);
	else
		snprintf(name, CAPTURE_NAME_SIZE, "%s", capture_role_title(role));
}

struct capture_actor *capture_add_actor(struct capture *capture, enum capture_role role, const char *network,
					const struct capture_address *address)
{
	struct capture_actor *actor = capture_keep(capture, sizeof *actor);

	*actor = (struct capture_actor){.index = capture->actors.count, .role = role, .address = *address};
	span_printable(span_of(network), actor->network, sizeof actor->network);
	make_name(actor->name, role, actor->network, address);
	capture_list_add(&capture->actors, actor);
	return actor;
}

const struct capture_actor *capture_actor_for(struct capture *capture, const struct capture_address *address)
{
	const struct capture_binding *binding = binding_for(capture, address);
	struct capture_address host = host_of(*address);

	if (!binding)
		binding = bind_address(capture, &host,
				       capture_add_actor(capture, CAPTURE_ROLE_UNKNOWN, "", &host));
	return binding->actor;
}

void capture_forget_guesses(struct capture *capture)
{
	struct capture_binding *binding, *next;
	size_t kept = 0;

	HASH_ITER(hh, capture->bindings, binding, next)
		if (!binding->actor->declared)
			HASH_DEL(capture->bindings, binding);
	for (size_t i = 0; i < capture->actors.count; i++) {
		struct capture_actor *actor = capture->actors.items[i];

		if (actor->declared) {
			actor->index = kept;
			capture->actors.items[kept++] = actor;
		}
	}
	capture->actors.count = kept;
}

static struct capture_binding *declare(struct capture *capture, const struct capture_address *address,
				       enum capture_role role, const char *network, const char *name)
{
	struct capture_actor *actor = capture_add_actor(capture, role, network, address);

	if (name && name[0])
		span_printable(span_of(name), actor->name, sizeof actor->name);
	/* Two phones that have no names are not thereby one. */
	for (size_t i = 0; i < actor->index && !actor->declared; i++) {
		struct capture_actor *other = capture->actors.items[i];

		if (other->declared && other->role == role && !strcmp(other->name, actor->name) &&
		    !strcmp(other->network, actor->network) &&
		    (role != CAPTURE_ROLE_UE || (name && name[0]) ||
		     !memcmp(&other->address, address, sizeof *address))) {
			capture->actors.count--;
			actor = other;
		}
	}
	actor->declared = true;
	return bind_address(capture, address, actor);
}

const struct capture_actor *capture_declare(struct capture *capture, const char *address,
					    enum capture_role role, const char *network, const char *name)
{
	struct capture_address parsed;

	if (!capture_address_parse(span_of(address), &parsed))
		return NULL;
	return declare(capture, &parsed, role, network, name)->actor;
}

struct map {
	struct capture_address address;
	enum capture_role role;
	char network[CAPTURE_NETWORK_SIZE];
	char name[CAPTURE_NAME_SIZE];
};

static bool parse_map(struct span text, struct map *map, struct error *error)
{
	struct span address, network = {0}, role;
	char word[CAPTURE_NAME_SIZE];

	if (!span_split(&text, '=', &address) || !span_split(&text, ',', &network))
		return error_set(error,
				 "it should read ADDRESS[:PORT]=ROLE[@NETWORK], such as 10.0.0.5:6060=scscf@a");
	if (!capture_address_parse(span_trim(address), &map->address))
		return error_set(error, "'%.*s' is not an IP address, with or without a port",
				 SPAN_ARGS(address));
	span_split(&network, '@', &role);
	if (!capture_role_parse(span_printable(span_trim(role), word, sizeof word), &map->role))
		return error_set(
			error,
			"'%s' is not a role: ue, pcscf, icscf, scscf, ibcf, ecscf, mgcf, as, hss, dns or peer",
			word);
	if (span_trim(network).size >= sizeof map->network)
		return error_set(error, "a network's name is short, such as a or b");
	span_printable(span_trim(network), map->network, sizeof map->network);
	for (char *c = map->network; *c; c++)
		*c = (char)tolower((unsigned char)*c);
	span_printable(span_trim(text), map->name, sizeof map->name);
	return true;
}

bool capture_map(struct capture *capture, const char *text, struct error *error)
{
	struct map map;

	if (!parse_map(span_of(text), &map, error))
		return error_prefix(error, "--map %s", text);
	declare(capture, &map.address, map.role, map.network, map.name)->from_user = true;
	return true;
}

void capture_read_map_lines(struct capture *capture, const char *comment)
{
	struct span lines = span_of(comment), value, network;
	struct map map;

	while (capture_comment_line(&lines, "map:", &value) && capture->actors.count < MAX_MAPPED_ACTORS) {
		if (!parse_map(value, &map, NULL))
			continue;

		const struct capture_binding *binding = binding_for(capture, &map.address);

		if (!binding || !binding->from_user)
			declare(capture, &map.address, map.role, map.network, map.name);
	}
	for (lines = span_of(comment); capture_comment_line(&lines, "domain:", &value);) {
		char *name = span_split(&value, '=', &network) && value.size ? span_copy(value) : NULL;

		if (name)
			capture_declare_domain(capture,
					       span_printable(network, map.network, sizeof map.network), name);
		free(name);
	}
}

char *capture_map_comment(const struct capture *capture)
{
	struct buffer lines = {0};
	char address[CAPTURE_ADDRESS_TEXT];

	for (const struct capture_binding *binding = capture->bindings; binding; binding = binding->hh.next)
		if (binding->actor->declared)
			buffer_printf(&lines, "map: %s=%s@%s,%s\n",
				      capture_address_format(&binding->address, address),
				      capture_role_name(binding->actor->role), binding->actor->network,
				      binding->actor->name);
	for (const struct capture_domain *domain = capture->domains; domain; domain = domain->next)
		buffer_printf(&lines, "domain: %s=%s\n", domain->network, domain->name);
	return lines.text ? lines.text : xstrdup("");
}

static struct capture_domain *domain_of(const struct capture *capture, const char *network)
{
	struct capture_domain *domain = capture->domains;

	while (domain && strcmp(domain->network, network))
		domain = domain->next;
	return domain;
}

void capture_declare_domain(struct capture *capture, const char *network, const char *name)
{
	struct capture_domain *domain = domain_of(capture, network);

	if (!domain) {
		domain = capture_keep(capture, sizeof *domain);
		span_printable(span_of(network), domain->network, sizeof domain->network);
		LL_APPEND(capture->domains, domain);
	}
	span_printable(span_of(name), domain->name, sizeof domain->name);
}

const char *capture_domain(const struct capture *capture, const char *network)
{
	const struct capture_domain *domain = domain_of(capture, network);

	return domain ? domain->name : NULL;
}

const char *capture_network_of(const struct capture *capture, struct span name)
{
	for (const struct capture_domain *domain = capture->domains; domain; domain = domain->next)
		if (span_is_nocase(name, domain->name))
			return domain->network;
	return NULL;
}

static bool involves(const struct capture_message *message, enum capture_role role)
{
	return message->from.actor->role == role || message->to.actor->role == role;
}

static enum capture_interface sip_interface(const struct capture_message *message)
{
	const char *from = message->from.actor->network, *to = message->to.actor->network;

	if (involves(message, CAPTURE_ROLE_UE))
		return CAPTURE_ON_GM;
	if (involves(message, CAPTURE_ROLE_AS))
		return CAPTURE_ON_ISC;
	if (involves(message, CAPTURE_ROLE_MGCF))
		return CAPTURE_ON_MG;
	if (involves(message, CAPTURE_ROLE_PEER) || (from[0] && to[0] && strcmp(from, to)))
		return CAPTURE_ON_NNI;
	if (involves(message, CAPTURE_ROLE_UNKNOWN))
		return CAPTURE_ON_OTHER;
	return involves(message, CAPTURE_ROLE_IBCF) ? CAPTURE_ON_MX : CAPTURE_ON_MW;
}

enum capture_interface capture_interface_of(const struct capture_message *message)
{
	switch (message->protocol) {
	case CAPTURE_DIAMETER:
		return message->application == CAPTURE_APPLICATION_CX ? CAPTURE_ON_CX : CAPTURE_ON_OTHER;
	case CAPTURE_DNS:
		return CAPTURE_ON_DNS;
	case CAPTURE_MSRP:
		return CAPTURE_ON_MEDIA;
	default:
		return sip_interface(message);
	}
}

size_t capture_actor_count(const struct capture *capture)
{
	return capture->actors.count;
}

const struct capture_actor *capture_actor_at(const struct capture *capture, size_t index)
{
	return index < capture->actors.count ? capture->actors.items[index] : NULL;
}

void capture_free_actors(struct capture *capture)
{
	HASH_CLEAR(hh, capture->bindings);
	free(capture->actors.items);
}
