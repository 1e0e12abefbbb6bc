/* What an operator does: the steps that act on a node's API, and waiting. */
#include "lab/agent/step.h"

#include "lab/launch/api.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct operator_step {
	const char *subject; /* the value of the first key */
	const char *node;
	const struct doc *json;
	unsigned status;
};

#define SUBJECT(name) STEP_FIELD(name, struct operator_step, subject, DOC_TEXT), .required = true

static const struct doc_field deregister_fields[] = {{SUBJECT("deregister")}, {0}};
static const struct doc_field reauthenticate_fields[] = {{SUBJECT("reauthenticate")}, {0}};
static const struct doc_field bearer_loss_fields[] = {{SUBJECT("bearer-loss")}, {0}};
static const struct doc_field wait_fields[] = {{SUBJECT("wait")}, {0}};
static const struct doc_field http_fields[] = {
	{SUBJECT("http")},
	{DOC_FIELD(struct operator_step, node, DOC_TEXT), .required = true},
	{DOC_FIELD(struct operator_step, json, DOC_TREE)},
	{DOC_FIELD(struct operator_step, status, DOC_UNSIGNED), .min = 100, .max = 599},
	{0},
};

/* The requests of earlier steps, such as an ACK, must have passed every node before the operator acts. */
static bool operate(struct agent *agent, unsigned network, enum launch_action action, struct error *error)
{
	struct troupe *troupe = agent->troupe;
	troupe_settle_briefly(troupe);
	agent->offline |= action == LAUNCH_BEARER_LOSS;
	enum launch_outcome outcome =
		launch_operate(troupe->lab, network, action, agent_var(agent, "public"), error);
	troupe->inconclusive = outcome == LAUNCH_UNAVAILABLE;
	return outcome == LAUNCH_DONE;
}

static bool run_deregister(struct troupe *troupe, struct agent *agent, void *options, struct error *error)
{
	(void)troupe, (void)options;
	return operate(agent, agent->party->home, LAUNCH_DEREGISTER, error);
}

static bool run_reauthenticate(struct troupe *troupe, struct agent *agent, void *options, struct error *error)
{
	(void)troupe, (void)options;
	return operate(agent, agent->party->home, LAUNCH_REAUTHENTICATE, error);
}

static bool run_bearer_loss(struct troupe *troupe, struct agent *agent, void *options, struct error *error)
{
	(void)troupe, (void)options;
	return operate(agent, agent->party->visited, LAUNCH_BEARER_LOSS, error);
}

const json_t *step_find_node(struct troupe *troupe, unsigned network, enum role role, struct error *error)
{
	const json_t *lab = launch_description(troupe->lab);
	for (const json_t *node = api_node(lab, role, NULL); node; node = api_node(lab, role, node))
		if (text_equal(api_text(node, "network"), case_network_name(network)))
			return node;
	troupe->inconclusive = true;
	error_set(error, "the case needs the API of the %s of network %s, which this lab does not run",
		  role_title(role), case_network_name(network));
	return NULL;
}

/* Reads "b.as". */
static bool parse_node(const char *text, unsigned *network, enum role *role)
{
	*network = text[0] == 'b';
	if (!text_starts(text, "a.") && !text_starts(text, "b."))
		return false;
	for (*role = 0; *role < ROLE_COUNT; (*role)++)
		if (text_equal(text + 2, role_key(*role)))
			return true;
	return false;
}

static bool validate_http(const struct test_case *test, const struct doc *step, struct error *error)
{
	(void)test;
	unsigned network;
	enum role role;
	if (!strstr(step->first->text, " /"))
		return doc_error(step, error, "'http' takes a method and a path, such as GET /api/status");
	return parse_node(doc_text(step, "node"), &network, &role) ||
	       doc_error(step, error, "'%s' is no node, such as a.hss or b.as", doc_text(step, "node"));
}

static bool run_http(struct troupe *troupe, struct agent *agent, void *options, struct error *error)
{
	(void)agent;
	const struct operator_step *step = options;
	unsigned network = 0;
	enum role role = ROLE_HSS;
	parse_node(step->node, &network, &role);
	const json_t *node = step_find_node(troupe, network, role, error);
	if (!node)
		return false;

	const char *path = strstr(step->subject, " /") + 1;
	char *method = xstrndup(step->subject, strcspn(step->subject, " "));
	json_t *body = step->json ? case_to_json(step->json) : NULL;
	troupe_settle_briefly(troupe);
	int status = api_call(node, method, path, body, NULL, error);
	json_decref(body);
	free(method);
	if (step->status ? status == (int)step->status : status / 100 == 2)
		return true;
	if (status / 100 == 2)
		return error_set(error, "%s got %d, not %u", step->subject, status, step->status);
	return error_prefix(error, "%s", step->subject);
}

static bool validate_wait(const struct test_case *test, const struct doc *step, struct error *error)
{
	(void)test;
	unsigned ms;
	struct error cause;
	return text_equal(step->first->text, "quiet") || step_read_seconds(step->first->text, &ms, &cause) ||
	       doc_error(step, error, "%s, nor 'quiet'", cause.text);
}

static bool run_wait(struct troupe *troupe, struct agent *agent, void *options, struct error *error)
{
	(void)agent, (void)error;
	unsigned ms;
	if (step_read_seconds(((const struct operator_step *)options)->subject, &ms, NULL))
		troupe_pause(troupe, ms);
	else
		troupe_settle(troupe);
	return true;
}

#define OPERATOR_KIND(key, table) .name = (key), .fields = (table), .size = sizeof(struct operator_step)

const struct step_kind step_deregister = {OPERATOR_KIND("deregister", deregister_fields),
					  .party_key = "deregister", .run = run_deregister};
const struct step_kind step_reauthenticate = {OPERATOR_KIND("reauthenticate", reauthenticate_fields),
					      .party_key = "reauthenticate", .run = run_reauthenticate};
const struct step_kind step_bearer_loss = {OPERATOR_KIND("bearer-loss", bearer_loss_fields),
					   .party_key = "bearer-loss", .run = run_bearer_loss};
const struct step_kind step_http = {OPERATOR_KIND("http", http_fields), .validate = validate_http,
				    .run = run_http};
const struct step_kind step_wait = {OPERATOR_KIND("wait", wait_fields), .validate = validate_wait,
				    .run = run_wait};
