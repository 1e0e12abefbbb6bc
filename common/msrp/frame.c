#include "common/msrp/frame.h"

#include <stdio.h>
#include <string.h>

#include "common/base/text.h"

#define DASHES "-------"

enum {
	TRANSACTION_LIMIT = 32,
	FLAG_AND_CRLF = 3,
};

static bool read_start_line(struct msrp_head *head, char *line)
{
	unsigned long status;
	const char *protocol = strsep(&line, " ");
	head->transaction = strsep(&line, " ");
	const char *word = strsep(&line, " ");
	if (!text_equal(protocol, "MSRP") || !word || !*word || !*head->transaction ||
	    strlen(head->transaction) > TRANSACTION_LIMIT)
		return false;
	if (text_to_unsigned(word, 999, &status))
		head->status = (int)status;
	else
		head->method = word;
	return true;
}

/* first-last/total, where the last two may be "*". Where the chunk really ends, only its end-line says. */
static void read_range(struct msrp_head *head, char *value)
{
	unsigned long first = 0, total = MSRP_SIZE_UNKNOWN;
	const char *first_text = strsep(&value, "-");
	strsep(&value, "/");
	head->bad_range = !value || !text_to_unsigned(first_text, INT64_MAX, &first) || first == 0 ||
			  (!text_equal(value, "*") && !text_to_unsigned(value, INT64_MAX, &total));
	head->offset = first - 1;
	head->total = total;
}

static bool read_header(struct msrp_head *head, char *line)
{
	const struct {
		const char *name;
		const char **value;
	} headers[] = {
		{"To-Path", &head->to_path},
		{"From-Path", &head->from_path},
		{"Message-ID", &head->message_id},
		{"Content-Type", &head->content_type},
		{"Success-Report", &head->success_report},
		{"Failure-Report", &head->failure_report},
		{"Status", &head->report_status},
	};
	const char *name = strsep(&line, ":");
	if (!line)
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(headers); i++)
		if (text_equal_nocase(name, headers[i].name))
			*headers[i].value = text_trim(line);
	if (text_equal_nocase(name, "Byte-Range"))
		read_range(head, text_trim(line));
	return true;
}

/* `data` is whole lines. */
static bool read_head(struct msrp_framer *framer, const char *data, size_t size)
{
	struct msrp_head *head = &framer->head;
	*head = (struct msrp_head){.total = MSRP_SIZE_UNKNOWN};
	if (memchr(data, '\0', size))
		return false;
	*(char *)mempcpy(framer->text, data, size) = '\0';
	char *rest = NULL;
	for (char *line = strtok_r(framer->text, "\r\n", &rest); line; line = strtok_r(NULL, "\r\n", &rest))
		if (!(head->transaction ? read_header(head, line) : read_start_line(head, line)))
			return false;
	return head->to_path && head->from_path;
}

/* A head ends at an empty line or, with no content, at the end-line. The line end before either is left in the
 * stream, so that the end-line looks the same after content and after none. */
static struct msrp_event frame_head(struct msrp_framer *framer, const char *data, size_t size)
{
	const char *end = data + (size < MSRP_HEAD_LIMIT ? size : MSRP_HEAD_LIMIT);
	if (memcmp(data, "MSRP ", size < 5 ? size : 5) != 0)
		return (struct msrp_event){.kind = MSRP_MALFORMED};
	for (const char *at = data; (at = memmem(at, end - at, "\r\n", 2)) && end - at >= 4; at += 2) {
		bool has_content = memcmp(at + 2, "\r\n", 2) == 0;
		if (!has_content && memcmp(at + 2, "--", 2) != 0)
			continue;
		if (!read_head(framer, data, at - data))
			return (struct msrp_event){.kind = MSRP_MALFORMED};
		framer->state = has_content ? MSRP_AT_CONTENT : MSRP_IN_CONTENT;
		return (struct msrp_event){.kind = MSRP_HEAD, .consumed = at - data + (has_content ? 2 : 0)};
	}
	return (struct msrp_event){.kind = size < MSRP_HEAD_LIMIT ? MSRP_NEED_MORE : MSRP_MALFORMED};
}

static struct msrp_event frame_content(struct msrp_framer *framer, const char *data, size_t size)
{
	char mark[sizeof "\r\n" DASHES + TRANSACTION_LIMIT];
	size_t mark_size = (size_t)snprintf(mark, sizeof mark, "\r\n" DASHES "%s", framer->head.transaction);
	size_t line_size = mark_size + FLAG_AND_CRLF;
	size_t skip = framer->state == MSRP_AT_CONTENT ? 2 : 0; /* the empty line */
	const char *start = data + skip, *end = data + size;
	for (const char *at = data; (at = memmem(at, end - at, mark, mark_size)) && at + line_size <= end;
	     at++) {
		const char *flag = at + mark_size;
		if (!*flag || !strchr("+$#", *flag) || memcmp(flag + 1, "\r\n", 2) != 0)
			continue;
		framer->state = MSRP_IN_HEAD;
		return (struct msrp_event){MSRP_TAIL, at - data + line_size, start, at > start ? at - start : 0,
					   (enum msrp_flag)flag[0]};
	}
	/* Small amounts wait, so that a short message comes in one piece. The end may hold part of an end-line.
	 */
	if (size < MSRP_HEAD_LIMIT)
		return (struct msrp_event){.kind = MSRP_NEED_MORE};
	framer->state = MSRP_IN_CONTENT;
	return (struct msrp_event){MSRP_CONTENT, size - line_size, start, size - line_size - skip, MSRP_MORE};
}

struct msrp_event msrp_frame(struct msrp_framer *framer, const char *data, size_t size)
{
	return framer->state == MSRP_IN_HEAD ? frame_head(framer, data, size)
					     : frame_content(framer, data, size);
}
