/* A check as it is once compiled. Everything here lives on the home of its list. */
#pragma once

#include "lab/capture/message.h"
#include "lab/check/check.h"

#include <sofia-sip/su_alloc.h>

enum {
	CHECK_MAX_PARTIES = 12,
	CHECK_NETWORKS = 2,
	PLACE_ANY = -1,
};

/* One of the alternatives in "caller|a.pcscf". Each member is PLACE_ANY where it sets no bound. */
struct place {
	struct place *next;
	int party, network, role;
};

/* The values from 1 count from the top. */
enum {
	POSITION_ALL = 0,
	POSITION_LAST = -1,
	POSITION_REST = -2,
};

enum field_source {
	FIELD_HEADER, /* or an AVP */
	FIELD_REQUEST_URI,
	FIELD_METHOD,
	FIELD_STATUS,
	FIELD_TRANSPORT,
	FIELD_SIZE,
	FIELD_TEXT,
	FIELD_SOURCE,
	FIELD_DESTINATION,
	FIELD_DELAY,
	FIELD_BODY,
	FIELD_SDP,
	FIELD_XML,
	FIELD_DNS_NAME,
	FIELD_DNS_TYPE,
	FIELD_DNS_ANSWER,
	FIELD_DNS_NUMBER,
	FIELD_VARIABLE,
};

enum field_part {
	PART_NONE,
	PART_URI,
	PART_SCHEME,
	PART_USER,
	PART_HOST,
	PART_PORT,
	PART_DISPLAY,
	PART_TRANSPORT,
	PART_NUMBER,
	PART_TEXT,
	PART_SIZE,
};

/* The steps are applied in the order of the members. */
struct field {
	enum field_source source;
	const char *name; /* of the header, the SDP line, the XML element or the variable */
	const char *place_text;
	struct place *place;
	int position;
	const char *parameter;
	enum field_part part;
	int pick; /* a position among what the parameter gives */
	bool count;
};

struct arithmetic {
	struct arithmetic *next;
	char sign;
	double number;
};

/* Text with variables in it or, with `message` set, a field of that message. */
struct operand {
	struct operand *next;
	const char *text;
	const char *message;
	struct field field;
	bool reversed;
	struct arithmetic *arithmetic;
};

enum relation {
	RELATION_PRESENT,
	RELATION_EQUAL,
	RELATION_SAME_LIST,
	RELATION_INCLUDES,
	RELATION_IS,
	RELATION_CONTAINS,
	RELATION_MATCHES,
	RELATION_GREATER,
	RELATION_AT_LEAST,
	RELATION_LESS,
	RELATION_AT_MOST,
};

struct condition {
	struct condition *next;
	const char *text;
	bool negated; /* under `lacks` or `without` */
	bool all;
	struct field field;
	enum relation relation;
	struct operand *operands;
	struct place *place; /* of `is` */
};

struct status_range {
	struct status_range *next;
	int low, high;
};

enum dialog_state {
	DIALOG_EITHER,
	DIALOG_INITIAL,
	DIALOG_SUBSEQUENT,
};

enum {
	NTH_NEAREST = 0,
	NTH_LAST = -1,
	NTH_EVERY = -2,
};

enum step_mode {
	STEP_NEXT,
	STEP_ALSO,
	STEP_NO,
};

/* Which message: one hop. A list of them is a sequence. */
struct selector {
	struct selector *next;
	const char *text;
	const char *from_text, *to_text;
	struct place *from, *to;
	enum capture_protocol protocol;
	const char *methods; /* "INVITE|UPDATE"; NULL for any */
	bool request;
	struct status_range *statuses;
	enum dialog_state dialog;
	int nth;
	int interface; /* or PLACE_ANY */
	const char *after, *before;
	struct condition *conditions;
	enum step_mode mode;
	bool relayed; /* it is expected to be the previous message, passed on */
};

struct given {
	struct given *next;
	const char *name;
	struct selector *selector;
};

/* What a check, or one of its alternatives, demands. */
struct demand {
	struct demand *next;
	struct selector *message;
	struct condition *conditions;
	struct selector *then, *never, *sequence;
	struct demand *either;
};

struct check {
	const char *id;
	const char **rules;
	struct given *given;
	struct condition *provided;
	struct selector *when;
	struct demand demand;
};

struct check_list {
	su_home_t home[1];
	struct check *checks;
	size_t count;
	const char *parties[CHECK_MAX_PARTIES];
	size_t party_count;
};

/* "a" and "b". */
extern const char *const check_network_names[CHECK_NETWORKS];
