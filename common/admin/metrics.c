#include "common/admin/metrics.h"

#include <inttypes.h>
#include <string.h>
#include <utlist.h>

#include "common/admin/admin.h"
#include "common/base/text.h"

struct metric {
	char *name, *help;
	const uint64_t *counter;
	uint64_t (*read)(void *context);
	void *context;
	struct metric *next;
};

static struct metric *metrics;

static int family_length(const struct metric *metric)
{
	return (int)strcspn(metric->name, "{");
}

static bool same_family(const struct metric *a, const struct metric *b)
{
	return a && family_length(a) == family_length(b) && !strncmp(a->name, b->name, family_length(a));
}

/* The format wants the series of one name together. */
static struct metric *add(const char *name, const char *help)
{
	struct metric *metric = xcalloc(1, sizeof *metric);
	metric->name = xstrdup(name);
	metric->help = xstrdup(help);
	struct metric **slot = &metrics;
	while (*slot && !same_family(*slot, metric))
		slot = &(*slot)->next;
	while (same_family(*slot, metric))
		slot = &(*slot)->next;
	metric->next = *slot;
	*slot = metric;
	return metric;
}

void admin_counter(const char *name, const char *help, const uint64_t *value)
{
	add(name, help)->counter = value;
}

void admin_gauge(const char *name, const char *help, uint64_t (*read)(void *context), void *context)
{
	struct metric *metric = add(name, help);
	metric->read = read;
	metric->context = context;
}

char *metrics_render(void)
{
	struct buffer out = {0};
	for (const struct metric *previous = NULL, *m = metrics; m; previous = m, m = m->next) {
		if (!same_family(previous, m))
			buffer_printf(&out, "# HELP %.*s %s\n# TYPE %.*s %s\n", family_length(m), m->name,
				      m->help, family_length(m), m->name, m->counter ? "counter" : "gauge");
		buffer_printf(&out, "%s %" PRIu64 "\n", m->name,
			      m->counter ? *m->counter : m->read(m->context));
	}
	return out.text ? out.text : xstrdup("");
}

void metrics_clear(void)
{
	struct metric *metric, *next;
	LL_FOREACH_SAFE(metrics, metric, next) {
		free(metric->name);
		free(metric->help);
		free(metric);
	}
	metrics = NULL;
}
