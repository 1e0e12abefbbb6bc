#include "lab/capture/hops.h"

#include "common/base/alloc.h"
#include "lab/capture/sip.h"

#include <string.h>
#include <uthash.h>

/* How many earlier messages of one transaction are considered. */
#define MAX_CANDIDATES 256

struct entry {
	const struct capture_message *message;
	size_t position;
	struct span top_branch, second_branch, to_tag;
	bool relayed;        /* a request with a Via of somebody before the sender */
	uint64_t key;        /* what all hops of a transaction have in common */
	struct entry *older; /* with the same key */
	UT_hash_handle hh;
};

static void describe(struct entry *entry, const struct capture_message *message, size_t position)
{
	*entry = (struct entry){.message = message, .position = position};
	entry->key = span_hash(message->call_id, (uint64_t)message->cseq << 2 | message->protocol);
	if (message->protocol != CAPTURE_SIP)
		return;

	struct span second_via = capture_value_at(message, "Via", 1);

	entry->key = span_hash(message->method, entry->key);
	entry->top_branch = capture_param(capture_value(message, "Via"), "branch");
	entry->second_branch = capture_param(second_via, "branch");
	entry->relayed = second_via.data;
	entry->to_tag = capture_param(capture_value(message, "To"), "tag");
}

/* A node sends from the address at which it receives, unless it has several. */
static bool arrived_at_sender(const struct capture_message *earlier, const struct capture_message *message)
{
	if (earlier->to.actor && earlier->to.actor->role != CAPTURE_ROLE_UNKNOWN)
		return earlier->to.actor == message->from.actor;
	return capture_same_host(&earlier->to.address, &message->from.address);
}

static bool via_proves(const struct entry *earlier, const struct entry *entry)
{
	if (entry->message->request)
		return entry->second_branch.size && span_equal(earlier->top_branch, entry->second_branch);
	return entry->top_branch.size && span_equal(earlier->second_branch, entry->top_branch);
}

static bool could_precede(const struct entry *earlier, const struct entry *entry)
{
	const struct capture_message *message = entry->message;

	/* 100 (Trying), CANCEL and the ACK of a failure go one hop only. */
	if (message->protocol != CAPTURE_SIP || message->status == 100 || (message->request && !entry->relayed))
		return false;
	return earlier->message->status == message->status && arrived_at_sender(earlier->message, message) &&
	       (message->request || span_equal(earlier->to_tag, entry->to_tag));
}

static bool answers(const struct entry *entry, const struct entry *earlier)
{
	return !entry->message->request && earlier->message->request &&
	       span_equal(earlier->top_branch, entry->top_branch) &&
	       capture_same_host(&earlier->message->from.address, &entry->message->to.address);
}

static struct capture_hop link_entry(const struct entry *entry)
{
	struct capture_hop hop = {CAPTURE_NO_MESSAGE, CAPTURE_NO_MESSAGE, false};
	const struct entry *earlier = entry->older;

	for (int i = 0; earlier && i < MAX_CANDIDATES; earlier = earlier->older, i++) {
		if (hop.request == CAPTURE_NO_MESSAGE && answers(entry, earlier))
			hop.request = earlier->position;
		if (hop.certain || !could_precede(earlier, entry))
			continue;
		hop.certain = via_proves(earlier, entry);
		if (hop.certain || hop.before == CAPTURE_NO_MESSAGE)
			hop.before = earlier->position;
	}
	return hop;
}

struct capture_hop *capture_link_hops(const struct capture_message *const *messages, size_t count)
{
	struct capture_hop *hops = xcalloc(count + 1, sizeof *hops);
	struct entry *entries = xcalloc(count + 1, sizeof *entries), *latest = NULL;

	for (size_t i = 0; i < count; i++) {
		struct entry *entry = &entries[i];

		describe(entry, messages[i], i);
		HASH_REPLACE(hh, latest, key, sizeof entry->key, entry, entry->older);
		hops[i] = link_entry(entry);
	}
	HASH_CLEAR(hh, latest);
	free(entries);
	return hops;
}
