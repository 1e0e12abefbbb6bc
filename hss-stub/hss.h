/* The stub HSS: the Cx procedures of TS 29.228 on a table of users. */
#pragma once

#include "common/node/node.h"
#include "hss-stub/table.h"

enum {
	HSS_SERVERS_MAX = 256,
};

/* SIPp before 3.7 cuts RES at its first zero byte, which about 3 vectors in 100 have. */
enum zero_in_res {
	ZERO_IN_RES_AVOID,
	ZERO_IN_RES_ALLOW,
	ZERO_IN_RES_ALWAYS,
};

struct hss_settings {
	const char *users, *criteria;
	const struct doc *peers, *home_networks;
	enum zero_in_res zero_in_res;
};

struct hss {
	struct node *node;
	struct hss_settings settings;
	struct cx_peer peers[CX_MAX_PEERS];
	size_t peer_count;
	struct criteria_library library;
	struct table table;
	struct server servers[HSS_SERVERS_MAX];
	size_t server_count;
	struct cx *cx;
	struct job *jobs;
	struct edit *edits;
	struct survey *surveys;
};

/* The one copy of that pair of names. NULL once there are too many. */
const struct server *hss_server(struct hss *hss, const char *uri, const char *host);
struct cx_charging hss_charging(const struct hss *hss);

/* A job reads one user, perhaps changes them, and reports. With a store it first fetches what other front
 * ends have written, reports only once its change is stored, and starts again if one of them was quicker. */
struct job;

struct job_steps {
	/* May run more than once. It changes nothing but the job. */
	void (*decide)(struct job *job);
	/* Runs once. With `stored` false the change has not been made. The job is freed afterwards. */
	void (*report)(struct job *job, bool stored);
};

/* The first member of a procedure's own struct. */
struct job {
	struct hss *hss;
	const struct job_steps *steps;
	const char *impi, *impu; /* whom it is about: the public identity counts, if there is one */

	/* For `decide` to read. NULL if there is no such user. */
	struct user *user;
	const struct identity *identity;
	/* For `decide` to change. */
	struct state state;
	struct user *replacement;
	bool remove;

	uint64_t revision;
	unsigned attempts;
	char *fetching;
	bool asked_index, store_failed;
	struct store_call *call;
	struct job *prev, *next;
};

/* Takes over `job`, which is from xcalloc(). Without a store it has ended when this returns. */
void job_run(struct hss *hss, struct job *job, const struct job_steps *steps, const char *impi,
	     const char *impu);
/* A bit for the implicit set of the public identity, or for every set if the job names none. */
uint32_t job_named_sets(const struct job *job);
void jobs_abandon(struct hss *hss);

/* record.c: the store holds each user's state, and the rows that were edited or removed. */
extern const char record_kind[], record_index_kind[];
json_t *record_of(const struct user *user, const struct state *state); /* `user` NULL: removed */
void record_apply(void *hss, const char *impi, json_t *record);

/* request.c: what the four Cx requests have in common. */
struct request {
	struct job job;
	struct cx_exchange *exchange;
	enum cx_result result;
	const char *why; /* of a refusal */
};

bool request_refuse(struct request *request, enum cx_result result, const char *why); /* returns false */
/* Checks that the user exists, and that the private and the public identity belong together. */
bool request_identify(struct request *request);
/* Makes the sender of the request the user's S-CSCF. */
bool request_assign(struct request *request, const char *server_name);
/* Logs and answers the request, unless it has succeeded and been stored. */
bool request_failed(struct request *request, const char *command, bool stored);

void hss_on_uar(void *hss, struct cx_exchange *exchange, const struct cx_uar *uar);
void hss_on_lir(void *hss, struct cx_exchange *exchange, const struct cx_lir *lir);
void hss_on_mar(void *hss, struct cx_exchange *exchange, const struct cx_mar *mar);
void hss_on_sar(void *hss, struct cx_exchange *exchange, const struct cx_sar *sar);

/* api.c */
void hss_add_routes(struct hss *hss);
void surveys_abandon(struct hss *hss);
