#include "hss-stub/edit.h"

#include <stdlib.h>
#include <string.h>
#include <utlist.h>

#include "common/base/log.h"
#include "hss-stub/rules.h"

enum {
	PENDING_MAX = 64, /* an import must not flood the store or an S-CSCF */
};

/* One request of the API. */
struct edit {
	struct hss *hss;
	struct admin_request *request;
	enum edit_kind kind;
	char *name;
	struct table imported;
	struct user *next_imported;
	unsigned pending; /* jobs, and requests to an S-CSCF */
	bool advancing;
	bool terminated; /* EDIT_DEREGISTER: the RTR has gone */
	size_t changed;
	int status; /* of the first failure */
	struct error error;
	json_t *reply;
	struct edit *prev, *next;
};

/* Its work on one user. */
struct change {
	struct job job;
	struct edit *edit;
	struct user *imported;
	int status;
	struct error error;
};

static void start_change(struct edit *edit, struct user *imported);

static void free_edit(struct edit *edit)
{
	DL_DELETE(edit->hss->edits, edit);
	table_clear(&edit->imported);
	json_decref(edit->reply);
	free(edit->name);
	free(edit);
}

static void conclude(struct edit *edit)
{
	if (edit->status && edit->kind == EDIT_IMPORT) {
		admin_fail(edit->request, edit->status, "%s; %zu users were imported", edit->error.text,
			   edit->changed);
	} else if (edit->status) {
		admin_fail(edit->request, edit->status, "%s", edit->error.text);
	} else {
		if (edit->kind == EDIT_IMPORT)
			json_object_set_new(edit->reply, "imported", json_integer((json_int_t)edit->changed));
		if (edit->kind != EDIT_SHOW)
			json_object_set_new(edit->reply, "stored", json_boolean(edit->hss->node->store));
		admin_reply(edit->request, 200, json_incref(edit->reply));
	}
	free_edit(edit);
}

/* One pending thing has ended. Without a store, jobs end within this loop and call it again. */
static void advance(struct edit *edit)
{
	edit->pending--;
	if (edit->advancing)
		return;
	edit->advancing = true;
	while (edit->next_imported && edit->pending < PENDING_MAX && !edit->status) {
		struct user *user = edit->next_imported;
		edit->next_imported = user->hh.next;
		start_change(edit, user);
	}
	edit->advancing = false;
	if (!edit->pending)
		conclude(edit);
}

static void on_confirmed(void *arg, const struct cx_outcome *outcome)
{
	struct edit *edit = arg;
	/* An S-CSCF that has lost the user has nothing to bring up to date. */
	bool confirmed = outcome && (cx_succeeded(outcome->result) || outcome->result == CX_USER_UNKNOWN);
	const char *answer = outcome ? cx_result_name(outcome->result) : "no answer";

	if (edit->kind == EDIT_DEREGISTER && confirmed) {
		start_change(edit, NULL);
	} else if (edit->kind == EDIT_DEREGISTER) {
		edit->status = 504;
		error_set(&edit->error, "%s is still registered: the S-CSCF gave %s to the RTR", edit->name,
			  answer);
	} else if (!confirmed) {
		json_object_set_new(
			edit->reply, "warning",
			json_sprintf("the S-CSCF gave %s, and learns of the change at the next registration",
				     answer));
	}
	advance(edit);
}

static void terminate(struct edit *edit, const struct user *user, const struct server *server, uint32_t sets,
		      const char *why)
{
	struct cx_rtr rtr = {
		.impi = user_impi(user), .reason = CX_REASON_PERMANENT_TERMINATION, .reason_info = why};

	for (size_t i = 0; i < user->identity_count; i++)
		if (sets & 1U << user->identities[i].set)
			rtr.impus.items[rtr.impus.count++] = user->identities[i].uri;
	edit->pending++;
	if (rule_ask(NULL, RULE_TERMINATE))
		cx_send_rtr(edit->hss->cx, server->host, &rtr, on_confirmed, edit);
	else
		on_confirmed(edit, &(struct cx_outcome){CX_SUCCESS});
}

/* The set of `after` that carries on a set of `before`: -1 if its identities are all gone or barred. */
static int successor(const struct user *before, unsigned set, const struct user *after)
{
	for (size_t i = 0; after && i < before->identity_count; i++) {
		const struct identity *kept = user_identity(after, before->identities[i].key);
		if (before->identities[i].set == set && kept && user_default_identity(after, kept->set))
			return kept->set;
	}
	return -1;
}

static uint32_t carry_sets(const struct user *before, uint32_t sets, const struct user *after)
{
	uint32_t carried = 0;

	for (unsigned set = 0; set < CX_MAX_IDENTITIES; set++) {
		int next = sets & 1U << set ? successor(before, set, after) : -1;
		carried |= next >= 0 ? 1U << next : 0;
	}
	return carried;
}

static void push_profile(struct edit *edit, const struct job *job, unsigned set, unsigned next)
{
	char *old = user_profile(job->user, set, NULL), *new = user_profile(job->replacement, next, NULL);
	const struct cx_ppr ppr = {
		user_impi(job->user), {(const uint8_t *)new, strlen(new)}, hss_charging(job->hss)};

	if (strcmp(old, new) != 0 && rule_ask(NULL, RULE_PUSH_PROFILE)) {
		edit->pending++;
		cx_send_ppr(job->hss->cx, job->user->state.server->host, &ppr, on_confirmed, edit);
	}
	free(old);
	free(new);
}

/* TS 29.228 6.1.3 and 6.2.2. `job->user` still has the row and the state from before the change. */
static void tell_server(struct edit *edit, const struct job *job)
{
	const struct state *before = &job->user->state;
	uint32_t ended = 0;

	for (unsigned set = 0; set < CX_MAX_IDENTITIES; set++) {
		if (!((before->registered | before->unregistered) & 1U << set))
			continue;
		int next = successor(job->user, set, job->replacement);
		if (next >= 0)
			push_profile(edit, job, set, next);
		else
			ended |= 1U << set;
	}
	if (ended)
		terminate(edit, job->user, before->server, ended,
			  job->remove ? "Subscription ended" : "Barred or withdrawn");
}

/* Bars or unbars the identity that the job is about, or all of them. */
static void set_barring(const struct job *job, struct row *row, bool barred)
{
	struct buffer cell = {0};
	size_t count = 0;

	for (size_t i = 0; i < job->user->identity_count; i++) {
		const struct identity *each = &job->user->identities[i];
		if (!job->identity || each == job->identity ? barred : each->barred)
			buffer_printf(&cell, "%s%s", count++ ? " " : "", each->uri);
	}
	row_set(row, COLUMN_BARRED, !job->identity && barred ? "yes" : cell.text);
	free(cell.text);
}

static bool edit_row(struct change *change, struct row *row)
{
	const struct job *job = &change->job;
	const struct user *base = change->imported ? change->imported : job->user;
	enum edit_kind kind = change->edit->kind;
	const char *impi = base ? user_impi(base) : job->impi;

	for (enum column column = 0; base && column < COLUMN_COUNT; column++)
		row_set(row, column, base->row.cells[column]);
	row_set(row, COLUMN_IMPI, impi);
	if (kind == EDIT_BAR || kind == EDIT_UNBAR)
		set_barring(job, row, kind == EDIT_BAR);
	else if (kind != EDIT_IMPORT && !row_patch(row, admin_body(change->edit->request), &change->error))
		return false;
	return text_equal(row->cells[COLUMN_IMPI], impi) ||
	       error_set(&change->error, "impi: it cannot be changed; remove the user and add another");
}

static int replace_user(struct change *change)
{
	struct job *job = &change->job;
	struct row row = {0};
	struct user *user =
		edit_row(change, &row) ? user_create(&row, &job->hss->library, &change->error) : NULL;

	row_clear(&row);
	if (!user)
		return 400;
	if (!table_has_room(&job->hss->table, user, &change->error)) {
		user_release(user);
		return 409;
	}
	user->edited = true;
	job->replacement = user;
	if (user->state.sqn > job->state.sqn)
		job->state.sqn = user->state.sqn;
	if (job->user) {
		job->state.registered = carry_sets(job->user, job->state.registered, user);
		job->state.unregistered =
			carry_sets(job->user, job->state.unregistered, user) & ~job->state.registered;
		state_deregister(&job->state, 0);
	}
	return 0;
}

static void decide(struct job *job)
{
	struct change *change = (struct change *)job;
	const struct edit *edit = change->edit;
	bool may_add = edit->kind == EDIT_ADD || edit->kind == EDIT_PATCH || edit->kind == EDIT_IMPORT;

	change->status = 0;
	if (!job->user && (!may_add || job->impu)) {
		change->status = 404;
		error_set(&change->error, "the HSS of %s has no user %s", job->hss->node->network->domain,
			  edit->name);
	} else if (job->user && edit->kind == EDIT_ADD) {
		change->status = 409;
		error_set(&change->error, "%s exists already", user_impi(job->user));
	} else if (edit->kind == EDIT_REMOVE) {
		job->remove = true;
		state_deregister(&job->state, UINT32_MAX);
	} else if (edit->kind == EDIT_DEREGISTER && edit->terminated) {
		state_deregister(&job->state, job_named_sets(job));
	} else if (edit->kind == EDIT_DEREGISTER && !(job->state.registered & job_named_sets(job))) {
		change->status = 409;
		error_set(&change->error, "%s is not registered", edit->name);
	} else if (edit->kind != EDIT_DEREGISTER && edit->kind != EDIT_SHOW) {
		change->status = replace_user(change);
	}
}

static void report(struct job *job, bool stored)
{
	struct change *change = (struct change *)job;
	struct edit *edit = change->edit;
	const struct user *user = job->replacement ? job->replacement : job->user;

	if (!stored) {
		change->status = 503;
		error_set(&change->error, "the change could not be stored; look at Redis");
	}
	if (change->status && !edit->status) {
		edit->status = change->status;
		edit->error = change->error;
	} else if (!change->status && edit->kind == EDIT_DEREGISTER && !edit->terminated) {
		/* The state changes only once the S-CSCF has confirmed, so that the operator can try again. */
		edit->terminated = true;
		terminate(edit, user, job->state.server, job->state.registered & job_named_sets(job),
			  "De-registered by the operator");
	} else if (!change->status) {
		edit->changed++;
		if (edit->kind != EDIT_IMPORT)
			json_object_set_new(edit->reply, "user", user_to_json(job->hss, user, &job->state));
		if (job->user && (job->replacement || job->remove))
			tell_server(edit, job);
		if (edit->kind != EDIT_IMPORT && edit->kind != EDIT_SHOW)
			log_info("the operator has %s %s",
				 job->remove        ? "removed"
				 : job->replacement ? "changed"
						    : "de-registered",
				 user_impi(user));
	}
	advance(edit);
}

static void start_change(struct edit *edit, struct user *imported)
{
	static const struct job_steps steps = {decide, report};
	struct change *change = xcalloc(1, sizeof(*change));
	const char *name = imported ? user_impi(imported) : edit->name;
	bool is_public = !imported && edit->kind != EDIT_ADD && strcspn(name, ":") < strcspn(name, "@");

	*change = (struct change){.edit = edit, .imported = imported};
	edit->pending++;
	job_run(edit->hss, &change->job, &steps, is_public ? NULL : name, is_public ? name : NULL);
}

static struct edit *new_edit(struct hss *hss, struct admin_request *request, enum edit_kind kind)
{
	struct edit *edit = xcalloc(1, sizeof(*edit));

	*edit = (struct edit){
		.hss = hss, .request = request, .kind = kind, .pending = 1, .reply = json_object()};
	DL_APPEND(hss->edits, edit);
	return edit;
}

void edit_user(struct hss *hss, struct admin_request *request, enum edit_kind kind, const char *name)
{
	struct edit *edit = new_edit(hss, request, kind);

	edit->name = xstrdup(name);
	start_change(edit, NULL);
	advance(edit);
}

void edit_import(struct hss *hss, struct admin_request *request, struct table *users)
{
	struct edit *edit = new_edit(hss, request, EDIT_IMPORT);

	edit->imported = *users;
	edit->next_imported = users->users;
	*users = (struct table){0};
	advance(edit);
}

void edits_abandon(struct hss *hss)
{
	while (hss->edits)
		free_edit(hss->edits);
}
