#include "hss-stub/hss.h"

#include <stdlib.h>
#include <utlist.h>

#include "common/base/json.h"
#include "common/headers/uri.h"
#include "common/store/store.h"

enum {
	/* Each round has a winner, so only a crowd of requests for one user can use these up. */
	ATTEMPTS_MAX = 64,
};

static void fetch(struct job *job);

static void free_job(struct job *job)
{
	DL_DELETE(job->hss->jobs, job);
	user_release(job->user);
	user_release(job->replacement);
	free(job->fetching);
	free(job);
}

static void end(struct job *job, bool stored)
{
	job->steps->report(job, stored);
	free_job(job);
}

static void find_user(struct job *job)
{
	const struct table *table = &job->hss->table;

	user_release(job->user);
	job->identity = job->impu ? table_identity(table, job->impu) : NULL;
	job->user = user_hold(job->identity ? job->identity->user
			      : job->impu   ? NULL
					    : table_user(table, job->impi));
}

static void commit(struct job *job)
{
	struct table *table = &job->hss->table;
	struct user *user = table_user(table, user_impi(job->replacement ? job->replacement : job->user));

	if (job->replacement)
		table_put(table, user = job->replacement);
	if (user && job->remove) {
		table_remove(table, user);
	} else if (user) {
		user->state = job->state;
		user->revision = job->revision + 1;
	}
}

static void on_stored(void *arg, enum store_status status)
{
	struct job *job = arg;

	job->call = NULL;
	if (status == STORE_CONFLICT && ++job->attempts < ATTEMPTS_MAX) {
		fetch(job);
		return;
	}
	if (status == STORE_OK)
		commit(job);
	end(job, status == STORE_OK);
}

static void store_change(struct job *job)
{
	struct store *store = job->hss->node->store;
	const struct user *user = job->replacement ? job->replacement : job->user;

	for (size_t i = 0; job->replacement && i < user->identity_count; i++)
		store_put(store, record_index_kind, user->identities[i].key,
			  json_pack("{ss}", "impi", user_impi(user)), 0, NULL, NULL);
	job->call =
		store_swap(store, record_kind, user_impi(user),
			   record_of(job->remove ? NULL : user, &job->state), job->revision, on_stored, job);
}

static bool same_state(const struct state *a, const struct state *b)
{
	return a->sqn == b->sqn && a->server == b->server && a->registered == b->registered &&
	       a->unregistered == b->unregistered && a->reassigning == b->reassigning;
}

static void decide(struct job *job)
{
	user_release(job->replacement);
	job->replacement = NULL;
	job->remove = false;
	job->state = job->user ? job->user->state : (struct state){0};
	job->steps->decide(job);

	if (!job->replacement && (!job->user || (!job->remove && same_state(&job->state, &job->user->state))))
		end(job, true);
	else if (!job->hss->node->store)
		on_stored(job, STORE_OK);
	else if (job->store_failed)
		end(job, false);
	else
		store_change(job);
}

static void on_record(void *arg, enum store_status status, json_t *record)
{
	struct job *job = arg;

	job->call = NULL;
	job->store_failed = status == STORE_FAILED; /* what changes nothing is still served, from memory */
	job->revision = json_integer_value(json_object_get(record, "revision"));
	if (record)
		record_apply(job->hss, job->fetching, record);
	find_user(job);
	if (job->impu && !job->user && !job->asked_index && !job->store_failed)
		fetch(job); /* the identity has left that user */
	else
		decide(job);
}

static void fetch_user(struct job *job, const char *impi)
{
	xreplace(&job->fetching, impi);
	job->call = store_get(job->hss->node->store, record_kind, impi, on_record, job);
}

static void on_index(void *arg, enum store_status status, json_t *record)
{
	struct job *job = arg;
	const char *impi = json_member_text(record, "impi");

	(void)status;
	job->call = NULL;
	if (impi)
		fetch_user(job, impi);
	else
		decide(job);
}

static void fetch(struct job *job)
{
	struct store *store = job->hss->node->store;

	find_user(job);
	if (!store) {
		decide(job);
	} else if (job->user || !job->impu) {
		fetch_user(job, job->user ? user_impi(job->user) : job->impi);
	} else { /* another front end may have added it */
		job->asked_index = true;
		job->call = store_get(store, record_index_kind, identity_key(job->impu).text, on_index, job);
	}
}

void job_run(struct hss *hss, struct job *job, const struct job_steps *steps, const char *impi,
	     const char *impu)
{
	*job = (struct job){.hss = hss, .steps = steps, .impi = impi, .impu = impu};
	DL_APPEND(hss->jobs, job);
	fetch(job);
}

uint32_t job_named_sets(const struct job *job)
{
	return job->identity ? 1U << job->identity->set : UINT32_MAX;
}

void jobs_abandon(struct hss *hss)
{
	while (hss->jobs) {
		store_cancel(hss->jobs->call);
		free_job(hss->jobs);
	}
}
