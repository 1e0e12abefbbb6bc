/* The steps `chat` and `transfer`: the first party sends over MSRP, and each of the others must get just that.
 */
#include "lab/agent/step.h"

#include <stdlib.h>
#include <string.h>

#include "common/msrp/cpim.h"
#include "lab/agent/chat.h"

struct msrp_step {
	const struct doc *parties;
	const char *dialog, *text;
	bool cpim, abort;
	unsigned stop_after;
};

/* A real phone has no entry: the user does its part, and what it gets is not known. */
struct delivery {
	struct chat *chats[CASE_MAX_PARTIES]; /* the sender's first */
	const char *names[CASE_MAX_PARTIES];
	size_t count;
	uint64_t partial; /* the bytes to wait for, if the message is to stay incomplete */
	bool aborts;
	unsigned reports; /* that the sender had before */
	uint64_t progress;
};

static const struct doc_field chat_fields[] = {
	{STEP_FIELD("chat", struct msrp_step, parties, DOC_TEXTS), .required = true},
	{DOC_FIELD(struct msrp_step, dialog, DOC_TEXT)},
	{DOC_FIELD(struct msrp_step, text, DOC_TEXT)},
	{DOC_FIELD(struct msrp_step, cpim, DOC_BOOL)},
	{0},
};

static const struct doc_field transfer_fields[] = {
	{STEP_FIELD("transfer", struct msrp_step, parties, DOC_TEXTS), .required = true},
	{DOC_FIELD(struct msrp_step, dialog, DOC_TEXT)},
	{STEP_FIELD("stop-after", struct msrp_step, stop_after, DOC_UNSIGNED), .min = 1},
	{DOC_FIELD(struct msrp_step, abort, DOC_BOOL)},
	{0},
};

static bool gather(struct delivery *delivery, struct troupe *troupe, const struct msrp_step *step,
		   struct error *error)
{
	for (; delivery->count < doc_item_count(step->parties); delivery->count++) {
		const char *name = doc_item(step->parties, delivery->count)->text;
		const struct agent *agent = troupe_agent(troupe, name);
		delivery->names[delivery->count] = name;
		if (agent->external)
			continue;
		const struct agent_dialog *dialog = agent_dialog_for(agent, step->dialog, "INVITE", NULL);
		if (!dialog || !dialog->media.chat)
			return error_set(error, "%s is in no MSRP session", name);
		delivery->chats[delivery->count] = dialog->media.chat;
		if (dialog->media.chat->file.received == 0)
			dialog->media.chat->flag = MSRP_MORE;
	}
	delivery->reports = delivery->chats[0] ? delivery->chats[0]->reports : 0;
	return true;
}

static bool is_served(const struct delivery *delivery, size_t party)
{
	const struct chat *chat = delivery->chats[party];
	if (!chat)
		return true;
	if (party == 0)
		return msrp_settled(chat->session) && chat->file.sent == chat->file.goal &&
		       (delivery->partial || chat->reports > delivery->reports);
	if (delivery->partial)
		return chat->file.received >= delivery->partial &&
		       (!delivery->aborts || chat->flag == MSRP_ABORT);
	return chat->flag == MSRP_END;
}

static uint64_t progress(const struct delivery *delivery)
{
	uint64_t bytes = 0;
	for (size_t i = 0; i < delivery->count; i++)
		bytes += delivery->chats[i] ? delivery->chats[i]->file.sent + delivery->chats[i]->file.received
					    : 0;
	return bytes;
}

static bool is_over(void *context)
{
	const struct delivery *delivery = context;
	bool all_served = true;
	for (size_t i = 0; i < delivery->count; i++) {
		if (delivery->chats[i] && (delivery->chats[i]->failure || delivery->chats[i]->refusal))
			return true;
		all_served = all_served && is_served(delivery, i);
	}
	return all_served;
}

/* A large file may take any time, as long as it moves. */
static bool await(struct delivery *delivery, struct troupe *troupe, struct error *error)
{
	do
		delivery->progress = progress(delivery);
	while (!troupe_await(troupe, troupe->timeout_ms, is_over, delivery) &&
	       progress(delivery) > delivery->progress);
	for (size_t i = delivery->count; i-- > 0;) {
		const struct chat *chat = delivery->chats[i];
		if (chat && chat->refusal)
			return error_set(error, "the MSRP of %s was refused with %d", delivery->names[i],
					 chat->refusal);
		if (!is_served(delivery, i))
			return error_set(error, "%s did not get %s%s%s", delivery->names[i],
					 i == 0 ? "its MSRP responses and report" : "the whole MSRP message",
					 chat->failure ? ": " : "", chat->failure ? chat->failure : "");
	}
	return true;
}

static bool run_chat(struct troupe *troupe, struct agent *sender, void *options, struct error *error)
{
	const struct msrp_step *step = options;
	struct delivery delivery = {0};
	if (!gather(&delivery, troupe, step, error))
		return false;
	struct random_token id = random_token();
	char *from = xasprintf("<%s>", agent_var(sender, "public"));
	char *text = step->text ? xstrdup(step->text) : xasprintf("Hello from %s", sender->party->name);
	struct cpim wrapper = {from,        "<sip:anonymous@anonymous.invalid>", id.text, "text/plain", text,
			       strlen(text)};
	char *message = step->cpim ? cpim_write(NULL, &wrapper) : xstrdup(text);
	size_t size = strlen(message);
	if (delivery.chats[0])
		msrp_send(delivery.chats[0]->session,
			  &(struct msrp_piece){id.text, step->cpim ? CPIM_TYPE : "text/plain", 0, size, message,
					       size, MSRP_END, true});
	bool ok = await(&delivery, troupe, error);
	for (size_t i = 1; ok && delivery.chats[0] && i < delivery.count; i++) {
		const struct chat *chat = delivery.chats[i];
		if (chat && (chat->text.length != size || memcmp(chat->text.text, message, size) != 0))
			ok = error_set(error, "%s got another text than was sent", delivery.names[i]);
	}
	free(from);
	free(text);
	free(message);
	return ok;
}

static bool run_transfer(struct troupe *troupe, struct agent *sender, void *options, struct error *error)
{
	const struct msrp_step *step = options;
	struct delivery delivery = {.partial = step->stop_after, .aborts = step->abort};
	if (!gather(&delivery, troupe, step, error))
		return false;
	struct chat *source = delivery.chats[0];
	if (source && (!source->file.type || source->file.sent > 0 || step->stop_after >= source->file.size))
		return error_set(error,
				 "%s has offered no file that is still to send and longer than 'stop-after'",
				 sender->party->name);
	if (source)
		chat_send_file(source, step->stop_after ? step->stop_after : source->file.size, step->abort);
	if (!await(&delivery, troupe, error))
		return false;
	for (size_t i = 1; i < delivery.count; i++) {
		struct chat *chat = delivery.chats[i];
		if (chat && !chat->file.selector)
			return error_set(error, "%s was offered no file", delivery.names[i]);
		if (chat && !step->stop_after && !chat_file_is_intact(chat, error))
			return error_prefix(error, "at %s", delivery.names[i]);
	}
	return true;
}

const struct step_kind step_chat = {
	.name = "chat",
	.fields = chat_fields,
	.size = sizeof(struct msrp_step),
	.party_key = "chat",
	.validate = step_validate_parties,
	.run = run_chat,
};

const struct step_kind step_transfer = {
	.name = "transfer",
	.fields = transfer_fields,
	.size = sizeof(struct msrp_step),
	.party_key = "transfer",
	.validate = step_validate_parties,
	.run = run_transfer,
};
