/* The checks of a case, and their verdicts on a list of messages. The language is in docs/checks.md. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <jansson.h>

struct capture;
struct doc;
struct error;

/* In rising order of gravity, so that the verdict of a case is the greatest of its checks'. */
enum verdict {
	VERDICT_PASS,
	VERDICT_INCONCLUSIVE,
	VERDICT_FAIL,
};

const char *verdict_name(enum verdict verdict);

/* A party of a case. Loading needs only its name. */
struct check_party {
	const char *name;    /* "caller" */
	const char *address; /* its IP address, as text */
	unsigned port;       /* 0, unless another party or a node has the same address */
};

/* "a.ioi" or "caller.public", without the dollar sign. */
struct check_variable {
	const char *name;
	const char *value;
};

/* Who is who. A variable that is not given here is learnt from the traffic. */
struct check_scene {
	const struct check_party *parties;
	size_t party_count;
	const struct check_variable *variables;
	size_t variable_count;
	bool searched; /* nobody says that the case was played: a flow that does not even begin is inconclusive
			*/
	bool partial;  /* some hops may be out of the capture's sight: their silence is inconclusive, not a
			  failure */
};

struct check_result {
	char *id;
	enum verdict verdict;
	char *detail;   /* one line that says it all; never NULL */
	char *expected; /* these three are NULL on a pass, or where they do not apply */
	char *seen;
	char *sender;   /* whose message was at fault, or who should have sent the missing one */
	long message;   /* index in the capture of the message judged, or -1 */
	uint64_t frame; /* its frame, as Wireshark counts */
	unsigned line;  /* the line at fault in that message, from 1; 0 if none */
	char **rules;   /* those that the check cites */
	size_t rule_count;
};

struct check_results {
	struct check_result *items;
	size_t count;
	enum verdict verdict;
};

/* The named criteria and sequences of the *.yaml in `folder` (lab/checks). */
struct check_library *check_library_load(const char *folder, struct error *error);
void check_library_free(struct check_library *library);

/* Compiles the value of a case's `checks:`. The list borrows nothing from the arguments. */
struct check_list *check_list_load(const struct doc *checks, const struct check_library *library,
				   const struct check_party *parties, size_t party_count, struct error *error);
void check_list_free(struct check_list *list);

size_t check_list_count(const struct check_list *list);
const char *check_list_id(const struct check_list *list, size_t index);
/* The rules that a check cites, ending with NULL. */
const char *const *check_list_rules(const struct check_list *list, size_t index);

/* One result per check, in order. The results borrow nothing. */
void check_list_judge(const struct check_list *list, const struct capture *capture,
		      const struct check_scene *scene, struct check_results *results);

/* Appends a verdict reached elsewhere, such as a step that timed out. */
void check_results_add(struct check_results *results, const char *id, enum verdict verdict, const char *detail);
/* The "checks" array of a case in results.json. */
json_t *check_results_json(const struct check_results *results);
void check_results_free(struct check_results *results);
