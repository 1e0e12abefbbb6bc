/* The steps `voice` and `no-voice`: every party sends its own tone over RTP, and listens for the others'. */
#include "lab/agent/step.h"

#include "common/media/g711.h"

enum {
	FRAMES_TO_HEAR = 2,
	FRAMES_OF_SILENCE = 3,
};

struct voice_step {
	const struct doc *parties;
	const char *media, *dialog;
	bool one_way;
};

/* A real phone has no stream here: any RTP counts as its voice, and what it hears is not known. */
struct speaker {
	const struct agent *agent;
	size_t tone;
	struct media *media;
	struct media_stream *stream;
};

struct conversation {
	const struct voice_step *step;
	struct speaker speakers[CASE_MAX_PARTIES];
	size_t count;
	const struct speaker *listener, *speaker; /* the pair that the last search found */
	struct timer pace;
};

static const struct doc_field voice_fields[] = {
	{STEP_FIELD("voice", struct voice_step, parties, DOC_TEXTS), .required = true},
	{STEP_FIELD("one-way", struct voice_step, one_way, DOC_BOOL)},
	{0},
};

static const struct doc_field no_voice_fields[] = {
	{STEP_FIELD("no-voice", struct voice_step, parties, DOC_TEXTS), .required = true},
	{0},
};

static const struct doc_field stream_fields[] = {
	{DOC_FIELD(struct voice_step, media, DOC_TEXT)},
	{DOC_FIELD(struct voice_step, dialog, DOC_TEXT)},
	{0},
};

static const char *media_type(const struct voice_step *step)
{
	return step->media ? step->media : "audio";
}

static void speak(struct timer *pace)
{
	struct conversation *talk = CONTAINER_OF(pace, struct conversation, pace);
	for (struct speaker *speaker = talk->speakers; speaker < talk->speakers + talk->count; speaker++)
		if (speaker->stream)
			media_speak(speaker->media, speaker->stream, speaker->tone);
	timer_start(pace, G711_FRAME_MS, speak);
}

static bool begin(struct conversation *talk, struct troupe *troupe, struct error *error)
{
	const struct voice_step *step = talk->step;
	troupe_pause(troupe, 0);
	for (talk->count = 0; talk->count < doc_item_count(step->parties); talk->count++) {
		const struct agent *agent = troupe_agent(troupe, doc_item(step->parties, talk->count)->text);
		struct speaker *speaker = &talk->speakers[talk->count];
		*speaker = (struct speaker){.agent = agent, .tone = agent->party - troupe->cast.test->parties};
		if (agent->external)
			continue;
		const char *name = agent_dialog_named(agent, step->dialog) ? step->dialog : NULL;
		struct agent_dialog *dialog = agent_dialog_for(agent, name, "INVITE", NULL);
		if (!dialog)
			return error_set(error, "%s is in no call", agent->party->name);
		speaker->media = &dialog->media;
		speaker->stream = media_stream(&dialog->media, media_type(step));
		if (speaker->stream)
			media_listen(speaker->stream);
	}
	speak(&talk->pace);
	return true;
}

static bool hears(const struct speaker *listener, const struct speaker *speaker)
{
	const struct media_stream *stream = listener->stream;
	return stream &&
	       (speaker->agent->external ? stream->frames : stream->heard[speaker->tone]) >= FRAMES_TO_HEAR;
}

/* Looks for a party that hears another, or for one that does not. */
static bool find_pair(struct conversation *talk, bool hearing)
{
	const struct speaker *end = talk->speakers + talk->count;
	for (talk->listener = talk->speakers; talk->listener < end; talk->listener++)
		for (talk->speaker = talk->speakers; talk->speaker < end; talk->speaker++)
			if (talk->listener != talk->speaker && !talk->listener->agent->external &&
			    (!talk->step->one_way || talk->speaker == talk->speakers) &&
			    hears(talk->listener, talk->speaker) == hearing)
				return true;
	return false;
}

static bool all_are_heard(void *talk)
{
	return !find_pair(talk, false);
}

static bool run_voice(struct troupe *troupe, struct agent *first, void *options, struct error *error)
{
	(void)first;
	struct conversation talk = {.step = options};
	if (!begin(&talk, troupe, error))
		return false;
	bool heard = troupe_await(troupe, troupe->timeout_ms, all_are_heard, &talk);
	timer_stop(&talk.pace);
	if (!heard)
		return error_set(error, "%s gets no %s from %s", talk.listener->agent->party->name,
				 media_type(options), talk.speaker->agent->party->name);
	for (size_t i = 0; i < talk.count && !troupe->externals->count; i++)
		if (hears(&talk.speakers[i], &talk.speakers[i]))
			return error_set(error, "%s hears itself", talk.speakers[i].agent->party->name);
	return true;
}

static bool run_no_voice(struct troupe *troupe, struct agent *first, void *options, struct error *error)
{
	(void)first;
	struct conversation talk = {.step = options};
	troupe_settle(troupe);
	if (!begin(&talk, troupe, error))
		return false;
	for (unsigned frame = 0; frame < FRAMES_OF_SILENCE; frame++)
		troupe_pause(troupe, G711_FRAME_MS + 1);
	timer_stop(&talk.pace);
	return !find_pair(&talk, true) ||
	       error_set(error, "%s still gets %s from %s", talk.listener->agent->party->name,
			 media_type(options), talk.speaker->agent->party->name);
}

const struct step_kind step_voice = {
	.name = "voice",
	.fields = voice_fields,
	.more_fields = stream_fields,
	.size = sizeof(struct voice_step),
	.party_key = "voice",
	.validate = step_validate_parties,
	.run = run_voice,
};

const struct step_kind step_no_voice = {
	.name = "no-voice",
	.fields = no_voice_fields,
	.more_fields = stream_fields,
	.size = sizeof(struct voice_step),
	.party_key = "no-voice",
	.validate = step_validate_parties,
	.run = run_no_voice,
};
