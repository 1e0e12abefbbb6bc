#include "hss-stub/hss.h"

#include <stdio.h>

#include "common/base/log.h"
#include "common/headers/uri.h"
#include "hss-stub/rules.h"

const struct server *hss_server(struct hss *hss, const char *uri, const char *host)
{
	for (size_t i = 0; i < hss->server_count; i++)
		if (text_equal(hss->servers[i].uri, uri) && text_equal(hss->servers[i].host, host))
			return &hss->servers[i];
	if (hss->server_count == HSS_SERVERS_MAX)
		return NULL;
	hss->servers[hss->server_count] = (struct server){xstrdup(uri), xstrdup(host)};
	return &hss->servers[hss->server_count++];
}

struct cx_charging hss_charging(const struct hss *hss)
{
	const struct doc *ccf = hss->node->network->charging.ccf, *ecf = hss->node->network->charging.ecf;
	struct cx_charging charging = {0};

	for (size_t i = 0; i < ARRAY_SIZE(charging.ccf); i++) {
		charging.ccf[i] = i < doc_item_count(ccf) ? doc_item(ccf, i)->text : NULL;
		charging.ecf[i] = i < doc_item_count(ecf) ? doc_item(ecf, i)->text : NULL;
	}
	return charging;
}

bool request_refuse(struct request *request, enum cx_result result, const char *why)
{
	request->result = result;
	request->why = why;
	return false;
}

/* With no Authorization, a CSCF makes the private identity out of To (TS 24.229 5.3.1.2). */
static bool is_derived(const struct identity *identity, const char *impi)
{
	static const char *const forms[][2] = {
		{"sip:", ""}, {"sips:", ""}, {"sip:", ";user=phone"}, {"tel:", ""}};
	char uri[IDENTITY_KEY_MAX + 16];

	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		snprintf(uri, sizeof(uri), "%s%s%s", forms[i][0], impi, forms[i][1]);
		if (user_identity(identity->user, identity_key(uri).text))
			return true;
	}
	return false;
}

bool request_identify(struct request *request)
{
	const struct job *job = &request->job;

	request->result = CX_SUCCESS;
	if (!job->user)
		return request_refuse(request, CX_USER_UNKNOWN, "the user table has no such identity");
	if (!job->impi || text_equal(job->impi, user_impi(job->user)) || is_derived(job->identity, job->impi))
		return true;
	if (!table_user(&job->hss->table, job->impi))
		return request_refuse(
			request, CX_USER_UNKNOWN,
			"the user table has no such private identity; look at the phone's user name");
	return !rule_ask(NULL, RULE_IDENTITIES_MATCH) ||
	       request_refuse(request, CX_IDENTITIES_DONT_MATCH, "the public identity is another user's");
}

bool request_assign(struct request *request, const char *server_name)
{
	const struct server *server =
		hss_server(request->job.hss, server_name, cx_exchange_origin(request->exchange));

	if (!server)
		return request_refuse(request, CX_UNABLE_TO_COMPLY,
				      "too many different S-CSCF names are in use");
	request->job.state.server = server;
	request->job.state.reassigning = false;
	return true;
}

bool request_failed(struct request *request, const char *command, bool stored)
{
	const struct job *job = &request->job;

	if (!stored) /* TOO_BUSY sends the CSCF to another front end */
		request_refuse(request, CX_TOO_BUSY, "the change could not be stored; look at Redis");
	if (cx_succeeded(request->result))
		return false;
	log_info("refused the %s for %s%s%s with %s: %s", command, job->impu ? job->impu : "",
		 job->impu && job->impi ? " of " : "", job->impi ? job->impi : "",
		 cx_result_name(request->result), request->why);
	cx_answer(request->exchange, request->result);
	return true;
}
