/* A search is a list of steps. The first is looked up, and replaced by those that its records name. */
#define SRES_CONTEXT_T struct location

#include "common/transport/locate.h"

#include <stdlib.h>
#include <string.h>

#include <sofia-sip/sresolv.h>
#include <utlist.h>

#include "common/base/text.h"
#include "common/base/timer.h"

#define AVOID_MS 10000
#define QUESTIONS_MAX 10000 /* open at once: a silent server leaves each open for three minutes */
#define RECORDS_MAX 16      /* that are followed, of one answer */

struct locator {
	sres_resolver_t *dns;
	uint16_t address_type;
	enum transport last_transport; /* TLS needs a certificate */
	struct {
		struct flow flow;
		uint64_t until_ms;
	} avoided[32];
	size_t avoided_count, question_count;
	struct location nobody; /* gets the answers that come too late */
};

struct location_step {
	struct location_step *next;
	uint16_t type; /* of the record to ask for; 0 if the address is known */
	enum transport transport;
	uint16_t port;
	struct netaddr address;
	bool fallback; /* only if the steps before it find nothing */
	bool put_off;
	char name[];
};

static const struct service {
	const char *naptr, *srv_prefix;
	uint16_t port;
} services[] = {
	[TRANSPORT_UDP] = {"SIP+D2U", "_sip._udp.", 5060},
	[TRANSPORT_TCP] = {"SIP+D2T", "_sip._tcp.", 5060},
	[TRANSPORT_TLS] = {"SIPS+D2T", "_sips._tcp.", 5061},
};

struct locator *locator_create(const struct node *node)
{
	sres_resolver_t *dns = sres_resolver_create(node->root, node_resolver_file(node), TAG_END());

	if (!dns)
		return NULL;
	struct locator *locator = xcalloc(1, sizeof(*locator));
	locator->dns = dns;
	locator->nobody.locator = locator;
	locator->address_type = node->self->address.any.sa_family == AF_INET6 ? sres_type_aaaa : sres_type_a;
	locator->last_transport = node->self->tls_port ? TRANSPORT_TLS : TRANSPORT_TCP;
	return locator;
}

void locator_destroy(struct locator *locator)
{
	if (locator)
		sres_resolver_destroy(locator->dns);
	free(locator);
}

void locator_avoid(struct locator *locator, const struct flow *failed)
{
	size_t place = locator->avoided_count++ % ARRAY_SIZE(locator->avoided);

	locator->avoided[place].flow = *failed;
	locator->avoided[place].until_ms = clock_ms() + AVOID_MS;
}

static bool is_avoided(const struct locator *locator, const struct flow *flow)
{
	for (size_t i = 0; i < ARRAY_SIZE(locator->avoided); i++)
		if (netaddr_equal(&locator->avoided[i].flow.remote, &flow->remote) &&
		    locator->avoided[i].flow.transport == flow->transport &&
		    locator->avoided[i].until_ms > clock_ms())
			return true;
	return false;
}

static struct location_step *add_step(struct location_step **list, uint16_t type, enum transport transport,
				      const char *prefix, const char *name)
{
	struct location_step *step = xcalloc(1, sizeof(*step) + strlen(prefix) + strlen(name) + 1);

	step->type = type;
	step->transport = transport;
	step->port = services[transport].port;
	stpcpy(stpcpy(step->name, prefix), name);
	LL_APPEND(*list, step);
	return step;
}

static void drop_first_step(struct location *location)
{
	struct location_step *first = location->steps;

	location->steps = first->next;
	free(first);
}

/* RFC 3263 4.1: the best of the services that this node can use, and no other. */
static void follow_naptr(const struct locator *locator, const struct location_step *asked,
			 const sres_naptr_record_t *naptr, struct location_step **found)
{
	bool names_srv = text_equal_nocase(naptr->na_flags, "s");

	for (enum transport each = asked->transport; each <= locator->last_transport; each++)
		if (text_equal_nocase(naptr->na_services, services[each].naptr) &&
		    (!*found || (*found)->transport == each) &&
		    (names_srv || text_equal_nocase(naptr->na_flags, "a")))
			add_step(found, names_srv ? sres_type_srv : locator->address_type, each, "",
				 naptr->na_replace);
}

static void follow(const struct locator *locator, const struct location_step *asked,
		   const sres_record_t *record, struct location_step **found)
{
	struct netaddr address = {0};

	switch (asked->type) {
	case sres_type_naptr:
		follow_naptr(locator, asked, record->sr_naptr, found);
		return;
	case sres_type_srv:
		add_step(found, locator->address_type, asked->transport, "", record->sr_srv->srv_target)->port =
			record->sr_srv->srv_port;
		return;
	case sres_type_a:
		address.v4 = (struct sockaddr_in){.sin_family = AF_INET, .sin_addr = record->sr_a->a_addr};
		break;
	default:
		address.v6.sin6_family = AF_INET6;
		memcpy(&address.v6.sin6_addr, &record->sr_aaaa->aaaa_addr, sizeof(address.v6.sin6_addr));
	}
	add_step(found, 0, asked->transport, "", "")->address = netaddr_with_port(&address, asked->port);
}

/* RFC 2782: brings one of the first priority to the front, each with a chance by its weight. */
static void draw_by_weight(const sres_record_t **records, size_t count)
{
	uint32_t total = 0, lot;
	size_t drawn = 0;

	for (size_t i = 0; i < count && records[i]->sr_srv->srv_priority == records[0]->sr_srv->srv_priority;
	     i++) {
		total += records[i]->sr_srv->srv_weight;
		random_bytes(&lot, sizeof(lot));
		if (total && lot % total < records[i]->sr_srv->srv_weight)
			drawn = i;
	}
	const sres_record_t *first = records[0];
	records[0] = records[drawn];
	records[drawn] = first;
}

/* The first step has found something. RFC 3263 4.2: if that is a service which turns out to have no SRV
 * records, the host's own addresses are still tried, on the service's transport. */
static void drop_fallbacks(struct location *location, const struct location_step *found)
{
	for (struct location_step **link = &location->steps->next, *step; (step = *link);) {
		if (step->fallback && (found->type != sres_type_srv || step->type == sres_type_srv)) {
			*link = step->next;
			free(step);
			continue;
		}
		if (step->fallback) {
			step->transport = found->transport;
			step->port = found->port;
		}
		link = &step->next;
	}
}

/* Replaces the first step by what its answers name, and frees them. */
static void take_answers(struct location *location, sres_record_t **answers)
{
	const struct location_step *asked = location->steps;
	const sres_record_t *records[RECORDS_MAX];
	struct location_step *found = NULL;
	size_t count = 0;

	location->dns_failed |= !answers;
	sres_sort_answers(location->locator->dns, answers);
	for (sres_record_t **answer = answers; answer && *answer && count < RECORDS_MAX; answer++) {
		uint16_t status = (*answer)->sr_record->r_status;
		location->dns_failed |=
			status != SRES_OK && status != SRES_NAME_ERR && status != SRES_RECORD_ERR;
		if (status == SRES_OK && (*answer)->sr_record->r_type == asked->type)
			records[count++] = *answer;
	}
	for (size_t i = 0; i < count; i++) {
		if (asked->type == sres_type_srv && i + 1 < count)
			draw_by_weight(records + i, count - i);
		follow(location->locator, asked, records[i], &found);
	}
	sres_free_answers(location->locator->dns, answers);

	location->name_exists |= found != NULL;
	if (found)
		drop_fallbacks(location, found);
	drop_first_step(location);
	LL_CONCAT(found, location->steps);
	location->steps = found;
}

static void on_answers(struct location *location, sres_query_t *question, sres_record_t **answers)
{
	(void)question;
	location->locator->question_count--;
	if (location == &location->locator->nobody) {
		sres_free_answers(location->locator->dns, answers);
		return;
	}
	location->question = NULL;
	take_answers(location, answers);
	location->resume(location);
}

static bool ask(struct location *location, const struct location_step *step)
{
	struct locator *locator = location->locator;

	if (locator->question_count < QUESTIONS_MAX)
		location->question = sres_query(locator->dns, on_answers, location, step->type, step->name);
	locator->question_count += location->question != NULL;
	return location->question != NULL;
}

/* Returns whether it is an address to try now. */
static bool take_address(struct location *location, struct flow *found)
{
	struct location_step *step = location->steps;

	*found = (struct flow){.remote = step->address, .transport = step->transport};
	if (!step->next || step->put_off || !is_avoided(location->locator, found)) {
		drop_first_step(location);
		return true;
	}
	step->put_off = true;
	location->steps = step->next;
	LL_APPEND(location->steps, step);
	return false;
}

enum location_result location_next(struct location *location, struct flow *found)
{
	for (const struct location_step *step; (step = location->steps);) {
		if (!step->type) {
			if (take_address(location, found))
				return LOCATION_FOUND;
			continue;
		}
		sres_record_t **cached = sres_cached_answers(location->locator->dns, step->type, step->name);
		if (!cached && ask(location, step))
			return LOCATION_WAITING;
		take_answers(location, cached);
	}
	return location->name_exists || location->dns_failed ? LOCATION_FAILED : LOCATION_NO_SUCH_NAME;
}

/* RFC 3263 4.1 and 4.2 */
static void plan(struct location *location, const char *host, uint16_t port, enum transport transport,
		 bool any_transport)
{
	const struct locator *locator = location->locator;
	struct location_step **steps = &location->steps;
	struct netaddr address;

	if (netaddr_parse(&address, host, port ?: services[transport].port)) {
		add_step(steps, 0, transport, "", "")->address = address;
		return;
	}
	if (port) {
		add_step(steps, locator->address_type, transport, "", host)->port = port;
		return;
	}
	if (any_transport)
		add_step(steps, sres_type_naptr, transport, "", host);
	for (enum transport each = transport; each <= (any_transport ? locator->last_transport : transport);
	     each++)
		add_step(steps, sres_type_srv, each, services[each].srv_prefix, host)->fallback = true;
	add_step(steps, locator->address_type, transport, "", host)->fallback = true;
}

bool location_start(struct location *location, struct locator *locator, const url_t *url)
{
	enum transport transport = TRANSPORT_UDP;
	char asked[8] = "", maddr[256] = "";
	unsigned long port = 0;

	location_clear(location);
	*location = (struct location){.resume = location->resume, .locator = locator};
	if (url_param(url->url_params, "transport", asked, sizeof(asked)) &&
	    !transport_parse(&transport, asked))
		return false;
	if (url->url_type == url_sips)
		transport = TRANSPORT_TLS;
	if (transport > locator->last_transport ||
	    url_param(url->url_params, "maddr", maddr, sizeof(maddr)) > (isize_t)sizeof(maddr) ||
	    (url->url_port && *url->url_port && !text_to_unsigned(url->url_port, UINT16_MAX, &port)))
		return false;
	plan(location, *maddr ? maddr : url->url_host, port, transport, !*asked);
	return true;
}

bool location_has_more(const struct location *location)
{
	return location->steps != NULL;
}

void location_clear(struct location *location)
{
	if (location->question)
		sres_query_bind(location->question, on_answers, &location->locator->nobody);
	location->question = NULL;
	while (location->steps)
		drop_first_step(location);
}
