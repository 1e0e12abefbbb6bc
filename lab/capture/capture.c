/* The list of messages: adding to it, folding repeats, and what could not be shown. */
#include "lab/capture/private.h"

#include "lab/capture/wire.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#define BLOCK_SIZE ((size_t)256 * 1024)

static const char *const loss_texts[LOSS_COUNT] = {
	[LOSS_LINK_TYPE] = "frames of a link type that is not supported were passed over",
	[LOSS_SNAPPED] = "messages are cut short by the capture's snapshot length",
	[LOSS_FRAGMENTS] = "IP packets lack a fragment",
	[LOSS_GAP] = "bytes are missing from TCP streams, so messages may be too",
	[LOSS_UNFINISHED] = "TCP streams end in the middle of a message",
	[LOSS_OVERSIZE] = "messages of over 1 MiB were cut short",
	[LOSS_ESP] = "ESP packets are encrypted and cannot be read",
	[LOSS_TLS] = "connections use TLS and cannot be read",
};

void capture_list_add(struct capture_list *list, void *item)
{
	if (list->count == list->capacity) {
		list->capacity = list->capacity ? 2 * list->capacity : 16;
		list->items = xrealloc(list->items, list->capacity * sizeof *list->items);
	}
	list->items[list->count++] = item;
}

void *capture_keep(struct capture *capture, size_t size)
{
	size = (size + sizeof(uint64_t) - 1) & ~(sizeof(uint64_t) - 1);
	if (size > capture->spare_size) {
		capture->spare_size = size > BLOCK_SIZE ? size : BLOCK_SIZE;
		capture->spare = xcalloc(1, capture->spare_size);
		capture_list_add(&capture->blocks, capture->spare);
	}
	capture->spare += size;
	capture->spare_size -= size;
	return capture->spare - size;
}

static const char *keep_text(struct capture *capture, struct span text)
{
	return text.data ? memcpy(capture_keep(capture, text.size + 1), text.data, text.size) : NULL;
}

struct capture *capture_new(void)
{
	return xcalloc(1, sizeof(struct capture));
}

static void end_reassembly(struct capture *capture)
{
	capture_end_fragments(capture);
	capture_end_streams(capture);
	capture_end_associations(capture);
}

void capture_free(struct capture *capture)
{
	if (!capture)
		return;
	end_reassembly(capture);
	capture_free_actors(capture);
	free(capture->originals.slots);
	for (size_t i = 0; i < capture->blocks.count; i++)
		free(capture->blocks.items[i]);
	free(capture->blocks.items);
	free(capture->messages.items);
	free(capture->warnings.items);
	free(capture);
}

void capture_note_loss(struct capture *capture, enum capture_loss loss, uint64_t frame)
{
	if (!capture->losses[loss].count++)
		capture->losses[loss].first_frame = frame;
}

void capture_warn(struct capture *capture, const char *format, ...)
{
	char text[sizeof(struct error)];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof text, format, arguments);
	va_end(arguments);
	capture_list_add(&capture->warnings, (char *)keep_text(capture, span_of(text)));
}

static void append(struct capture *capture, struct capture_message *message)
{
	message->index = capture->messages.count;
	message->from.actor = capture_actor_for(capture, &message->from.address);
	message->to.actor = capture_actor_for(capture, &message->to.address);
	message->interface = capture_interface_of(message);
	if (message->index && capture_at(capture, message->index - 1)->frame > message->frame)
		capture->late = true;
	capture_list_add(&capture->messages, message);
}

bool capture_deliver(struct capture *capture, const struct capture_packet *packet,
		     enum capture_protocol protocol, struct span bytes)
{
	uint64_t digest = capture_digest(packet, bytes);

	if (capture_fold(capture, digest, packet, bytes))
		return true;

	struct capture_message *message = capture_keep(capture, sizeof *message);

	*message = (struct capture_message){
		.frame = packet->frame,
		.time_us = packet->time_us,
		.truncated = packet->truncated,
		.esp = packet->esp,
		.transport = packet->transport,
		.from.address = packet->flow.from,
		.to.address = packet->flow.to,
		.comment = keep_text(capture, span_of(packet->comment)),
	};
	if (!capture_message_parse(message, protocol, (struct span){keep_text(capture, bytes), bytes.size}))
		return false;
	capture_remember(capture, digest, packet, message);
	append(capture, message);
	return true;
}

static bool recognise(struct span *bytes, enum capture_protocol *protocol)
{
	struct span rest = *bytes, line = {0};

	/* RFC 3261 7.5 lets empty lines come first. */
	while (span_next_line(&rest, &line) && !line.size)
		continue;
	if (wire_is_diameter_start(*bytes) && wire_u24(*bytes, 1) == bytes->size) {
		*protocol = CAPTURE_DIAMETER;
	} else if (line.size && (wire_is_sip_start(line) || span_starts_nocase(line, "MSRP "))) {
		*protocol = span_starts_nocase(line, "MSRP ") ? CAPTURE_MSRP : CAPTURE_SIP;
		*bytes = span_between(line.data, bytes->data + bytes->size);
	} else {
		*protocol = CAPTURE_DNS;
		return capture_message_parse(&(struct capture_message){0}, CAPTURE_DNS, *bytes);
	}
	return true;
}

bool capture_deliver_datagram(struct capture *capture, const struct capture_packet *packet, struct span bytes)
{
	enum capture_protocol protocol;

	if (!recognise(&bytes, &protocol))
		return false;
	if (packet->truncated)
		capture_note_loss(capture, LOSS_SNAPPED, packet->frame);
	return capture_deliver(capture, packet, protocol, bytes);
}

void capture_feed(struct capture *capture, const struct capture_frame *frame)
{
	struct capture_packet packet = {
		.frame = ++capture->frames, .time_us = frame->time_us, .comment = frame->comment};

	if (frame->comment)
		capture_read_map_lines(capture, frame->comment);
	capture_decode_frame(capture, packet, frame->link_type,
			     (struct span){(const char *)frame->data, frame->size});
}

bool capture_add(struct capture *capture, const char *from, const char *to, struct span bytes, int64_t time_us)
{
	struct capture_packet packet = {.frame = ++capture->frames, .time_us = time_us};

	return capture_address_parse(span_of(from), &packet.flow.from) &&
	       capture_address_parse(span_of(to), &packet.flow.to) &&
	       capture_deliver_datagram(capture, &packet, bytes);
}

static int by_frame(const void *left, const void *right)
{
	const struct capture_message *a = *(void *const *)left, *b = *(void *const *)right;

	if (a->frame != b->frame)
		return a->frame < b->frame ? -1 : 1;
	return a->index < b->index ? -1 : 1;
}

static void restore_order(struct capture *capture)
{
	qsort(capture->messages.items, capture->messages.count, sizeof(void *), by_frame);
	for (size_t i = 0; i < capture->messages.count; i++)
		((struct capture_message *)capture->messages.items[i])->index = i;
	capture->late = false;
}

void capture_finish(struct capture *capture)
{
	end_reassembly(capture);
	if (capture->late)
		restore_order(capture);
	for (enum capture_loss loss = 0; loss < LOSS_COUNT; loss++) {
		if (capture->losses[loss].count)
			capture_warn(capture, "%s (%zu, the first in frame %" PRIu64 ")", loss_texts[loss],
				     capture->losses[loss].count, capture->losses[loss].first_frame);
		capture->losses[loss].count = 0;
	}
	capture_infer_actors(capture);
}

size_t capture_count(const struct capture *capture)
{
	return capture->messages.count;
}

const struct capture_message *capture_at(const struct capture *capture, size_t index)
{
	return index < capture->messages.count ? capture->messages.items[index] : NULL;
}

uint64_t capture_frame_count(const struct capture *capture)
{
	return capture->frames;
}

const char *capture_warning(const struct capture *capture, size_t index)
{
	return index < capture->warnings.count ? capture->warnings.items[index] : NULL;
}
