/* Registrations in the store, so that a restarted P-CSCF still knows its phones. Keys are never stored: the
 * kernel keeps the ESP associations of a process that was killed. */
#include <stdlib.h>
#include <time.h>

#include <utlist.h>

#include "common/base/log.h"
#include "common/store/store.h"
#include "pcscf/pcscf.h"

/* Restored phones are subscribed to again at this pace, to spare the S-CSCF. */
enum {
	RESUBSCRIBE_GAP_MS = 1
};

/* A 200 that waits for the store. */
struct pending_write {
	struct txn *txn;
	msg_t *response;
	struct store_call *call;
	struct pending_write *prev, *next;
};

static json_t *security_to_json(const struct security *security)
{
	if (!security)
		return NULL;
	return json_pack("{s:s, s:s, s:i}", "own", ipsec_mechanism_text(&security->set.own).text, "other",
			 ipsec_mechanism_text(&security->set.other).text, "installed", security->set.installed);
}

static json_t *to_json(const struct registration *registration, unsigned seconds)
{
	const struct association *association = registration->association;
	json_t *identities = json_array();
	for (const struct identity *identity = registration->identities; identity; identity = identity->next)
		json_array_append_new(identities, json_pack("{s:s, s:b}", "value", identity->value, "barred",
							    identity->barred));
	return json_pack("{s:s, s:s, s:s*, s:s*, s:s*, s:b, s:I, s:o, s:o, s:o, s:s*, s:b, s:o*}", "domain",
			 registration->domain,                           //
			 "contact", registration->contact,               //
			 "impi", registration->impi,                     //
			 "device", registration->device,                 //
			 "service_route", registration->service_route,   //
			 "emergency", registration->emergency,           //
			 "expires_at", (json_int_t)time(NULL) + seconds, //
			 "identities", identities,                       //
			 "source", flow_to_json(&association->source),   //
			 "flow", flow_to_json(&association->flow),       //
			 "sent_by", association->sent_by,                //
			 "behind_nat", association->behind_nat,          //
			 "security", security_to_json(association->established));
}

static struct store_call *write_record(const struct registration *registration, store_done_fn *done, void *arg)
{
	const struct pcscf *pcscf = registration->pcscf;
	unsigned seconds = timer_remaining_ms(&registration->expiry) / 1000 + 1;
	json_t *record = registration->active ? to_json(registration, seconds) : NULL;
	if (record)
		return store_put(pcscf->node->store, pcscf->store_kind, registration->token.text, record,
				 seconds, done, arg);
	if (registration->active)
		log_warning("the registration of %s is not valid UTF-8, and is not stored",
			    registration->contact);
	return store_delete(pcscf->node->store, pcscf->store_kind, registration->token.text, done, arg);
}

void persist_behind(const struct registration *registration)
{
	if (registration->pcscf->node->store)
		write_record(registration, NULL, NULL);
}

static void on_written(void *arg, enum store_status status)
{
	struct pending_write *pending = arg;
	struct txn *txn = pending->txn;
	struct pcscf *pcscf = pcscf_of(txn);
	if (status == STORE_FAILED) {
		/* The home network has accepted it, so memory keeps it, and the store is to catch up. */
		const struct registration *registration = registration_find(pcscf, txn_data(txn)->token.text);
		if (registration)
			persist_behind(registration);
		msg_destroy(pending->response);
		msg_t *refusal = txn_response(txn, 500);
		header_set(refusal, "Retry-After", "5");
		txn_reject_with(txn, refusal, "the store at %s is away", store_name(pcscf->node->store));
	} else {
		txn_respond(txn, pending->response);
	}
	DL_DELETE(pcscf->pending_writes, pending);
	free(pending);
	txn_release(txn);
}

enum response_action persist_then_relay(struct txn *txn, const struct registration *registration,
					msg_t *response)
{
	struct pcscf *pcscf = pcscf_of(txn);
	if (!pcscf->node->store)
		return RESPONSE_RELAY;
	struct pending_write *pending = xcalloc(1, sizeof *pending);
	*pending = (struct pending_write){.txn = txn, .response = msg_ref_create(response)};
	DL_APPEND(pcscf->pending_writes, pending);
	txn_hold(txn);
	pending->call = write_record(registration, on_written, pending);
	return RESPONSE_HANDLED;
}

/* Loading */

static void restore_security(struct association *association, json_t *json, const char *impi)
{
	const char *own, *other;
	int installed;
	struct ipsec_set set = {.own_host = association->pcscf->node->self->address,
				.other_host = association->source.remote};
	if (json_unpack(json, "{s:s, s:s, s:i}", "own", &own, "other", &other, "installed", &installed) != 0 ||
	    !ipsec_mechanism_parse(&set.own, own) || !ipsec_mechanism_parse(&set.other, other))
		return;
	set.installed = installed;
	/* What was agreed without ESP is no use to a P-CSCF that now demands it. */
	if (installed || association->pcscf->settings.security.protection != PROTECTION_ESP)
		security_restore(association, &set, impi);
}

static void restore_identities(struct registration *registration, const json_t *identities)
{
	for (size_t i = 0; i < json_array_size(identities); i++) {
		const char *value;
		int barred;
		if (json_unpack(json_array_get(identities, i), "{s:s, s:b}", "value", &value, "barred",
				&barred) == 0)
			registration_add_identity(registration, value, barred);
	}
}

static void restore(void *arg, const char *token, json_t *record)
{
	struct pcscf *pcscf = arg;
	struct binding binding = {0};
	json_t *identities, *source_json, *flow_json, *security = NULL;
	const char *sent_by = NULL;
	json_int_t expires_at;
	int emergency, behind_nat;
	struct flow source, flow;
	if (json_unpack(record, "{s:s, s:s, s?s, s?s, s?s, s:b, s:I, s:o, s:o, s:o, s?s, s:b, s?o}", "domain",
			&binding.domain, "contact", &binding.contact, "impi", &binding.impi, "device",
			&binding.device, "service_route", &binding.service_route, "emergency", &emergency,
			"expires_at", &expires_at, "identities", &identities, "source", &source_json, "flow",
			&flow_json, "sent_by", &sent_by, "behind_nat", &behind_nat, "security",
			&security) != 0 ||
	    !flow_from_json(&source, source_json) || !flow_from_json(&flow, flow_json)) {
		log_warning("the stored registration %s is unreadable, and is left out", token);
		return;
	}
	const struct security_settings *settings = &pcscf->settings.security;
	bool allowed = source.local_port ? settings->agreement != AGREEMENT_OFF &&
						   source.local_port == settings->server_port
					 : settings->agreement != AGREEMENT_REQUIRED;
	json_int_t seconds = expires_at - time(NULL);
	if (!allowed || seconds <= 0)
		return;

	struct association *association = association_open(pcscf, &source);
	association->flow = flow;
	association->behind_nat = behind_nat;
	association_set_sent_by(association, sent_by);
	if (security)
		restore_security(association, security, binding.impi);
	if (source.local_port && !association->established) {
		association_collect(association);
		return;
	}
	binding.emergency = emergency;
	struct registration *registration = registration_bind(association, token, &binding, seconds);
	restore_identities(registration, identities);
	subscription_ensure(registration,
			    pcscf->network->timers.t1_ms + pcscf->active_registrations * RESUBSCRIBE_GAP_MS);
}

bool persist_open(struct pcscf *pcscf, struct error *error)
{
	const struct node *node = pcscf->node;
	/* Each P-CSCF has its own phones. */
	pcscf->store_kind = xasprintf("pcscf.registration.%s", node->self->name);
	return store_load(pcscf->node->store, pcscf->store_kind, restore, pcscf, error);
}

void persist_close(struct pcscf *pcscf)
{
	struct pending_write *pending, *next;
	DL_FOREACH_SAFE(pcscf->pending_writes, pending, next) {
		store_cancel(pending->call);
		msg_destroy(pending->response);
		free(pending);
	}
	/* A stored registration needs its ESP associations after a restart. */
	for (struct security *each = pcscf->securities; pcscf->node->store && each; each = each->hh.next)
		if (each->association->established == each && registration_is_active_over(each->association))
			each->set.installed = 0;
	free(pcscf->store_kind);
}
