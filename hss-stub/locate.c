/* The I-CSCF's two questions: UAR (TS 29.228 6.1.1) and LIR (6.1.4). */
#include "hss-stub/hss.h"

#include <string.h>

#include "hss-stub/rules.h"

struct query {
	struct request request;
	const struct cx_uar *uar; /* one or the other */
	const struct cx_lir *lir;
	const char *server_name; /* NULL: the I-CSCF chooses */
};

/* Visited-Network-Identifier is a token or a quoted string, as in P-Visited-Network-ID. */
static bool names_network(const char *visited, const char *network)
{
	size_t length = strlen(network);

	visited += *visited == '"';
	return strncasecmp(visited, network, length) == 0 && strchr("\";", visited[length]);
}

static bool may_register_from(const struct hss *hss, const struct user *user, const char *visited)
{
	const char *allowed = user->row.cells[COLUMN_ROAMING];

	if (!allowed || cell_is_yes(allowed) || names_network(visited, hss->node->network->domain))
		return true;
	for (size_t i = 0; i < doc_item_count(hss->settings.home_networks); i++)
		if (names_network(visited, doc_item(hss->settings.home_networks, i)->text))
			return true;
	if (cell_is_no(allowed))
		return false;
	for (struct word word; next_word(&allowed, &word);)
		if (names_network(visited, word.text))
			return true;
	return false;
}

/* Steps 3 and 4, which neither a de-registration nor an emergency is subject to. */
static bool may_register(struct request *request, const struct cx_uar *uar)
{
	const struct job *job = &request->job;

	if (job->user->is_service)
		return request_refuse(request, CX_AUTHORIZATION_REJECTED,
				      "a public service identity cannot register");
	if (uar->type == CX_AUTHORIZE_DEREGISTRATION || uar->emergency)
		return true;
	if (!user_default_identity(job->user, job->identity->set) && rule_ask(NULL, RULE_BARRED_SET))
		return request_refuse(request, CX_AUTHORIZATION_REJECTED,
				      "every identity of the implicit set is barred");
	if (!may_register_from(job->hss, job->user, uar->visited_network) && rule_ask(NULL, RULE_ROAMING))
		return request_refuse(request, CX_ROAMING_NOT_ALLOWED,
				      "the user's roaming column does not allow the visited network");
	return true;
}

static void decide_uar(struct job *job)
{
	struct query *query = (struct query *)job;
	struct request *request = &query->request;
	const struct server *server = job->state.server;

	query->server_name = NULL;
	if (!request_identify(request) || !may_register(request, query->uar))
		return;

	if (query->uar->type == CX_AUTHORIZE_CAPABILITIES) {
		job->state.reassigning = server != NULL;
	} else if (query->uar->type == CX_AUTHORIZE_DEREGISTRATION) {
		if (server)
			query->server_name = server->uri;
		else
			request_refuse(request, CX_IDENTITY_NOT_REGISTERED, "there is nothing to de-register");
	} else if (server && rule_ask(NULL, RULE_ASSIGNED_SERVER)) {
		query->server_name = server->uri;
		request->result = CX_SUBSEQUENT_REGISTRATION;
	} else {
		request->result = CX_FIRST_REGISTRATION;
	}
}

/* Shared sets are the S-CSCF's to know, so they may hold anything. */
static bool has_unregistered_services(const struct user *user)
{
	return (user->criteria && user->criteria->serve_unregistered) || user->row.cells[COLUMN_SHARED_SETS];
}

static void decide_lir(struct job *job)
{
	struct query *query = (struct query *)job;
	struct request *request = &query->request;

	query->server_name = NULL;
	if (!request_identify(request))
		return;

	const struct server *server = job->state.server;
	const char *host = job->user->row.cells[COLUMN_SERVER];
	bool served = (job->state.registered | job->state.unregistered) & 1U << job->identity->set;

	if (job->user->is_service && job->identity->barred)
		request_refuse(request, CX_USER_UNKNOWN, "the public service identity is barred");
	else if (host && !query->lir->originating && rule_ask(NULL, RULE_SERVICE_HOST))
		query->server_name = host;
	else if (!served && !query->lir->originating &&
		 !(has_unregistered_services(job->user) && rule_ask(NULL, RULE_UNREGISTERED_SERVICES)))
		request_refuse(request, CX_IDENTITY_NOT_REGISTERED,
			       "the user is not registered, and has no services for that state");
	else if (server && query->lir->type == CX_AUTHORIZE_CAPABILITIES)
		job->state.reassigning = true;
	else if (server)
		query->server_name = server->uri;
	else
		request->result = CX_UNREGISTERED_SERVICE;
}

static void report(struct job *job, bool stored)
{
	struct query *query = (struct query *)job;
	struct request *request = &query->request;

	(void)stored; /* only `reassigning` can have changed, and calls must go on without the store */
	if (request_failed(request, query->uar ? "UAR" : "LIR", true))
		return;

	struct cx_capabilities needed = user_capabilities(job->user);
	if (query->server_name ||
	    (needed.mandatory_count + needed.optional_count && !rule_ask(NULL, RULE_CAPABILITIES)))
		needed = (struct cx_capabilities){0};
	if (query->uar)
		cx_answer_uar(request->exchange, &(struct cx_uaa){request->result, query->server_name, needed});
	else
		cx_answer_lir(request->exchange, &(struct cx_lia){request->result, query->server_name, needed});
}

void hss_on_uar(void *hss, struct cx_exchange *exchange, const struct cx_uar *uar)
{
	static const struct job_steps steps = {decide_uar, report};
	struct query *query = xcalloc(1, sizeof(*query));

	*query = (struct query){.request.exchange = exchange, .uar = uar};
	job_run(hss, &query->request.job, &steps, uar->impi, uar->impu);
}

void hss_on_lir(void *hss, struct cx_exchange *exchange, const struct cx_lir *lir)
{
	static const struct job_steps steps = {decide_lir, report};
	struct query *query = xcalloc(1, sizeof(*query));

	*query = (struct query){.request.exchange = exchange, .lir = lir};
	job_run(hss, &query->request.job, &steps, NULL, lir->impu);
}
