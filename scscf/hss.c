#include "scscf/hss.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/log.h"
#include "scscf/deregister.h"
#include "scscf/persist.h"
#include "scscf/watcher.h"

void hss_tell(struct scscf *scscf, enum cx_assignment type, const char *impi, const char *impu)
{
	struct cx_sar sar = {
		.impi = impi, .impu = impu, .server_name = scscf->uri, .type = type, .has_user_data = true};
	cx_send_sar(scscf->cx, &sar, NULL, NULL);
}

void hss_refuse(struct txn *txn, const char *command, const enum cx_result *result, int status)
{
	if (!result)
		txn_reject(txn, 504,
			   "the HSS gave no usable answer to the %s; see `imslab status` for the Cx link",
			   command);
	else if (*result == CX_UNABLE_TO_DELIVER || *result == CX_TOO_BUSY)
		txn_reject(txn, 504, "the HSS cannot take the %s: %s", command, cx_result_name(*result));
	else
		txn_reject(txn, status, "the HSS refused the %s: %s; look at the user's row in its table",
			   command, cx_result_name(*result));
}

/* Profiles */

static void append_addresses(struct buffer *value, const char *name, const char *const uris[2])
{
	for (size_t i = 0; i < 2; i++) {
		if (uris[i] && !strpbrk(uris[i], "\"\\\r\n"))
			buffer_printf(value, "%s%s=\"%s\"", value->length ? ";" : "", name, uris[i]);
	}
}

static void take_charging(struct subscriber *subscriber, const struct cx_charging *charging)
{
	struct buffer value = {0};
	append_addresses(&value, "ccf", charging->ccf);
	append_addresses(&value, "ecf", charging->ecf);
	if (value.text)
		xreplace(&subscriber->charging_addresses, value.text);
	free(value.text);
}

static struct profile *read_profile(const struct scscf *scscf, struct cx_bytes xml, struct error *error)
{
	struct profile *profile = profile_parse(xml.data, xml.size, scscf->settings.shared_sets, error->text,
						sizeof(error->text));
	for (size_t i = 0; profile && i < profile->service_count; i++) {
		if (profile->services[i].missing_shared_set >= 0)
			log_warning(
				"the profile of %s names shared iFC set %d, which scscf.shared_ifc_sets lacks",
				profile->private_id, profile->services[i].missing_shared_set);
	}
	return profile;
}

static void keep_for_store(struct subscriber *subscriber, struct cx_bytes xml)
{
	if (!subscriber->scscf->store)
		return;
	free(subscriber->user_data);
	subscriber->user_data = xstrndup((const char *)xml.data, xml.size);
}

/* Takes `profile` over. */
static void set_profile(struct subscriber *subscriber, struct profile *profile, struct cx_bytes xml)
{
	profile_unref(subscriber->profile);
	subscriber->profile = profile;
	subscriber_index(subscriber);
	keep_for_store(subscriber, xml);
}

/* The profile of a user who is not registered is kept for a while; then the HSS may choose anew. */
static void on_idle(struct timer *timer)
{
	struct subscriber *subscriber = CONTAINER_OF(timer, struct subscriber, idle);
	hss_tell(subscriber->scscf, CX_ASSIGN_TIMEOUT_DEREGISTRATION, subscriber->profile->private_id,
		 subscriber->profile->identities[0].uri);
	subscriber_free(subscriber);
}

struct subscriber *hss_take_profile(struct txn *txn, const struct cx_saa *saa, const char *impu)
{
	struct scscf *scscf = scscf_of(txn);
	const url_t *url = uri_parse(txn_request(txn), impu);
	struct subscriber *subscriber = subscriber_find(scscf, url);

	if (saa->user_data.size || !subscriber) {
		struct error error = {"there is none"};
		struct profile *profile =
			saa->user_data.size ? read_profile(scscf, saa->user_data, &error) : NULL;
		if (!profile || !url || !profile_find_identity(profile, url)) {
			txn_reject(txn, 500, "the HSS's user data for %s is unusable: %s", impu,
				   profile ? "it does not list that identity" : error.text);
			profile_unref(profile);
			return NULL;
		}
		if (subscriber) {
			set_profile(subscriber, profile, saa->user_data);
		} else {
			subscriber = subscriber_create(scscf, label_random(), profile);
			keep_for_store(subscriber, saa->user_data);
			timer_start(&subscriber->idle, scscf->settings.unregistered_s * 1000ULL, on_idle);
		}
	}
	take_charging(subscriber, &saa->charging);
	return subscriber;
}

/* Users who are not registered (TS 24.229 5.4.3.3) */

static void on_unregistered_saa(void *arg, const struct cx_saa *saa)
{
	struct txn *txn = arg;
	struct txn_data *data = txn_data(txn);
	data->cx_call = NULL;
	if (saa && cx_succeeded(saa->result)) {
		struct subscriber *subscriber = hss_take_profile(txn, saa, data->wanted);
		if (subscriber && !txn_answered(txn))
			data->served(txn, subscriber);
	} else {
		hss_refuse(txn, "SAR", saa ? &saa->result : NULL,
			   saa && saa->result == CX_USER_UNKNOWN ? 404 : 480);
	}
	txn_release(txn);
}

static void serve_restored(struct txn *txn, struct subscriber *subscriber)
{
	struct txn_data *data = txn_data(txn);
	if (subscriber) {
		data->served(txn, subscriber);
		return;
	}
	struct cx_sar sar = {
		.impu = data->wanted, .server_name = scscf_of(txn)->uri, .type = CX_ASSIGN_UNREGISTERED_USER};
	txn_hold(txn);
	data->cx_call = cx_send_sar(scscf_of(txn)->cx, &sar, on_unregistered_saa, txn);
}

void hss_serve(struct txn *txn, const char *uri, subscriber_fn *found)
{
	txn_data(txn)->served = found;
	persist_find(txn, uri, serve_restored);
}

/* Registration-Termination (TS 24.229 5.4.1.5) */

static void terminate(struct subscriber *subscriber, const struct cx_rtr *rtr)
{
	/* Another S-CSCF has taken the user over, with the stored record: the registration goes on there. */
	if (rtr->reason == CX_REASON_NEW_SERVER_ASSIGNED || !subscriber->bindings) {
		subscriber_free(subscriber);
		return;
	}
	if (rtr->reason == CX_REASON_REMOVE_SCSCF)
		return;
	log_info("%s is de-registered by the HSS%s%s", subscriber_name(subscriber),
		 rtr->reason_info ? ": " : "", rtr->reason_info ? rtr->reason_info : "");
	enum binding_event event =
		rtr->reason == CX_REASON_SERVER_CHANGE ? BINDING_DEACTIVATED : BINDING_REJECTED;
	deregister_user(subscriber, rtr->impi, event, CX_ASSIGN_NONE);
}

static bool is_named(const struct subscriber *subscriber, const struct cx_identities *impus)
{
	for (size_t i = 0; i < impus->count; i++) {
		for (size_t k = 0; k < subscriber->profile->identity_count; k++) {
			if (identity_equal(impus->items[i], subscriber->profile->identities[k].uri))
				return true;
		}
	}
	return impus->count == 0;
}

static void on_rtr(void *arg, struct cx_exchange *exchange, const struct cx_rtr *rtr)
{
	struct scscf *scscf = arg;
	struct subscriber *next = subscriber_owned(scscf, rtr->impi, NULL);
	while (next) {
		struct subscriber *subscriber = next;
		next = subscriber_owned(scscf, rtr->impi, subscriber);
		if (is_named(subscriber, &rtr->impus))
			terminate(subscriber, rtr);
	}
	cx_answer(exchange, CX_SUCCESS);
}

/* Push-Profile (TS 24.229 5.4.1.8) */

/* Of a private identity's sets, the one that shares an identity with the new profile, else its first. */
static struct subscriber *pushed_subscriber(const struct scscf *scscf, const char *impi,
					    const struct profile *profile)
{
	struct subscriber *first = subscriber_owned(scscf, impi, NULL);
	struct cx_identities impus = {0};
	for (; profile && impus.count < profile->identity_count && impus.count < CX_MAX_IDENTITIES;
	     impus.count++)
		impus.items[impus.count] = profile->identities[impus.count].uri;
	for (struct subscriber *set = first; set; set = subscriber_owned(scscf, impi, set)) {
		if (is_named(set, &impus))
			return set;
	}
	return first;
}

static void push_profile(struct subscriber *subscriber, struct profile *profile, struct cx_bytes xml)
{
	if (subscriber->bindings && !profile_default_identity(profile)) {
		log_info("%s is de-registered: all its identities are now barred", subscriber_name(subscriber));
		deregister_user(subscriber, NULL, BINDING_REJECTED, CX_ASSIGN_ADMINISTRATIVE_DEREGISTRATION);
		profile_unref(profile);
		return;
	}
	struct profile *former = profile_ref(subscriber->profile);
	set_profile(subscriber, profile, xml);
	regevent_notify(subscriber, former);
	profile_unref(former);
	persist_behind(subscriber);
}

static enum cx_result push(struct scscf *scscf, const struct cx_ppr *ppr)
{
	struct error error;
	struct profile *profile = ppr->user_data.size ? read_profile(scscf, ppr->user_data, &error) : NULL;
	if (ppr->user_data.size && !profile) {
		log_warning("refused the HSS's new profile for %s: %s", ppr->impi, error.text);
		return CX_NOT_SUPPORTED_USER_DATA;
	}
	struct subscriber *subscriber = pushed_subscriber(scscf, ppr->impi, profile);
	if (!subscriber) {
		profile_unref(profile);
		return CX_USER_UNKNOWN;
	}
	take_charging(subscriber, &ppr->charging);
	if (profile)
		push_profile(subscriber, profile, ppr->user_data);
	else
		persist_behind(subscriber);
	return CX_SUCCESS;
}

static void on_ppr(void *arg, struct cx_exchange *exchange, const struct cx_ppr *ppr)
{
	cx_answer(exchange, push(arg, ppr));
}

const struct cx_handlers hss_handlers = {.on_rtr = on_rtr, .on_ppr = on_ppr};
