/* SAR (TS 29.228 6.1.2): an S-CSCF takes a user on, or lets them go. */
#include "hss-stub/hss.h"

#include <stdlib.h>
#include <string.h>

#include "hss-stub/rules.h"

struct assignment {
	struct request request;
	const struct cx_sar *sar;
};

/* Another S-CSCF may step in only for one that has failed (TS 23.380 4.4 and 4.5). */
static bool sender_may_serve(struct request *request)
{
	const struct state *state = &request->job.state;

	if (!state->server || text_equal_nocase(state->server->host, cx_exchange_origin(request->exchange)) ||
	    state->reassigning || !cx_peer_is_open(request->job.hss->cx, state->server->host))
		return true;
	return request_refuse(request, CX_IDENTITY_ALREADY_REGISTERED, "another S-CSCF serves the user");
}

static void serve(struct assignment *assignment, uint32_t set)
{
	struct request *request = &assignment->request;
	struct state *state = &request->job.state;
	enum cx_assignment type = assignment->sar->type;

	if (!request->job.identity) {
		request_refuse(request, CX_MISSING_AVP, "it names no public identity");
		return;
	}
	if (!request_assign(request, assignment->sar->server_name) || type == CX_ASSIGN_NONE)
		return;
	state->registered =
		type == CX_ASSIGN_UNREGISTERED_USER ? state->registered & ~set : state->registered | set;
	state->unregistered =
		type == CX_ASSIGN_UNREGISTERED_USER ? state->unregistered | set : state->unregistered & ~set;
}

static void decide(struct job *job)
{
	struct assignment *assignment = (struct assignment *)job;
	struct state *state = &job->state;

	if (!request_identify(&assignment->request) || !sender_may_serve(&assignment->request))
		return;

	uint32_t sets = job_named_sets(job);
	switch (assignment->sar->type) {
	case CX_ASSIGN_NONE:
		if (state->server)
			serve(assignment, sets);
		else
			request_refuse(&assignment->request, CX_UNABLE_TO_COMPLY, "the user has no S-CSCF");
		break;
	case CX_ASSIGN_REGISTRATION:
	case CX_ASSIGN_RE_REGISTRATION:
	case CX_ASSIGN_UNREGISTERED_USER:
		serve(assignment, sets);
		break;
	case CX_ASSIGN_TIMEOUT_DEREGISTRATION_STORE_NAME:
	case CX_ASSIGN_USER_DEREGISTRATION_STORE_NAME:
		state->unregistered |= state->registered & sets;
		state->registered &= ~sets;
		break;
	case CX_ASSIGN_AUTHENTICATION_FAILURE:
	case CX_ASSIGN_AUTHENTICATION_TIMEOUT:
		state_deregister(state, 0); /* a registration that exists outlives a failed attempt */
		break;
	default:
		if (state->server && rule_ask(NULL, RULE_CLEAR_ASSIGNMENT))
			state_deregister(state, sets);
	}
}

static char *profile_for(const struct identity *identity)
{
	const struct user *user = identity->user;
	size_t size = 0;

	for (size_t i = 0; i < user->identity_count; i++)
		size += user->identities[i].set == identity->set;
	return user_profile(user, identity->set,
			    size > 1 && !rule_ask(NULL, RULE_IMPLICIT_SET) ? identity : NULL);
}

static void report(struct job *job, bool stored)
{
	struct assignment *assignment = (struct assignment *)job;

	if (request_failed(&assignment->request, "SAR", stored))
		return;

	struct cx_saa saa = {.result = CX_SUCCESS, .impi = user_impi(job->user)};
	/* Also to an S-CSCF that has the profile, as 6.6 allows: it may have missed a PPR. */
	char *profile =
		assignment->sar->type <= CX_ASSIGN_UNREGISTERED_USER ? profile_for(job->identity) : NULL;
	if (profile) {
		saa.user_data = (struct cx_bytes){(const uint8_t *)profile, strlen(profile)};
		saa.charging = hss_charging(job->hss);
	}
	cx_answer_sar(assignment->request.exchange, &saa);
	free(profile);
}

void hss_on_sar(void *hss, struct cx_exchange *exchange, const struct cx_sar *sar)
{
	static const struct job_steps steps = {decide, report};
	struct assignment *assignment = xcalloc(1, sizeof(*assignment));

	*assignment = (struct assignment){.request.exchange = exchange, .sar = sar};
	job_run(hss, &assignment->request.job, &steps, sar->impi, sar->impu);
}
