#define SRES_CONTEXT_T struct enum_query

#include "common/enum/enum.h"

#include <stdlib.h>

#include <sofia-sip/sresolv.h>

#include "common/base/alloc.h"
#include "common/base/timer.h"

struct enum_query {
	struct enum_resolver *resolver;
	sres_query_t *question;
	struct timer deadline; /* sofia-sip alone would wait three minutes for a silent server */
	enum enum_result unanswered;
	enum_fn *done;
	void *context;
	char *number;
};

struct enum_resolver {
	sres_resolver_t *dns;
	const char *suffix;
	unsigned deadline_ms;
	struct enum_query nobody; /* gets the answers that come too late */
};

struct enum_resolver *enum_resolver_create(su_root_t *root, const char *resolver_file, const char *suffix,
					   unsigned deadline_ms)
{
	sres_resolver_t *dns = sres_resolver_create(root, resolver_file, TAG_END());
	if (!dns)
		return NULL;
	struct enum_resolver *resolver = xcalloc(1, sizeof(*resolver));
	*resolver = (struct enum_resolver){
		.dns = dns, .suffix = suffix, .deadline_ms = deadline_ms, .nobody.resolver = resolver};
	return resolver;
}

void enum_resolver_destroy(struct enum_resolver *resolver)
{
	if (resolver)
		sres_resolver_destroy(resolver->dns);
	free(resolver);
}

static void discard(struct enum_query *nobody, sres_query_t *question, sres_record_t **answers)
{
	(void)question;
	sres_free_answers(nobody->resolver->dns, answers);
}

void enum_cancel(struct enum_query *query)
{
	if (!query)
		return;
	sres_query_bind(query->question, discard, &query->resolver->nobody);
	timer_stop(&query->deadline);
	free(query->number);
	free(query);
}

static void finish(struct enum_query *query, enum enum_result result, const char *uri)
{
	query->done(query->context, result, result == ENUM_FOUND ? uri : NULL);
	enum_cancel(query);
}

/* The first usable record wins; `answers` are sorted by order and preference. */
static enum enum_result choose(sres_record_t *const *answers, const char *number, char uri[ENUM_URI_SIZE])
{
	if (!answers)
		return ENUM_FAILED;
	for (; *answers; answers++) {
		const sres_common_t *record = (*answers)->sr_record;
		const sres_naptr_record_t *naptr = (*answers)->sr_naptr;
		if (record->r_status == SRES_NAME_ERR || record->r_status == SRES_RECORD_ERR)
			continue;
		if (record->r_status != SRES_OK)
			return ENUM_FAILED;
		if (record->r_type == sres_type_naptr &&
		    enum_apply(naptr->na_flags, naptr->na_services, naptr->na_regexp, number, uri))
			return ENUM_FOUND;
	}
	return ENUM_UNKNOWN;
}

static void on_answers(struct enum_query *query, sres_query_t *question, sres_record_t **answers)
{
	(void)question;
	char uri[ENUM_URI_SIZE];
	query->question = NULL;
	sres_sort_answers(query->resolver->dns, answers);
	enum enum_result result = choose(answers, query->number, uri);
	sres_free_answers(query->resolver->dns, answers);
	finish(query, result, uri);
}

static void on_deadline(struct timer *timer)
{
	struct enum_query *query = CONTAINER_OF(timer, struct enum_query, deadline);
	finish(query, query->unanswered, NULL);
}

struct enum_query *enum_lookup(struct enum_resolver *resolver, const char *number, enum_fn *done, void *context)
{
	struct enum_query *query = xcalloc(1, sizeof(*query));
	*query = (struct enum_query){
		.resolver = resolver, .done = done, .context = context, .number = xstrdup(number)};

	char name[ENUM_NAME_SIZE];
	bool valid = enum_name(number, resolver->suffix, name);
	if (valid)
		query->question = sres_query(resolver->dns, on_answers, query, sres_type_naptr, name);
	query->unanswered = valid ? ENUM_FAILED : ENUM_UNKNOWN;
	timer_start(&query->deadline, query->question ? resolver->deadline_ms : 0, on_deadline);
	return query;
}
