#include "pcscf/security.h"

#include <stdlib.h>

#include "common/base/log.h"
#include "pcscf/pcscf.h"

enum {
	SPI_FLOOR = 4096
};

static struct flow server_flow(const struct pcscf *pcscf, const struct netaddr *host, uint16_t port)
{
	return (struct flow){.remote = netaddr_with_port(host, port),
			     .local_port = pcscf->settings.security.server_port};
}

/* Until the phone has authenticated, the old set stays in use (TS 33.203 7.4.2a). */
static uint16_t client_port_for(void *context, const struct netaddr *destination)
{
	const struct pcscf *pcscf = context;
	struct flow flow = server_flow(pcscf, destination, netaddr_port(destination));
	const struct association *association = association_at(pcscf, &flow);
	if (!association)
		return 0;
	const struct security *security =
		association->established ? association->established : association->temporary;
	return security ? security->set.own.port_c : 0;
}

bool securities_open(struct pcscf *pcscf, struct error *error)
{
	const struct security_settings *settings = &pcscf->settings.security;
	const struct netaddr *host = &pcscf->node->self->address;
	if (settings->agreement == AGREEMENT_OFF)
		return true;
	if (settings->protection == PROTECTION_PORTS_ONLY)
		log_warning(
			"security.protection is ports-only: the protected ports carry clear text, with no ESP");
	else if (!ipsec_available(host, error))
		return error_prefix(error, "security.protection is esp");

	struct netaddr server = netaddr_with_port(host, settings->server_port);
	return proxy_listen(pcscf->proxy, settings->server_port, error) &&
	       client_ports_open(&server, settings->client_port, client_port_for, pcscf, error);
}

static void discard(struct security *security)
{
	struct association *association = security->association;
	security_free(security);
	association_collect(association);
}

void securities_close(struct pcscf *pcscf)
{
	while (pcscf->securities)
		discard(pcscf->securities);
	client_ports_close();
}

struct security *security_at(const struct pcscf *pcscf, const struct netaddr *client)
{
	struct security *security;
	HASH_FIND(hh, pcscf->securities, client, sizeof *client, security);
	return security;
}

bool security_is_temporary(const struct security *security)
{
	return security->association->temporary == security;
}

static void disconnect(const struct security *security)
{
	client_port_disconnect(security->set.own.port_c, &security->association->source.remote);
}

void security_free(struct security *security)
{
	if (!security)
		return;
	struct association *association = security->association;
	if (security_is_temporary(security)) {
		association->temporary = NULL;
		association->pcscf->temporary_securities--;
	} else if (association->established == security) {
		association->established = NULL;
	} else {
		association->retiring = NULL;
	}
	disconnect(security);
	ipsec_remove(&security->set);
	timer_stop(&security->expiry);
	HASH_DEL(association->pcscf->securities, security);
	free(security->impi);
	free(security->offered);
	free(security->nonce);
	free(security);
}

static void on_expiry(struct timer *timer)
{
	discard(CONTAINER_OF(timer, struct security, expiry));
}

static struct security *security_new(struct association *association, const struct ipsec_set *set,
				     const char *impi)
{
	struct security *security = xcalloc(1, sizeof *security);
	security->association = association;
	security->client = netaddr_with_port(&set->other_host, set->other.port_c);
	security->set = *set;
	security->impi = xstrdup(impi);
	HASH_ADD(hh, association->pcscf->securities, client, sizeof security->client, security);
	return security;
}

static bool is_in_use(const struct security *security)
{
	return security && security->association->established == security &&
	       registration_is_active_over(security->association);
}

/* TS 33.203 7.1: a port that a registered phone uses cannot be claimed, as no claim is authenticated. */
static bool make_room(struct pcscf *pcscf, const struct flow *server, uint16_t client_port, const char *impi,
		      struct error *error)
{
	struct netaddr client = netaddr_with_port(&server->remote, client_port);
	struct security *same_client = security_at(pcscf, &client);
	if (is_in_use(same_client))
		return error_set(error,
				 "port-c %u is in use by a security association; a new one needs another",
				 client_port);
	struct association *association = association_at(pcscf, server);
	if (association && is_in_use(association->established) &&
	    !text_equal(association->established->impi, impi))
		return error_set(error, "port-s %u is in use by another private identity",
				 netaddr_port(&server->remote));

	if (same_client)
		discard(same_client);
	association = association_at(pcscf, server);
	if (!association)
		return true;
	security_free(association->temporary);
	security_free(association->retiring);
	if (!is_in_use(association->established))
		security_free(association->established);
	association_collect(association);
	return true;
}

/* Unlike the phone's own, as TS 33.203 7.1 asks. A clash with another of ours is too rare to provide for. */
static void choose_spis(struct ipsec_set *set)
{
	uint32_t spi;
	do {
		random_bytes(&spi, sizeof spi);
		spi &= INT32_MAX - 1;
	} while (spi < SPI_FLOOR || spi / 2 == set->other.spi_c / 2 || spi / 2 == set->other.spi_s / 2);
	set->own.spi_c = spi;
	set->own.spi_s = spi + 1;
}

struct security *security_offer(struct pcscf *pcscf, const struct flow *source,
				const struct ipsec_mechanism *offer, const char *impi, struct error *error)
{
	const struct security_settings *settings = &pcscf->settings.security;
	struct flow server = server_flow(pcscf, &source->remote, offer->port_s);
	server.transport = source->transport == TRANSPORT_UDP ? TRANSPORT_UDP : TRANSPORT_TCP;
	if (!make_room(pcscf, &server, offer->port_c, impi, error))
		return NULL;
	if (pcscf->temporary_securities >= pcscf->network->limits.challenges) {
		error_set(error, "too many challenges are unanswered: see limits.challenges");
		return NULL;
	}

	/* Both sets reach the same server port of the phone, so our client port must tell them apart. */
	struct association *association = association_open(pcscf, &server);
	const struct security *current = association->established;
	struct ipsec_set set = {
		.own_host = pcscf->node->self->address,
		.other_host = source->remote,
		.own = *offer,
		.other = *offer,
	};
	set.own.port_s = settings->server_port;
	set.own.port_c = settings->client_port[current && current->set.own.port_c == settings->client_port[0]];
	choose_spis(&set);

	association->temporary = security_new(association, &set, impi);
	pcscf->temporary_securities++;
	timer_start(&association->temporary->expiry, pcscf->network->timers.challenge_s * 1000ULL, on_expiry);
	return association->temporary;
}

bool security_install(struct security *security, const uint8_t *ck, const uint8_t *ik, struct error *error)
{
	if (security->association->pcscf->settings.security.protection != PROTECTION_ESP ||
	    ipsec_install(&security->set, ck, ik, error))
		return true;
	discard(security);
	return false;
}

void security_establish(struct security *security)
{
	struct association *association = security->association;
	security_free(association->retiring);
	association->retiring = association->established;
	if (association->retiring) {
		disconnect(association->retiring);
		timer_start(&association->retiring->expiry, registration_grace_ms(association->pcscf),
			    on_expiry);
	}

	/* From now on it lives as long as a registration uses it. */
	association->established = security;
	association->temporary = NULL;
	association->pcscf->temporary_securities--;
	timer_stop(&security->expiry);
	xreplace(&security->offered, NULL);
	xreplace(&security->nonce, NULL);
}

void security_restore(struct association *association, const struct ipsec_set *set, const char *impi)
{
	struct netaddr client = netaddr_with_port(&set->other_host, set->other.port_c);
	if (!association->established && !security_at(association->pcscf, &client))
		association->established = security_new(association, set, impi);
}
