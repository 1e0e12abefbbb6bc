/* TS 24.229 5.4.1.2.2 and 5.4.1.4: registration, once the user is authenticated. The HSS is asked, the bindings
 * change, the store is written, and only then does the 200 go out. */
#include "common/base/log.h"
#include "scscf/contacts.h"
#include "scscf/departure.h"
#include "scscf/deregister.h"
#include "scscf/hss.h"
#include "scscf/identity.h"
#include "scscf/persist.h"
#include "scscf/third_party.h"

static struct subscriber *subscriber_of(struct txn *txn)
{
	return subscriber_find(scscf_of(txn), txn_sip(txn)->sip_to->a_url);
}

static void list_identities(const struct profile *profile, msg_t *response)
{
	struct values identities = {message_alloc(response, profile->identity_count * sizeof(char *)), 0};
	for (size_t i = 0; i < profile->identity_count; i++) {
		if (identity_is_usable(&profile->identities[i]))
			identities.items[identities.count++] =
				identity_name_addr(response, &profile->identities[i]);
	}
	if (identities.count)
		header_set(response, "P-Associated-URI", "%s", values_join(response, identities));
}

/* RFC 5626 6: the first hop has promised to keep the flow. */
static bool uses_outbound(struct txn *txn, const struct binding *binding)
{
	const sip_path_t *first_hop = txn_sip(txn)->sip_path;
	while (first_hop && first_hop->r_next)
		first_hop = first_hop->r_next;
	return binding->reg_id && first_hop && uri_param(txn_request(txn), first_hop->r_url, "ob") &&
	       header_has_token(txn_request(txn), "Supported", "outbound");
}

static msg_t *build_200(struct txn *txn, const struct subscriber *subscriber)
{
	const struct txn_data *data = txn_data(txn);
	msg_t *response = txn_response(txn, 200);
	if (data->registrant.authentication_info)
		header_set(response, "Authentication-Info", "%s", data->registrant.authentication_info);
	if (txn_sip(txn)->sip_path && rule_on(txn, RULE_PATH))
		header_copy(response, txn_request(txn), "Path");
	if (txn_sip(txn)->sip_contact && !contacts_bind(txn))
		header_set(response, "Expires", "0");
	if (!subscriber)
		return response;

	const struct binding *binding = binding_find(subscriber, data->binding.text);
	if (binding && rule_on(txn, RULE_SERVICE_ROUTE))
		header_set(response, "Service-Route", "<sip:" SERVICE_ROUTE_PREFIX "%s@%s;lr>",
			   binding->id.text, proxy_host_port(txn_proxy(txn)));
	if (binding && uses_outbound(txn, binding))
		header_set(response, "Require", "outbound");
	if (subscriber_is_registered(subscriber, NULL) && rule_on(txn, RULE_ASSOCIATED_URIS))
		list_identities(subscriber->profile, response);
	contacts_list(txn, subscriber, response);
	departure_note_user(txn, subscriber);
	return response;
}

static void acknowledge(struct txn *txn, struct subscriber *subscriber)
{
	const struct registrant *registrant = &txn_data(txn)->registrant;
	msg_t *response = build_200(txn, subscriber);
	msg_ref_create(response);
	txn_respond(txn, response);
	log_debug("%s (%s) is %s", registrant->impu, registrant->impi,
		  contacts_bind(txn) ? "registered" : "de-registered");

	if (subscriber) {
		if (!registrant->emergency)
			third_party_register(subscriber, txn_request(txn), response, registrant->type);
		deregister_settle(subscriber);
	}
	msg_destroy(response);
}

/* Nothing is acknowledged that could not be stored, so a new binding is taken back. */
static void refuse_unstored(struct txn *txn, struct subscriber *subscriber)
{
	txn_reject(txn, 500, "the registration could not be written to %s", store_name(scscf_of(txn)->store));
	if (!subscriber)
		return;
	struct binding *binding = binding_find(subscriber, txn_data(txn)->binding.text);
	if (binding && binding->event == BINDING_REGISTERED)
		binding_end(binding, BINDING_DEACTIVATED);
	deregister_ended(subscriber, CX_ASSIGN_ADMINISTRATIVE_DEREGISTRATION);
}

static void on_stored(void *arg, enum store_status status)
{
	struct txn *txn = arg;
	txn_data(txn)->store_call = NULL;
	if (status == STORE_OK || status == STORE_MISSING)
		acknowledge(txn, subscriber_of(txn));
	else
		refuse_unstored(txn, subscriber_of(txn));
	txn_release(txn);
}

static void store_and_acknowledge(struct txn *txn, struct subscriber *subscriber)
{
	if (!subscriber || !scscf_of(txn)->store) {
		acknowledge(txn, subscriber);
		return;
	}
	txn_hold(txn);
	txn_data(txn)->store_call = persist_now(subscriber, on_stored, txn);
}

static void bind_with_profile(struct txn *txn, const struct cx_saa *saa)
{
	struct registrant *registrant = &txn_data(txn)->registrant;
	if (registrant->impi_derived && saa->impi)
		registrant->impi = message_printf(txn_request(txn), "%s", saa->impi);

	struct subscriber *subscriber = hss_take_profile(txn, saa, registrant->impu);
	if (subscriber && !profile_default_identity(subscriber->profile))
		txn_reject(txn, 403, "all public identities of %s are barred; see `imslab user unbar`",
			   registrant->impi);
	if (!subscriber || txn_answered(txn) || !contacts_are_admitted(txn, subscriber)) {
		if (!subscriber || !subscriber_is_registered(subscriber, registrant->impi))
			hss_tell(scscf_of(txn), CX_ASSIGN_ADMINISTRATIVE_DEREGISTRATION, registrant->impi,
				 registrant->impu);
		if (subscriber && !subscriber->bindings)
			subscriber_free(subscriber);
		return;
	}
	registrant->type = subscriber_remaining_s(subscriber) ? IFC_RE_REGISTRATION : IFC_INITIAL_REGISTRATION;
	contacts_apply(txn, subscriber);
	store_and_acknowledge(txn, subscriber);
}

static void on_registration_saa(void *arg, const struct cx_saa *saa)
{
	struct txn *txn = arg;
	txn_data(txn)->cx_call = NULL;
	if (saa && cx_succeeded(saa->result))
		bind_with_profile(txn, saa);
	else
		hss_refuse(txn, "SAR", saa ? &saa->result : NULL, 403);
	txn_release(txn);
}

/* The contacts are gone whatever the HSS says. */
static void on_deregistration_saa(void *arg, const struct cx_saa *saa)
{
	(void)saa;
	struct txn *txn = arg;
	txn_data(txn)->cx_call = NULL;
	store_and_acknowledge(txn, subscriber_of(txn));
	txn_release(txn);
}

static void assign(struct txn *txn, enum cx_assignment type, cx_saa_fn *done)
{
	struct txn_data *data = txn_data(txn);
	struct cx_sar sar = {
		.impi = data->registrant.impi,
		.impu = data->registrant.impu,
		.server_name = scscf_of(txn)->uri,
		.type = type,
		.has_user_data = type != CX_ASSIGN_REGISTRATION,
	};
	txn_hold(txn);
	data->cx_call = cx_send_sar(scscf_of(txn)->cx, &sar, done, txn);
}

static void unbind(struct txn *txn, struct subscriber *subscriber)
{
	struct registrant *registrant = &txn_data(txn)->registrant;
	if (!subscriber || !contacts_apply(txn, subscriber)) {
		if (!subscriber)
			hss_tell(scscf_of(txn), CX_ASSIGN_USER_DEREGISTRATION, registrant->impi,
				 registrant->impu);
		txn_respond(txn, build_200(txn, subscriber));
		return;
	}
	registrant->type = subscriber_remaining_s(subscriber) ? IFC_RE_REGISTRATION : IFC_DE_REGISTRATION;
	if (subscriber_is_registered(subscriber, registrant->impi))
		store_and_acknowledge(txn, subscriber);
	else
		assign(txn, CX_ASSIGN_USER_DEREGISTRATION, on_deregistration_saa);
}

void register_authenticated(struct txn *txn)
{
	const struct scscf *scscf = scscf_of(txn);
	struct registrant *registrant = &txn_data(txn)->registrant;
	struct subscriber *subscriber = subscriber_of(txn);
	if (scscf->settings.authentication == AUTHENTICATION_NONE && registrant->impi_derived && subscriber)
		registrant->impi = message_printf(txn_request(txn), "%s", subscriber->profile->private_id);

	/* A profile kept for the unregistered state must not be given up while the SAR is under way. */
	if (subscriber && timer_running(&subscriber->idle))
		timer_start(&subscriber->idle, scscf->settings.unregistered_s * 1000ULL,
			    subscriber->idle.expired);

	if (scscf->store && txn_sip(txn)->sip_contact && !store_is_up(scscf->store))
		txn_reject(txn, 500, "the store at %s is away, so no registration can change",
			   store_name(scscf->store));
	else if (!contacts_are_admitted(txn, subscriber))
		return;
	else if (!contacts_bind(txn))
		unbind(txn, subscriber);
	else if (subscriber && subscriber_is_registered(subscriber, registrant->impi))
		assign(txn, CX_ASSIGN_RE_REGISTRATION, on_registration_saa);
	else
		assign(txn, CX_ASSIGN_REGISTRATION, on_registration_saa);
}

/* RFC 3261 10.3 step 2. */
static bool supports_required(struct txn *txn)
{
	struct values required = header_values(txn_request(txn), "Require");
	for (size_t i = 0; i < required.count; i++) {
		const char *option = required.items[i];
		if (text_equal_nocase(option, "path") || text_equal_nocase(option, "gruu") ||
		    text_equal_nocase(option, "outbound") || text_equal_nocase(option, "sec-agree"))
			continue;
		msg_t *response = txn_response(txn, 420);
		header_set(response, "Unsupported", "%s", option);
		txn_reject_with(txn, response, "it requires the extension %s", option);
		return false;
	}
	return true;
}

void register_request(struct txn *txn)
{
	struct txn_data *data = txn_data(txn);
	const url_t *to = txn_sip(txn)->sip_to->a_url;
	data->upstream = PARTY_PHONE;
	data->registrant.impu = uri_text(txn_request(txn), to);
	if (!identity_key_of(to).text[0])
		txn_reject(txn, 400, "To is not a public identity");
	else if (supports_required(txn) && contacts_are_valid(txn))
		persist_find(txn, data->registrant.impu, authenticate_request);
}
