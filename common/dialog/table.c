/* The table of dialogs: finding, expiry, release. */
#include <stdlib.h>
#include <string.h>

#include <utlist.h>

#include "common/base/json.h"
#include "common/base/log.h"
#include "common/dialog/internal.h"

static struct dialog_group *group_find(struct dialog_group *groups, const char *key)
{
	struct dialog_group *group = NULL;

	if (key)
		HASH_FIND_STR(groups, key, group);
	return group;
}

static struct dialog_group *group_join(struct dialog_group **groups, const char *key)
{
	struct dialog_group *group = group_find(*groups, key);

	if (!group) {
		group = xcalloc(1, sizeof(*group) + strlen(key) + 1);
		memcpy(group->key, key, strlen(key));
		HASH_ADD_STR(*groups, key, group);
	}
	group->count++;
	return group;
}

static void group_leave(struct dialog_group **groups, struct dialog_group *group)
{
	if (--group->count)
		return;
	HASH_DEL(*groups, group);
	free(group);
}

struct dialog *dialog_create(struct dialogs *dialogs, const char *call_id, const struct dialog_info *info)
{
	struct dialog *dialog = xcalloc(1, sizeof(*dialog));

	dialog->table = dialogs;
	dialog->by_call_id = group_join(&dialogs->by_call_id, call_id);
	DL_APPEND2(dialog->by_call_id->first, dialog, call_prev, call_next);
	if (info->owner) {
		dialog->by_owner = group_join(&dialogs->by_owner, info->owner);
		DL_APPEND2(dialog->by_owner->first, dialog, owner_prev, owner_next);
	}
	dialog->info = (struct dialog_info){
		.owner = info->owner ? dialog->by_owner->key : NULL,
		.served = info->served,
		.identity = xstrdup(info->identity),
		.icid = xstrdup(info->icid),
		.token = xstrdup(info->token),
	};
	dialogs->count++;
	return dialog;
}

static void dialog_free(struct dialog *dialog)
{
	struct dialogs *dialogs = dialog->table;

	DL_DELETE2(dialog->by_call_id->first, dialog, call_prev, call_next);
	group_leave(&dialogs->by_call_id, dialog->by_call_id);
	if (dialog->by_owner) {
		DL_DELETE2(dialog->by_owner->first, dialog, owner_prev, owner_next);
		group_leave(&dialogs->by_owner, dialog->by_owner);
	}
	for (size_t side = 0; side < ARRAY_SIZE(dialog->ends); side++) {
		client_abandon(dialog->byes[side].client);
		free(dialog->ends[side].tag);
		leg_clear(&dialog->ends[side].leg);
	}
	timer_stop(&dialog->expiry);
	json_decref(dialog->notes);
	free((char *)dialog->info.identity);
	free((char *)dialog->info.icid);
	free((char *)dialog->info.token);
	free(dialog);
	dialogs->count--;
}

void dialog_forget(struct dialog *dialog)
{
	struct dialogs *dialogs = dialog->table;

	if (dialogs->ops.ended)
		dialogs->ops.ended(dialogs->owner, dialog);
	dialog_unsave(dialog);
	dialog_free(dialog);
}

static void on_expiry(struct timer *timer)
{
	struct dialog *dialog = CONTAINER_OF(timer, struct dialog, expiry);

	if (dialog->is_call && dialog->state == DIALOG_CONFIRMED)
		log_info("forgot the call %s of %s: it was not refreshed in time, and no BYE came",
			 dialog->by_call_id->key, dialog->info.identity ?: "a peer");
	dialog_forget(dialog);
}

void dialog_expire_in(struct dialog *dialog, uint64_t ms)
{
	timer_start(&dialog->expiry, ms, on_expiry);
}

void dialog_set_lifetime(struct dialog *dialog, unsigned seconds)
{
	dialog->lifetime_s = seconds;
	if (dialog->state != DIALOG_ENDING)
		dialog_expire_in(dialog, 1000ULL * (seconds ?: dialog->table->node->network->timers.dialog_s));
	dialog_save(dialog);
}

void dialog_set_note(struct dialog *dialog, const char *name, const char *value)
{
	if (!dialog || text_equal(dialog_note(dialog, name), value))
		return;
	if (!dialog->notes)
		dialog->notes = json_object();
	if (value)
		json_object_set_new(dialog->notes, name, json_text(value));
	else
		json_object_del(dialog->notes, name);
	dialog_save(dialog);
}

const char *dialog_note(const struct dialog *dialog, const char *name)
{
	return dialog ? json_member_text(dialog->notes, name) : NULL;
}

struct dialog *dialogs_with_call_id(const struct dialogs *dialogs, const char *call_id)
{
	const struct dialog_group *group = group_find(dialogs->by_call_id, call_id);

	return group ? group->first : NULL;
}

struct dialog *dialogs_owned(const struct dialogs *dialogs, const char *owner, const struct dialog *after)
{
	const struct dialog_group *group = after ? NULL : group_find(dialogs->by_owner, owner);

	return after ? after->owner_next : group ? group->first : NULL;
}

static bool sent_by(const struct dialog *dialog, const sip_t *sip, enum dialog_side side)
{
	/* RFC 6665 4.1.2.4: the first NOTIFY may outrun the 2xx. */
	bool early_notify = side == DIALOG_CALLEE && dialog->state == DIALOG_TRYING && !dialog->is_call &&
			    sip->sip_cseq->cs_method == sip_method_notify;

	return sip->sip_to->a_tag &&
	       text_equal_nocase(sip->sip_to->a_tag, dialog->ends[dialog_other(side)].tag) &&
	       (early_notify ||
		(sip->sip_from->a_tag && text_equal_nocase(sip->sip_from->a_tag, dialog->ends[side].tag)));
}

struct dialog *dialog_find(const struct dialogs *dialogs, const sip_t *sip, const struct dialog *after,
			   enum dialog_side *sender)
{
	struct dialog *dialog =
		after ? after->call_next : dialogs_with_call_id(dialogs, sip->sip_call_id->i_id);

	for (; dialog; dialog = dialog->call_next) {
		for (enum dialog_side side = DIALOG_CALLER; side <= DIALOG_CALLEE; side++) {
			if (!sent_by(dialog, sip, side))
				continue;
			if (sender)
				*sender = side;
			return dialog;
		}
	}
	return NULL;
}

void dialog_bye_answered(struct dialog *dialog)
{
	if (dialog->open_byes <= 1)
		dialog_forget(dialog);
	else
		dialog->open_byes--;
}

static void on_bye_response(void *context, msg_t *response)
{
	struct dialog_bye *bye = context;

	if (sip_object(response)->sip_status->st_status < 200)
		return;
	bye->client = NULL;
	dialog_bye_answered(bye->dialog);
}

void dialog_release(struct dialog *dialog, enum dialog_side to, const char *reason,
		    const struct rule_notes *notes)
{
	struct dialogs *dialogs = dialog->table;
	struct dialog_bye *sent = &dialog->byes[to];
	struct hop hop = {0};

	if (sent->dialog)
		return;
	msg_t *bye = leg_request(&dialog->ends[to].leg, "BYE");
	dialog->state = DIALOG_ENDING;
	sent->dialog = dialog;
	dialog_expire_in(dialog, 65ULL * dialogs->node->network->timers.t1_ms);
	if (!bye)
		return;
	if (reason)
		header_append(bye, "Reason", "%s", reason);
	if (dialogs->ops.releasing)
		dialogs->ops.releasing(dialogs->owner, dialog, to, bye, &hop);
	dialog->open_byes++;
	sent->client = client_send(dialogs->proxy, bye, &hop, notes, on_bye_response, sent);
}

struct dialogs *dialogs_create(struct proxy *proxy, const struct dialogs_ops *ops, void *owner)
{
	struct dialogs *dialogs = xcalloc(1, sizeof(*dialogs));

	dialogs->proxy = proxy;
	dialogs->node = proxy_node(proxy);
	dialogs->owner = owner;
	dialogs->store_kind = xasprintf("dialog.%s", dialogs->node->self->name);
	if (ops)
		dialogs->ops = *ops;
	dialogs_restore(dialogs);
	dialogs_serve(dialogs);
	return dialogs;
}

void dialogs_destroy(struct dialogs *dialogs)
{
	if (!dialogs)
		return;
	while (dialogs->by_call_id)
		dialog_free(dialogs->by_call_id->first);
	free(dialogs->store_kind);
	free(dialogs);
}

size_t dialogs_count(const struct dialogs *dialogs)
{
	return dialogs->count;
}
