#include "hss-stub/user.h"

#include <stdlib.h>
#include <string.h>

#include "common/headers/uri.h"
#include "common/profile/profile.h"

enum {
	PROFILE_BYTES_MAX = CX_MAX_MESSAGE_BYTES - 4000,
	PLAIN_CELL_MAX = 250,
};

const char *user_impi(const struct user *user)
{
	return user->row.cells[COLUMN_IMPI];
}

const struct identity *user_identity(const struct user *user, const char *key)
{
	for (size_t i = 0; i < user->identity_count; i++)
		if (strcmp(user->identities[i].key, key) == 0)
			return &user->identities[i];
	return NULL;
}

const struct identity *user_default_identity(const struct user *user, unsigned set)
{
	for (size_t i = 0; i < user->identity_count; i++)
		if (user->identities[i].set == set && !user->identities[i].barred)
			return &user->identities[i];
	return NULL;
}

unsigned user_possible_schemes(const struct user *user)
{
	char *const *cells = user->row.cells;

	return (cells[COLUMN_PASSWORD] ? 1U << CX_SCHEME_DIGEST : 0) |
	       (cells[COLUMN_K] ? 1U << CX_SCHEME_AKA : 0) |
	       (cells[COLUMN_BEARER] ? 1U << CX_SCHEME_EARLY_IMS : 0);
}

void user_aka_secret(const struct user *user, struct aka_secret *secret, uint8_t amf[AKA_AMF_SIZE])
{
	char *const *cells = user->row.cells;
	uint8_t op[AKA_KEY_SIZE];

	hex_decode(secret->k, sizeof(secret->k), cells[COLUMN_K]);
	hex_decode(amf, AKA_AMF_SIZE, cells[COLUMN_AMF] ? cells[COLUMN_AMF] : "0000");
	if (cells[COLUMN_OPC])
		hex_decode(secret->opc, sizeof(secret->opc), cells[COLUMN_OPC]);
	else if (hex_decode(op, sizeof(op), cells[COLUMN_OP]))
		milenage_derive_opc(secret, op);
}

/* False if the cell is anything but at most CX_MAX_CAPABILITIES numbers. */
static bool read_numbers(const char *cell, uint32_t *numbers, size_t *count)
{
	unsigned long number;

	*count = 0;
	for (struct word word; next_word(&cell, &word); numbers[(*count)++] = number)
		if (*count == CX_MAX_CAPABILITIES || !text_to_unsigned(word.text, INT32_MAX, &number))
			return false;
	return true;
}

struct cx_capabilities user_capabilities(const struct user *user)
{
	struct cx_capabilities needed = {0};

	read_numbers(user->row.cells[COLUMN_CAPABILITIES], needed.mandatory, &needed.mandatory_count);
	read_numbers(user->row.cells[COLUMN_OPTIONAL_CAPABILITIES], needed.optional, &needed.optional_count);
	return needed;
}

/* A wildcard is no URI, and is its own key. */
static struct identity_key key_of(const struct user *user, const char *uri, bool *wildcard)
{
	struct identity_key key = {""};

	*wildcard = user->is_service && strchr(uri, '!') != strrchr(uri, '!');
	if (!*wildcard)
		return identity_key(uri);
	if (strlen(uri) < sizeof(key.text))
		snprintf(key.text, sizeof(key.text), "%s", uri);
	return key;
}

static bool add_identity(struct user *user, const char *uri, unsigned set, struct error *error)
{
	bool wildcard;
	struct identity_key key = key_of(user, uri, &wildcard);

	if (!key.text[0] || strpbrk(uri, "<>\"") ||
	    (strncasecmp(uri, "sip:", 4) && strncasecmp(uri, "sips:", 5) && strncasecmp(uri, "tel:", 4)))
		return error_set(error, "'%.80s' is not a sip: or tel: URI", uri);
	if (user_identity(user, key.text))
		return error_set(error, "%s is there twice", uri);
	if (user->identity_count == CX_MAX_IDENTITIES)
		return error_set(error, "a user can have at most %d", CX_MAX_IDENTITIES);
	user->identities = xrealloc(user->identities, (user->identity_count + 1) * sizeof(*user->identities));
	user->identities[user->identity_count++] = (struct identity){
		.uri = xstrdup(uri), .key = xstrdup(key.text), .user = user, .set = set, .wildcard = wildcard};
	return true;
}

static bool read_identities(struct user *user, const char *cell, struct error *error)
{
	unsigned set = 0;

	for (struct word word; next_word(&cell, &word);) {
		if (word.text[0] == '|')
			set = user->identity_count ? user->identities[user->identity_count - 1].set + 1 : 0;
		else if (!add_identity(user, word.text, set, error))
			return false;
	}
	return user->identity_count || error_set(error, "a user needs a public identity");
}

static bool read_barring(struct user *user, const char *cell, struct error *error)
{
	bool wildcard;

	for (size_t i = 0; i < user->identity_count; i++)
		user->identities[i].barred = cell_is_yes(cell);
	if (cell_is_yes(cell) || cell_is_no(cell))
		return true;
	for (struct word word; next_word(&cell, &word);) {
		const struct identity *identity = user_identity(user, key_of(user, word.text, &wildcard).text);
		if (!identity)
			return error_set(error, "'%.80s' is neither yes, no, nor one of the user's identities",
					 word.text);
		user->identities[identity - user->identities].barred = true;
	}
	return true;
}

static bool read_schemes(struct user *user, const char *cell, struct error *error)
{
	static const char *const names[] = {
		[CX_SCHEME_DIGEST] = "digest", [CX_SCHEME_AKA] = "aka", [CX_SCHEME_EARLY_IMS] = "early"};
	static const enum column needs[] = {[CX_SCHEME_DIGEST] = COLUMN_PASSWORD,
					    [CX_SCHEME_AKA] = COLUMN_K,
					    [CX_SCHEME_EARLY_IMS] = COLUMN_BEARER};

	user->schemes = cell ? 0 : user_possible_schemes(user);
	for (struct word word; next_word(&cell, &word);) {
		size_t scheme = CX_SCHEME_DIGEST;
		while (scheme < ARRAY_SIZE(names) && !text_equal_nocase(word.text, names[scheme]))
			scheme++;
		if (scheme == ARRAY_SIZE(names))
			return error_set(error, "'%.40s' is not digest, aka or early", word.text);
		if (!user->row.cells[needs[scheme]])
			return error_set(error, "%s needs the column '%s'", names[scheme],
					 column_names[needs[scheme]]);
		user->schemes |= 1U << scheme;
	}
	return true;
}

/* The error never quotes the cell, which is a secret. */
static bool check_key(const struct user *user, enum column column, struct error *error)
{
	char *const *cells = user->row.cells;
	uint8_t bytes[AKA_KEY_SIZE];
	size_t size = column == COLUMN_AMF ? AKA_AMF_SIZE : AKA_KEY_SIZE;

	if (!hex_decode(bytes, size, cells[column]))
		return error_set(
			error, "expected %zu hexadecimal digits; a spreadsheet may have dropped leading zeros",
			2 * size);
	if (column == COLUMN_K && !cells[COLUMN_OP] == !cells[COLUMN_OPC])
		return error_set(error, "it needs either op or opc, and not both");
	return true;
}

static bool has_control_character(const char *cell, const char *allowed)
{
	for (; *cell; cell++)
		if ((unsigned char)*cell < ' ' && !strchr(allowed, *cell))
			return true;
	return false;
}

static bool read_cell(struct user *user, enum column column, const char *cell, struct error *error)
{
	uint32_t numbers[CX_MAX_CAPABILITIES];
	unsigned long number;
	struct netaddr address;
	size_t count;

	switch (column) {
	case COLUMN_IMPI:
	case COLUMN_DISPLAY_NAME:
	case COLUMN_PASSWORD:
		if (column == COLUMN_IMPI && (strpbrk(cell, " \"/") || text_starts(cell, "sip:")))
			return error_set(error, "'%.80s' is not a private identity, such as name@domain", cell);
		return (strlen(cell) <= PLAIN_CELL_MAX && !has_control_character(cell, "")) ||
		       error_set(error, "expected one line of at most %d bytes", PLAIN_CELL_MAX);
	case COLUMN_K:
	case COLUMN_OP:
	case COLUMN_OPC:
	case COLUMN_AMF:
		return check_key(user, column, error);
	case COLUMN_SQN:
		if (!text_to_unsigned(cell, AKA_SQN_MAX, &number))
			return error_set(error, "expected a decimal number of at most 48 bits");
		user->state.sqn = number;
		return true;
	case COLUMN_BEARER:
		return netaddr_parse(&address, cell, 0) ||
		       error_set(error, "'%.80s' is not an IP address", cell);
	case COLUMN_MEDIA_PROFILE:
		return text_to_unsigned(cell, INT32_MAX, &number) || error_set(error, "expected a number");
	case COLUMN_SHARED_SETS:
	case COLUMN_CAPABILITIES:
	case COLUMN_OPTIONAL_CAPABILITIES:
		return read_numbers(cell, numbers, &count) ||
		       error_set(error, "expected at most %d numbers", CX_MAX_CAPABILITIES);
	case COLUMN_TYPE:
		return user->is_service || text_equal_nocase(cell, "user") ||
		       error_set(error, "'%.40s' is neither user nor service", cell);
	case COLUMN_SERVER:
		if (!user->is_service)
			return error_set(error, "only a row whose type is service has one");
		return (text_starts(cell, "sip:") && identity_key(cell).text[0]) ||
		       error_set(error, "'%.80s' is not a sip: URI", cell);
	default:
		return true;
	}
}

/* Only what can make a profile long or unreadable is worth the time, in a table of 100,000. */
static bool check_profiles(const struct user *user, struct error *error)
{
	char why[256];
	bool ok = true;

	for (unsigned set = 0; ok && set <= user->identities[user->identity_count - 1].set; set++) {
		if (!user->criteria && !user->is_service && !user->row.cells[COLUMN_SERVICES])
			break;
		char *xml = user_profile(user, set, NULL);
		struct profile *profile = NULL;
		if (strlen(xml) > PROFILE_BYTES_MAX)
			ok = error_set(error, "the profile has %zu bytes, and Cx carries %d", strlen(xml),
				       PROFILE_BYTES_MAX);
		else if (user->is_service &&
			 !(profile = profile_parse(xml, strlen(xml), NULL, why, sizeof(why))))
			ok = error_set(error, "an S-CSCF would refuse the profile: %s", why);
		profile_unref(profile);
		free(xml);
	}
	return ok;
}

static bool read_row(struct user *user, struct criteria_library *library, struct error *error)
{
	char *const *cells = user->row.cells;

	if (!cells[COLUMN_IMPI])
		return error_set(error, "impi: a user needs a private identity");
	user->is_service = text_equal_nocase(cells[COLUMN_TYPE], "service");
	for (enum column column = 0; column < COLUMN_COUNT; column++) {
		if (cells[column] && has_control_character(cells[column], "\t\r\n"))
			return error_set(error, "%s: it holds a control character", column_names[column]);
		if (cells[column] && !read_cell(user, column, cells[column], error))
			return error_prefix(error, "%s", column_names[column]);
	}
	if (!read_identities(user, cells[COLUMN_IMPUS], error))
		return error_prefix(error, "impus");
	if (!read_barring(user, cells[COLUMN_BARRED], error))
		return error_prefix(error, "barred");
	if (!read_schemes(user, cells[COLUMN_SCHEMES], error))
		return error_prefix(error, "schemes");
	if (cells[COLUMN_CRITERIA] && !(user->criteria = criteria_hold(library, cells[COLUMN_CRITERIA], error)))
		return error_prefix(error, "criteria");
	return check_profiles(user, error);
}

struct user *user_create(struct row *row, struct criteria_library *library, struct error *error)
{
	struct user *user = xcalloc(1, sizeof(*user));

	*user = (struct user){.row = *row, .holders = 1};
	*row = (struct row){0};
	if (read_row(user, library, error))
		return user;
	user_release(user);
	return NULL;
}

struct user *user_hold(struct user *user)
{
	if (user)
		user->holders++;
	return user;
}

void user_release(struct user *user)
{
	if (!user || --user->holders)
		return;
	for (size_t i = 0; i < user->identity_count; i++) {
		free(user->identities[i].uri);
		free(user->identities[i].key);
	}
	free(user->identities);
	criteria_release(user->criteria);
	row_clear(&user->row);
	free(user);
}

void state_deregister(struct state *state, uint32_t sets)
{
	state->registered &= ~sets;
	state->unregistered &= ~sets;
	if (!state->registered && !state->unregistered)
		*state = (struct state){.sqn = state->sqn};
}
