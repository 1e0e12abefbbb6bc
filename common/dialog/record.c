/* Dialogs as JSON: for the HTTP API, and as records in the store, which follow just behind the signalling. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "common/admin/admin.h"
#include "common/base/json.h"
#include "common/base/log.h"
#include "common/dialog/internal.h"
#include "common/store/store.h"

static const char *const side_names[] = {"caller", "callee"};
static const char *const state_names[] = {"trying", "early", "confirmed", "ending"};

static char *record_key(const struct dialog *dialog)
{
	return xasprintf("%s %s", dialog->passage.text, dialog->ends[DIALOG_CALLEE].tag);
}

static json_t *end_to_json(const struct dialog_end *end)
{
	return json_pack("{so so so}", "tag", json_text(end->tag), "leg", leg_to_json(&end->leg), "flow",
			 flow_to_json(&end->flow));
}

void dialog_save(const struct dialog *dialog)
{
	struct store *store = dialog->table->node->store;
	const struct dialog_info *info = &dialog->info;

	if (!store || dialog->state != DIALOG_CONFIRMED)
		return;
	unsigned left_s = timer_remaining_ms(&dialog->expiry) / 1000 + 1;
	json_t *record =
		json_pack("{ss sb so ss so so so so so sO* sI sI}", "passage", dialog->passage.text, "call",
			  dialog->is_call, "owner", json_text(info->owner), "served", side_names[info->served],
			  "identity", json_text(info->identity), "icid", json_text(info->icid), "token",
			  json_text(info->token), "caller", end_to_json(&dialog->ends[DIALOG_CALLER]), "callee",
			  end_to_json(&dialog->ends[DIALOG_CALLEE]), "notes", dialog->notes, "lifetime_s",
			  (json_int_t)dialog->lifetime_s, "expires_at", (json_int_t)time(NULL) + left_s);
	char *key = record_key(dialog);
	store_put(store, dialog->table->store_kind, key, record, left_s, NULL, NULL);
	free(key);
}

void dialog_unsave(const struct dialog *dialog)
{
	struct store *store = dialog->table->node->store;

	if (!store || dialog->state < DIALOG_CONFIRMED || !dialog->ends[DIALOG_CALLEE].tag)
		return;
	char *key = record_key(dialog);
	store_delete(store, dialog->table->store_kind, key, NULL, NULL);
	free(key);
}

static void restore(void *context, const char *key, json_t *record)
{
	const char *call_id =
		json_member_text(json_object_get(json_object_get(record, "caller"), "leg"), "call_id");
	json_int_t left_s = json_integer_value(json_object_get(record, "expires_at")) - time(NULL);
	const struct dialog_info info = {
		.owner = json_member_text(record, "owner"),
		.served = text_equal(json_member_text(record, "served"), "callee") ? DIALOG_CALLEE
										   : DIALOG_CALLER,
		.identity = json_member_text(record, "identity"),
		.icid = json_member_text(record, "icid"),
		.token = json_member_text(record, "token"),
	};

	if (!call_id || !json_member_text(record, "passage")) {
		log_warning("the stored dialog %s cannot be read", key);
		return;
	}
	struct dialog *dialog = dialog_create(context, call_id, &info);
	snprintf(dialog->passage.text, sizeof(dialog->passage.text), "%s", json_member_text(record, "passage"));
	dialog->state = DIALOG_CONFIRMED;
	dialog->is_call = json_is_true(json_object_get(record, "call"));
	dialog->lifetime_s = json_integer_value(json_object_get(record, "lifetime_s"));
	dialog->notes = json_deep_copy(json_object_get(record, "notes"));
	for (size_t side = 0; side < ARRAY_SIZE(dialog->ends); side++) {
		const json_t *end = json_object_get(record, side_names[side]);
		dialog->ends[side].tag = xstrdup(json_member_text(end, "tag"));
		leg_from_json(&dialog->ends[side].leg, json_object_get(end, "leg"));
		flow_from_json(&dialog->ends[side].flow, json_object_get(end, "flow"));
	}
	dialog_expire_in(dialog, left_s > 0 ? 1000 * left_s : 0);
}

void dialogs_restore(struct dialogs *dialogs)
{
	struct error error;

	if (dialogs->node->store &&
	    !store_load(dialogs->node->store, dialogs->store_kind, restore, dialogs, &error))
		log_error("the stored dialogs were not taken up: %s", error.text);
}

static json_t *summary(const struct dialog *dialog)
{
	const struct leg *to_callee = &dialog->ends[DIALOG_CALLEE].leg;

	return json_pack("{so ss ss so so so ss so sI}", "call_id", json_text(dialog->by_call_id->key), "kind",
			 dialog->is_call ? "call" : "subscription", "state", state_names[dialog->state], "from",
			 json_text(to_callee->from), "to", json_text(to_callee->to), "identity",
			 json_text(dialog->info.identity), "served", side_names[dialog->info.served], "icid",
			 json_text(dialog->info.icid), "expires_s",
			 (json_int_t)timer_remaining_ms(&dialog->expiry) / 1000);
}

static void serve_list(void *context, struct admin_request *request)
{
	const struct dialogs *dialogs = context;
	json_t *list = json_array();

	for (const struct dialog_group *group = dialogs->by_call_id; group; group = group->hh.next)
		for (const struct dialog *dialog = group->first; dialog; dialog = dialog->call_next)
			json_array_append_new(list, summary(dialog));
	admin_reply(request, 200, json_pack("{so}", "dialogs", list));
}

static uint64_t read_count(void *context)
{
	return dialogs_count(context);
}

void dialogs_serve(struct dialogs *dialogs)
{
	admin_route("GET", "/api/dialogs", serve_list, dialogs);
	admin_gauge("ims_dialogs", "Calls and subscriptions that pass through this node", read_count, dialogs);
}
