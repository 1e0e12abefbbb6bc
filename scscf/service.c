/* What the served user may use: communication services (RFC 6050; TS 24.229 5.4.3.2 step 4C, 5.4.3.3 steps 3C
 * and 3D) and media (6.3). */
#include "common/media/sdptext.h"
#include "scscf/request.h"

#define PREFERRED_SERVICE "P-Preferred-Service"
#define MMTEL "urn:urn-7:3gpp-service.ims.icsi.mmtel"

static const char *service_of_key(const struct settings *settings, const char *key)
{
	if (settings->services)
		return doc_text(settings->services, key);
	return text_equal(key, "audio") || text_equal(key, "video") ? MMTEL : NULL;
}

/* The service that the request's media or method imply, one outside the subscription first; or NULL. */
static const char *implied_service(struct txn *txn, const struct profile_service *subscribed)
{
	const struct settings *settings = &scscf_of(txn)->settings;
	const sip_t *sip = txn_sip(txn);
	const struct sdptext *sdp = sdptext_from_sip(msg_home(txn_request(txn)), sip);
	const char *found = NULL;
	for (size_t i = 0; sdp && i < sdp->media_count; i++) {
		const char *service = sdp->media[i].port ? service_of_key(settings, sdp->media[i].type) : NULL;
		if (service && (!found || !profile_allows_service(subscribed, service)))
			found = service;
	}
	return found ? found : service_of_key(settings, sip->sip_request->rq_method_name);
}

bool service_admit_initial(struct txn *txn, const struct profile_identity *identity, bool originating)
{
	const struct settings *settings = &scscf_of(txn)->settings;
	msg_t *request = txn_request(txn);
	/* A phone may only prefer a service; a server or another network may have asserted one. */
	if (txn_data(txn)->upstream == PARTY_PHONE)
		header_remove(request, ASSERTED_SERVICE);
	const char *asserted = header_get(request, ASSERTED_SERVICE);
	const char *service = asserted;
	if (!service && originating)
		service = header_get(request, PREFERRED_SERVICE);
	if (!service && (identity->service->allowed_service_count || settings->services))
		service = implied_service(txn, identity->service);
	if (!service)
		return service_admit_offer(txn);

	bool subscribed = profile_allows_service(identity->service, service);
	if (!subscribed && settings->reject_unsubscribed_services && rule_on(txn, RULE_SERVICE_CHECK)) {
		txn_reject(txn, 403, "%s does not subscribe to the service %s", identity->uri, service);
		return false;
	}
	if (!subscribed)
		header_remove(request, ASSERTED_SERVICE);
	else if (!asserted && rule_on(txn, RULE_ASSERTED_SERVICE))
		header_set(request, ASSERTED_SERVICE, "%s", service);
	header_remove(request, PREFERRED_SERVICE);
	return service_admit_offer(txn);
}

bool service_admit_offer(struct txn *txn)
{
	return media_policy_admit(&scscf_of(txn)->settings.sdp, txn, RULE_MEDIA_POLICY);
}
