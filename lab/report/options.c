#include "lab/report/options.h"

#include <string.h>

static bool read_bound(struct span text, uint64_t *frame)
{
	long long number = text.size ? span_number(text) : 0;

	*frame = (uint64_t)number;
	return number >= 0 && (!text.size || strspn(text.data, "0123456789") == text.size);
}

static bool read_frames(const char *text, struct capture_filter *filter, struct error *error)
{
	struct span last = span_of(text), first;

	span_split(&last, '-', &first);
	if (!read_bound(first, &filter->first_frame) ||
	    !read_bound(last.data ? last : first, &filter->last_frame) ||
	    (filter->last_frame && filter->last_frame < filter->first_frame))
		return error_set(error, "--frames %s: it should be a range of frame numbers, such as 100-250",
				 text);
	return true;
}

static bool complete_filter(struct report_options *options, struct error *error)
{
	for (const char *const *name = options->interfaces.items; *name; name++) {
		enum capture_interface interface;

		if (!capture_interface_parse(*name, &interface))
			return error_set(
				error,
				"--on %s: the interfaces are Gm, Mw, Mx, ISC, Mg, NNI, Cx, DNS, media and other",
				*name);
		options->filter.interfaces |= 1u << interface;
	}
	return !options->frames || read_frames(options->frames, &options->filter, error);
}

struct capture *report_open_capture(struct report_options *options, const char *path)
{
	struct error error;
	struct capture *capture =
		complete_filter(options, &error) ? capture_open(path, options->maps.items, &error) : NULL;

	if (!capture) {
		cli_fail(CLI_USAGE, "%s", error.text);
		return NULL;
	}
	for (size_t i = 0; capture_warning(capture, i); i++)
		cli_fail(CLI_OK, "warning: %s: %s", path, capture_warning(capture, i));
	if (!capture_count(capture))
		cli_fail(CLI_OK, "warning: %s: no SIP, Diameter, DNS or MSRP message in %llu frames", path,
			 (unsigned long long)capture_frame_count(capture));
	return capture;
}
