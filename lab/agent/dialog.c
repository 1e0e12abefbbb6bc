/* An agent's dialogs (RFC 3261 12). */
#include "lab/agent/agent.h"

#include <stdlib.h>
#include <string.h>

static bool method_starts_dialog(struct span method)
{
	return span_is(method, "INVITE") || span_is(method, "SUBSCRIBE") || span_is(method, "REFER");
}

bool method_refreshes_target(struct span method)
{
	return method_starts_dialog(method) || span_is(method, "UPDATE") || span_is(method, "NOTIFY");
}

static struct agent_dialog *dialog_new(struct agent *agent)
{
	struct agent_dialog *dialog = xcalloc(1, sizeof(*dialog));
	dialog->tag = xstrndup(random_token().text, 10);
	media_init(&dialog->media, agent->troupe->root, &agent->address);
	dialog->next = agent->dialogs;
	agent->dialogs = dialog;
	return dialog;
}

void agent_dialog_free(struct agent_dialog *dialog)
{
	char *texts[] = {dialog->name,  dialog->method, dialog->call_id, dialog->tag,
			 dialog->local, dialog->remote, dialog->target,  dialog->event};
	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		free(texts[i]);
	draft_clear(&dialog->routes);
	media_close(&dialog->media);
	free(dialog);
}

struct agent_dialog *agent_dialog_start(struct agent *agent, const char *method, const char *remote)
{
	struct agent_dialog *dialog = dialog_new(agent);
	dialog->method = xstrdup(method);
	dialog->call_id = xstrdup(random_token().text);
	dialog->local = xasprintf("<%s>", agent_var(agent, "public"));
	dialog->remote = xasprintf("<%s>", remote);
	dialog->target = xstrdup(remote);
	return dialog;
}

static void replace(char **slot, struct span text)
{
	free(*slot);
	*slot = text.data ? span_copy(text) : xstrdup("");
}

void agent_dialog_set_local(struct agent_dialog *dialog, struct span value)
{
	struct span tag = capture_param(value, "tag");
	const char *parameter = tag.size ? memrchr(value.data, ';', tag.data - value.data) : NULL;
	if (!parameter) {
		replace(&dialog->local, value);
		return;
	}
	struct span before = span_between(value.data, parameter);
	struct span after = span_between(tag.data + tag.size, value.data + value.size);
	free(dialog->local);
	dialog->local = xasprintf("%.*s%.*s", SPAN_ARGS(before), SPAN_ARGS(after));
	replace(&dialog->tag, tag);
}

/* A peer that stands for a proxy and the phone behind it leaves its own entry out of the route set. */
static bool is_own_entry(const struct agent *agent, struct span value)
{
	struct capture_uri uri = capture_name_addr(value);
	return span_is(uri.host, netaddr_uri_host(&agent->address).text) &&
	       uri.port == netaddr_port(&agent->address);
}

static void learn_routes(const struct agent *agent, struct agent_dialog *dialog,
			 const struct capture_message *message)
{
	draft_clear(&dialog->routes);
	struct capture_header entry = {0};
	while (capture_next_value(message, "Record-Route", &entry))
		if (!is_own_entry(agent, entry.value))
			(message->request ? draft_add : draft_push)(&dialog->routes, "Route", "%.*s",
								    SPAN_ARGS(entry.value));
}

static void learn_target(struct agent_dialog *dialog, const struct capture_message *message)
{
	struct span contact = capture_name_addr(capture_value(message, "Contact")).text;
	if (contact.size && method_refreshes_target(message->method))
		replace(&dialog->target, contact);
}

struct agent_dialog *agent_dialog_of(struct agent *agent, const struct capture_message *request)
{
	struct span to = capture_value(request, "To"), from = capture_value(request, "From");
	struct span tag = capture_param(to, "tag");
	for (struct agent_dialog *dialog = agent->dialogs; dialog && tag.size; dialog = dialog->next)
		if (span_is(request->call_id, dialog->call_id) && span_is(tag, dialog->tag))
			return dialog;

	struct agent_dialog *dialog = dialog_new(agent);
	replace(&dialog->method, request->method);
	replace(&dialog->call_id, request->call_id);
	replace(&dialog->remote, from);
	replace(&dialog->target, capture_name_addr(from).text);
	replace(&dialog->event, capture_value(request, "Event"));
	agent_dialog_set_local(dialog, to);
	learn_target(dialog, request);
	learn_routes(agent, dialog, request);
	dialog->confirmed = true;
	return dialog;
}

void agent_dialog_follow(struct packet *packet)
{
	struct agent_dialog *dialog = packet->dialog;
	const struct capture_message *message = &packet->message;
	if (!message->request && (message->status == 100 || message->status >= 300))
		return;
	learn_target(dialog, message);

	/* RFC 6665 4.1.2.4: a NOTIFY may come before the response to its SUBSCRIBE. */
	bool creates = message->request ? packet_is(packet, "NOTIFY") && !packet_is(packet, dialog->method)
					: packet_is(packet, dialog->method);
	if (creates && !dialog->confirmed) {
		replace(&dialog->remote, capture_value(message, message->request ? "From" : "To"));
		learn_routes(packet->agent, dialog, message);
		dialog->confirmed = message->request || message->status >= 200;
	}
	if (message->request || !packet_is(packet, "INVITE"))
		return;
	if (message->status >= 200)
		dialog->answered = packet;
	else if (capture_value(message, "RSeq").data)
		dialog->reliable = packet;
}

struct agent_dialog *agent_dialog_named(const struct agent *agent, const char *name)
{
	struct agent_dialog *dialog = agent->dialogs;
	while (dialog && !(name && text_equal(dialog->name, name)))
		dialog = dialog->next;
	return dialog;
}

void agent_dialog_name(struct agent *agent, struct agent_dialog *dialog, const char *name)
{
	if (!name || !dialog)
		return;
	struct agent_dialog *former = agent_dialog_named(agent, name);
	if (former)
		xreplace(&former->name, NULL);
	xreplace(&dialog->name, name);
}

/* How well a request fits into a dialog; 0 if not at all. A BYE must not land in the `reg` subscription whose
 * NOTIFY the last step took, nor anything in a standalone MESSAGE. */
static unsigned fit(const struct agent_dialog *dialog, const char *method)
{
	static const char *const of_sessions[] = {"INVITE", "ACK", "CANCEL", "PRACK", "UPDATE", "INFO", "BYE"};
	bool is_session = text_equal(dialog->method, "INVITE");
	if (!dialog->used || !method_starts_dialog(span_of(dialog->method)))
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(of_sessions); i++)
		if (text_equal(method, of_sessions[i]))
			return is_session;
	return !is_session && (text_equal(method, "SUBSCRIBE") || text_equal(method, "NOTIFY")) ? 2 : 1;
}

struct agent_dialog *agent_dialog_for(const struct agent *agent, const char *name, const char *method,
				      struct error *error)
{
	struct agent_dialog *best = agent_dialog_named(agent, name);
	for (struct agent_dialog *dialog = agent->dialogs; dialog && !name; dialog = dialog->next) {
		unsigned fitness = fit(dialog, method), best_fitness = best ? fit(best, method) : 0;
		if (fitness > best_fitness || (best && fitness == best_fitness && dialog->used > best->used))
			best = dialog;
	}
	if (!best && name)
		error_set(error, "%s has no dialog '%s'", agent->party->name, name);
	else if (!best)
		error_set(error, "%s is in no dialog that %s fits; 'to' starts one", agent->party->name,
			  method);
	return best;
}
