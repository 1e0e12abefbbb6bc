/* The kinds of step. A new kind is a file that defines a `struct step_kind`, and a row in steps.c. */
#pragma once

#include "lab/agent/agent.h"

/* The row of a field table for a key that is not named like its member. */
#define STEP_FIELD(name, owner, member, doc_type)                                                              \
	.key = (name), .type = (doc_type), .offset = offsetof(owner, member)

struct step_kind {
	const char *name;               /* the step's first key */
	const struct doc_field *fields; /* its keys, decoded into a zeroed struct of `size` bytes */
	size_t size;
	const struct doc_field *more_fields; /* NULL, or keys that it shares with another kind */
	const char *party_key;               /* the key that names a party, or a list of them; or NULL */
	/* NULL, or what else can be checked before the case runs. Variables are not yet replaced. */
	bool (*validate)(const struct test_case *test, const struct doc *step, struct error *error);
	/* `options` is that struct, and `agent` the first party named. */
	bool (*run)(struct troupe *troupe, struct agent *agent, void *options, struct error *error);
};

extern const struct step_kind step_send, step_register;
extern const struct step_kind step_expect, step_never;
extern const struct step_kind step_voice, step_no_voice, step_chat, step_transfer;
extern const struct step_kind step_deregister, step_reauthenticate, step_bearer_loss, step_http, step_wait;

/* A whole registration, as the `register` step does it. */
bool step_register_agent(struct agent *agent, const struct send_options *options, struct error *error);
/* The lab's description of that node. If the lab does not run one, NULL, and the case is inconclusive. */
const json_t *step_find_node(struct troupe *troupe, unsigned network, enum role role, struct error *error);
/* Puts the case's users into the HSS. */
bool step_provision_users(struct troupe *troupe, struct error *error);

bool steps_run(struct troupe *troupe, const struct doc *steps, struct error *error);
/* Whether any step of the case expects that status at that party. */
bool steps_expect_status(const struct doc *steps, const char *party, int status);
/* Whether the step's first key lists two or more parties. */
bool step_validate_parties(const struct test_case *test, const struct doc *step, struct error *error);
/* Reads seconds, such as "1.5". */
bool step_read_seconds(const char *text, unsigned *ms, struct error *error);
/* Whether it is absent, or a map from names to values, lists of values and ~. */
bool step_validate_headers(const struct doc *headers, struct error *error);
