#include "lab/capture/ladder.h"

#include "lab/capture/selection.h"
#include "lab/capture/text.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

#define DEFAULT_WIDTH 120
#define MAX_WIDTH 400
#define MARGIN 14     /* frame and time */
#define NOTE_WIDTH 22 /* interface and label, on the right */
#define MIN_PITCH 5
#define MAX_PITCH 24
#define MIN_LABEL 3
#define LABEL_SIZE 100

struct ladder {
	FILE *out;
	const struct capture_ladder_options *options;
	struct capture_selection selection;
	size_t pitch; /* columns from lane to lane; 0 if the lanes do not fit, and messages are listed instead
		       */
	size_t width; /* of the lanes */
	int64_t start_us;
	char rails[MAX_WIDTH + 1];
};

static size_t terminal_width(FILE *out)
{
	struct winsize size;

	return !ioctl(fileno(out), TIOCGWINSZ, &size) && size.ws_col ? size.ws_col : DEFAULT_WIDTH;
}

static size_t column_of(const struct ladder *ladder, size_t lane)
{
	return lane * ladder->pitch + ladder->pitch / 2;
}

static void lay_out(struct ladder *ladder)
{
	size_t lanes = ladder->selection.lane_count;
	size_t width = ladder->options->width ? ladder->options->width : terminal_width(ladder->out);
	size_t room = width > MARGIN + NOTE_WIDTH ? width - MARGIN - NOTE_WIDTH : 0;

	ladder->pitch = (room < MAX_WIDTH ? room : MAX_WIDTH) / lanes;
	if (ladder->pitch > MAX_PITCH)
		ladder->pitch = MAX_PITCH;
	if (ladder->pitch < MIN_PITCH)
		ladder->pitch = 0;
	ladder->width = lanes * ladder->pitch;
	memset(ladder->rails, ' ', ladder->width);
	for (size_t lane = 0; ladder->pitch && lane < lanes; lane++)
		ladder->rails[column_of(ladder, lane)] = '|';
}

/* Writes `text` into `line` around `middle`, in ASCII so that a byte is a column. */
static void centre(char *line, size_t width, size_t middle, const char *text, size_t room)
{
	size_t size = strnlen(text, room < width ? room : width);
	size_t start = middle > size / 2 ? middle - size / 2 : 0;

	if (start + size > width)
		start = width - size;
	for (size_t i = 0; i < size; i++)
		line[start + i] = text[i] & 0x80 ? '?' : text[i];
}

/* Names take turns on two lines when they would not fit side by side. */
static void print_heading(const struct ladder *ladder)
{
	const struct capture_selection *selection = &ladder->selection;
	size_t lines = 1;

	for (size_t lane = 0; lane < selection->lane_count; lane++)
		if (strlen(selection->lanes[lane].actor->name) >= ladder->pitch)
			lines = 2;
	for (size_t turn = 0; turn < lines; turn++) {
		char line[MAX_WIDTH + 1] = "";

		memset(line, ' ', ladder->width);
		for (size_t lane = turn; lane < selection->lane_count; lane += lines)
			centre(line, ladder->width, column_of(ladder, lane), selection->lanes[lane].actor->name,
			       lines * ladder->pitch - 1);

		size_t size = ladder->width;

		while (size && line[size - 1] == ' ')
			size--;
		fprintf(ladder->out, "%-*s%.*s\n", MARGIN, turn + 1 == lines ? "frame    time" : "", (int)size,
			line);
	}
}

static void draw_arrow(const struct ladder *ladder, const struct capture_row *row, const char *label,
		       char *line)
{
	size_t from = column_of(ladder, row->from), to = column_of(ladder, row->to);
	size_t left = from < to ? from : to, right = from < to ? to : from;

	memcpy(line, ladder->rails, ladder->width + 1);
	if (from == to) {
		line[from + 1] = '<';
		line[from + 2] = '\'';
		return;
	}
	memset(line + left + 1, row->message->protocol == CAPTURE_SIP ? '-' : '.', right - left - 1);
	line[from < to ? right - 1 : left + 1] = from < to ? '>' : '<';

	/* The whole label if there is room, else its first word, or as much of that as can be read. */
	size_t room = right - left - 3, size = strlen(label) <= room ? strlen(label) : strcspn(label, " ");

	if (room >= MIN_LABEL)
		centre(line, ladder->width, (left + right + 1) / 2, label, size < room ? size : room);
}

static void print_indented(const struct ladder *ladder, const char *text)
{
	for (size_t size; *text; text += size + (text[size] != '\0')) {
		size = strcspn(text, "\r\n");
		fprintf(ladder->out, "%*s%.*s\n", size ? MARGIN + 2 : 0, "", (int)size, text);
	}
}

static void print_notes(const struct ladder *ladder, const struct capture_message *message)
{
	struct capture_note note = {0};
	struct span why = capture_refusal(message);
	char text[4 * LABEL_SIZE];

	while (capture_next_note(message, &note))
		fprintf(ladder->out, "%*s%s %s %s\n", MARGIN, "", ladder->rails,
			note.broken ? "BROKEN" : "  rule", span_printable(note.rule, text, sizeof text));
	if (why.data)
		fprintf(ladder->out, "%*s%s    why %s\n", MARGIN, "", ladder->rails,
			span_printable(why, text, sizeof text));
}

static void print_row(const struct ladder *ladder, const struct capture_row *row)
{
	const struct capture_message *message = row->message;
	int64_t ms = (message->time_us - ladder->start_us) / 1000;
	char label[LABEL_SIZE], line[MAX_WIDTH + 1], method[LABEL_SIZE];

	capture_message_label(message, label, sizeof label);
	if (ladder->pitch)
		draw_arrow(ladder, row, label, line);
	else
		snprintf(line, sizeof line, " %-16s -> %-16s", message->from.actor->name,
			 message->to.actor->name);
	fprintf(ladder->out, "%5" PRIu64 " %s%3lld.%03lld %s %-3s %s", message->frame, ms < 0 ? "-" : "",
		llabs(ms) / 1000, llabs(ms) % 1000, line,
		message->interface == CAPTURE_ON_OTHER ? "" : capture_interface_name(message->interface),
		label);
	if (message->protocol == CAPTURE_SIP && message->status >= 200 && !span_is(message->method, "INVITE"))
		fprintf(ladder->out, " (%s)", span_printable(message->method, method, sizeof method));
	if (message->repeats)
		fprintf(ladder->out, " x%u", message->repeats + 1);
	fputs(message->truncated ? " (cut short)\n" : "\n", ladder->out);
	if (ladder->options->rules)
		print_notes(ladder, message);
	if (ladder->options->full) {
		char *text = capture_message_text(message, ladder->options->secrets);

		print_indented(ladder, text);
		fputc('\n', ladder->out);
		free(text);
	}
}

void capture_print_ladder(FILE *out, const struct capture *capture,
			  const struct capture_ladder_options *options)
{
	struct ladder ladder = {.out = out, .options = options};

	capture_select(&ladder.selection, capture, &options->filter);
	if (ladder.selection.row_count) {
		ladder.start_us = ladder.selection.rows[0].message->time_us;
		lay_out(&ladder);
		if (ladder.pitch)
			print_heading(&ladder);
	}
	for (size_t i = 0; i < ladder.selection.row_count; i++)
		print_row(&ladder, &ladder.selection.rows[i]);
	capture_selection_free(&ladder.selection);
}
