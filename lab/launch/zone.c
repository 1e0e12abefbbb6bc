#include "lab/launch/zone.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/base/text.h"

/* --no-daemon also keeps it from changing its user, after which it would no longer die with us. */
static const char *const fixed_options[] = {
	"--no-daemon",       "--conf-file=/dev/null", "--no-resolv",    "--no-hosts",
	"--bind-interfaces", "--address=/#/",         "--local-ttl=60", "--log-facility=-",
};

static void add_address(struct words *command, const char *name, const struct netaddr *address)
{
	words_add(command, "--host-record=%s,%s", name, netaddr_host(address).text);
}

/* RFC 3263 4.2 */
static void add_services(struct words *command, const char *name, const struct member *server,
			 unsigned priority)
{
	unsigned port = netaddr_port(&server->advertised);
	words_add(command, "--srv-host=_sip._udp.%s,%s,%u,%u", name, server->name, port, priority);
	words_add(command, "--srv-host=_sip._tcp.%s,%s,%u,%u", name, server->name, port, priority);
	if (server->tls_port)
		words_add(command, "--srv-host=_sips._tcp.%s,%s,%u,%u", name, server->name, server->tls_port,
			  priority);
}

/* The domain itself leads to the network's entry points, in the order of the file (RFC 3263 4.1). */
static void add_entry_points(struct words *command, const struct network *network)
{
	const char *domain = network->domain;
	enum role role = network->border == BORDER_NONE ? ROLE_ICSCF : ROLE_IBCF;
	const struct member *entry = network_member(network, role, NULL);
	if (!entry)
		return;
	add_address(command, domain, &entry->advertised);
	words_add(command, "--naptr-record=%s,10,10,s,SIP+D2U,,_sip._udp.%s", domain, domain);
	words_add(command, "--naptr-record=%s,20,10,s,SIP+D2T,,_sip._tcp.%s", domain, domain);
	if (entry->tls_port)
		words_add(command, "--naptr-record=%s,30,10,s,SIPS+D2T,,_sips._tcp.%s", domain, domain);
	for (unsigned priority = 10; entry; entry = network_member(network, role, entry), priority += 10)
		add_services(command, domain, entry, priority);
}

/* RFC 6116 2.4: the digits in reverse. */
static void add_number(struct words *command, const char *number, const char *uri, const char *suffix)
{
	struct buffer name = {0};
	for (size_t i = strlen(number); i-- > 0;)
		if (isdigit((unsigned char)number[i]))
			buffer_printf(&name, "%c.", number[i]);
	buffer_printf(&name, "%s", suffix);
	words_add(command, "--naptr-record=%s,10,10,u,E2U+sip,!^.*$!%s!", name.text, uri);
	free(name.text);
}

static void add_names(struct words *command, const struct network *network)
{
	for (const struct member *member = network->members; member < network->members + network->member_count;
	     member++) {
		add_address(command, member->name, &member->advertised);
		if (member->role != ROLE_HSS)
			add_services(command, member->name, member, 10);
	}
	add_entry_points(command, network);
}

static void add_network(struct words *command, const struct layout_side *side)
{
	const struct network *network = side->network;
	if (netaddr_is_set(&side->dns))
		words_add(command, "--server=/%s/%s#%u", network->domain, netaddr_host(&side->dns).text,
			  netaddr_port(&side->dns));
	else
		add_names(command, network);
	DOC_FOREACH(number, network->dns.numbers)
		if (number->key && number->text)
			add_number(command, number->key, number->text, network->dns.enum_suffix);
	DOC_FOREACH(record, network->dns.records)
		for (size_t i = 0; record->key && i < doc_item_count(record); i++)
			if (doc_item(record, i)->text)
				words_add(command, "--host-record=%s,%s", record->key,
					  doc_item(record, i)->text);
}

static const struct netaddr *served_address(const struct layout_side *side)
{
	bool served = side->ours && !side->network->dns.external && netaddr_is_set(&side->network->dns.address);
	return served ? &side->network->dns.address : NULL;
}

/* One dnsmasq has one port. */
static bool share_server(const struct layout *layout)
{
	const struct layout_side *a = &layout->sides[SIDE_A], *b = &layout->sides[SIDE_B];
	return served_address(a) && served_address(b) && text_equal(a->namespace, b->namespace) &&
	       netaddr_port(served_address(a)) == netaddr_port(served_address(b));
}

static void add_listeners(struct words *command, const struct layout *layout, enum side side)
{
	const struct netaddr *address = served_address(&layout->sides[side]);
	const struct netaddr *other = served_address(&layout->sides[SIDE_B]);
	words_add(command, "--port=%u", netaddr_port(address));
	words_add(command, "--listen-address=%s", netaddr_host(address).text);
	if (share_server(layout) && !netaddr_same_host(address, other))
		words_add(command, "--listen-address=%s", netaddr_host(other).text);
	bool first = side == SIDE_A || !served_address(&layout->sides[SIDE_A]);
	if (first && address->any.sa_family == AF_INET &&
	    ntohl(address->v4.sin_addr.s_addr) >> 16 == (127 << 8 | layout->net))
		words_add(command, "--listen-address=127.%u.0.53", layout->net); /* the interconnect's */
}

struct words zone_command(const struct layout *layout, enum side side)
{
	struct words command = {0};
	if (!layout_selects(layout, "dns", NULL) || !served_address(&layout->sides[side]) ||
	    (side == SIDE_B && share_server(layout)))
		return command;
	/* An ordinary user's PATH lacks /usr/sbin. */
	words_add(&command, "%s", access("/usr/sbin/dnsmasq", X_OK) == 0 ? "/usr/sbin/dnsmasq" : "dnsmasq");
	for (size_t i = 0; i < ARRAY_SIZE(fixed_options); i++)
		words_add(&command, "%s", fixed_options[i]);
	add_listeners(&command, layout, side);
	for (enum side each = 0; each < SIDE_COUNT; each++)
		if (layout->sides[each].network)
			add_network(&command, &layout->sides[each]);
	return command;
}
