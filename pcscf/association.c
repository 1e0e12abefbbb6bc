#include "pcscf/association.h"

#include <stdlib.h>
#include <string.h>

#include <utlist.h>

#include "pcscf/pcscf.h"

/* The associations of one address that give the same sent-by; nearly always one. */
struct sent_by_group {
	struct association *members;
	UT_hash_handle hh;
	char key[]; /* a `struct sent_by`, as far as it is filled */
};

struct sent_by {
	struct netaddr source; /* with no port */
	char text[320];
};

static void make_key(struct flow *key, const struct flow *source)
{
	memset(key, 0, sizeof *key);
	key->remote = source->remote;
	key->local_port = source->local_port;
	/* A security association covers UDP and TCP alike. */
	key->transport = source->local_port ? TRANSPORT_UDP : source->transport;
}

/* What does not fit is cut off. */
static void sent_by_append(struct sent_by *sent_by, const char *text)
{
	strncat(sent_by->text, text, sizeof sent_by->text - 1 - strlen(sent_by->text));
}

static struct sent_by sent_by_of(const struct netaddr *source, const sip_via_t *via)
{
	struct sent_by sent_by = {.source = netaddr_with_port(source, 0)};
	sent_by_append(&sent_by, via->v_host);
	sent_by_append(&sent_by, ":");
	sent_by_append(&sent_by, via->v_port
					 ?: text_equal_nocase(via->v_protocol, "SIP/2.0/TLS") ? "5061"
											      : "5060");
	return sent_by;
}

static size_t key_size(const struct sent_by *sent_by)
{
	return offsetof(struct sent_by, text) + strlen(sent_by->text) + 1;
}

static struct sent_by_group *group_of(const struct pcscf *pcscf, const struct sent_by *sent_by)
{
	struct sent_by_group *group;
	HASH_FIND(hh, pcscf->sent_by_groups, sent_by, key_size(sent_by), group);
	return group;
}

struct association *association_at(const struct pcscf *pcscf, const struct flow *source)
{
	struct flow key;
	make_key(&key, source);
	struct association *association;
	HASH_FIND(hh, pcscf->associations, &key, sizeof key, association);
	return association;
}

/* A phone may use UDP and TCP in turn. A connection has an arbitrary port, so its Via must tell whose it is;
 * a datagram must come from the very port that the Via names. */
static struct association *joined_by(const struct pcscf *pcscf, const struct flow *source, const sip_via_t *via)
{
	struct sent_by sent_by = sent_by_of(&source->remote, via);
	const struct sent_by_group *group = group_of(pcscf, &sent_by);
	if (!group || group->members->group_next)
		return NULL;
	struct netaddr named;
	if (source->transport == TRANSPORT_UDP &&
	    (!netaddr_parse(&named, sent_by.text, 0) || !netaddr_equal(&named, &source->remote)))
		return NULL;

	struct association *association = group->members;
	if (association->source.transport == TRANSPORT_TLS && source->transport != TRANSPORT_TLS)
		return NULL;
	if (association->source.transport == source->transport)
		association->flow = *source;
	return association;
}

struct association *association_of(const struct txn *txn)
{
	const struct pcscf *pcscf = pcscf_of(txn);
	struct association *association = association_at(pcscf, txn_source(txn));
	return association ? association : joined_by(pcscf, txn_source(txn), txn_sip(txn)->sip_via);
}

struct association *association_open(struct pcscf *pcscf, const struct flow *source)
{
	struct association *association = association_at(pcscf, source);
	if (association)
		return association;
	association = xcalloc(1, sizeof *association);
	association->pcscf = pcscf;
	association->flow = *source;
	make_key(&association->source, source);
	HASH_ADD(hh, pcscf->associations, source, sizeof association->source, association);
	return association;
}

static void leave_group(struct association *association)
{
	struct sent_by_group *group = association->group;
	if (!group)
		return;
	DL_DELETE2(group->members, association, group_prev, group_next);
	association->group = NULL;
	association->sent_by = NULL;
	if (group->members)
		return;
	HASH_DEL(association->pcscf->sent_by_groups, group);
	free(group);
}

void association_set_sent_by(struct association *association, const char *sent_by)
{
	if (text_equal(association->sent_by, sent_by))
		return;
	leave_group(association);
	if (!sent_by)
		return;

	struct sent_by key = {.source = netaddr_with_port(&association->source.remote, 0)};
	sent_by_append(&key, sent_by);
	struct sent_by_group *group = group_of(association->pcscf, &key);
	if (!group) {
		group = xcalloc(1, sizeof *group + key_size(&key));
		memcpy(group->key, &key, key_size(&key));
		HASH_ADD(hh, association->pcscf->sent_by_groups, key, key_size(&key), group);
	}
	DL_APPEND2(group->members, association, group_prev, group_next);
	association->group = group;
	association->sent_by = group->key + offsetof(struct sent_by, text);
}

bool via_is_translated(const sip_via_t *via, const struct netaddr *source)
{
	struct netaddr named;
	return netaddr_parse(&named, via->v_host, 0) && !netaddr_same_host(&named, source);
}

static bool listening_address(const struct association *association, struct netaddr *address)
{
	return association->sent_by && netaddr_parse(address, association->sent_by, 0) &&
	       netaddr_same_host(address, &association->source.remote);
}

void association_learn(struct association *association, const sip_via_t *via)
{
	association_set_sent_by(association, sent_by_of(&association->source.remote, via).text);
	association->behind_nat = via_is_translated(via, &association->source.remote);
	association->flow = association->source;

	/* Without rport a phone may send from one port and listen on another (RFC 3261 18.2.2). */
	struct netaddr listening;
	if (association->source.transport == TRANSPORT_UDP && !via->v_rport &&
	    listening_address(association, &listening))
		association->flow.remote = listening;
}

bool association_reach(struct association *association)
{
	if (association_is_protected(association) ||
	    proxy_flow_is_open(association->pcscf->proxy, &association->flow))
		return true;
	struct netaddr listening;
	if (association->flow.transport != TRANSPORT_TCP || !listening_address(association, &listening))
		return false;
	association->flow.remote = listening;
	return true;
}

void association_collect(struct association *association)
{
	if (association->ordinary || association->emergency)
		return;
	security_free(association->established);
	security_free(association->retiring);
	if (association->temporary)
		return;
	leave_group(association);
	HASH_DEL(association->pcscf->associations, association);
	free(association);
}

bool association_is_protected(const struct association *association)
{
	return association->source.local_port != 0;
}

struct hop association_hop(const struct association *association)
{
	/* A NAT lets no new connection in, and the attempt would only hang. */
	return (struct hop){.flow = association->flow, .never_tcp = association->behind_nat};
}
