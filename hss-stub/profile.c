/* A user's profile as Cx carries it (TS 29.228 annex E). */
#include "hss-stub/user.h"

#include "common/profile/profile.h"
#include "hss-stub/markup.h"

static void put_identity(struct buffer *xml, const struct identity *identity)
{
	const struct user *user = identity->user;
	const char *display_name = user->row.cells[COLUMN_DISPLAY_NAME];

	buffer_printf(xml, "<PublicIdentity><BarringIndication>%d</BarringIndication>", identity->barred);
	markup_element(xml, "Identity", identity->uri);
	if (user->is_service || display_name) {
		enum profile_identity_type type = identity->wildcard ? PROFILE_WILDCARDED_PSI
						  : user->is_service ? PROFILE_DISTINCT_PSI
								     : PROFILE_PUBLIC_USER;
		buffer_printf(xml, "<Extension><IdentityType>%d</IdentityType>", type);
		markup_element(xml, "WildcardedPSI", identity->wildcard ? identity->uri : NULL);
		if (display_name) {
			buffer_printf(xml, "<Extension>");
			markup_element(xml, "DisplayName", display_name);
			buffer_printf(xml, "</Extension>");
		}
		buffer_printf(xml, "</Extension>");
	}
	buffer_printf(xml, "</PublicIdentity>");
}

static void put_list(struct buffer *xml, const char *opening, const char *item, const char *cell,
		     const char *closing)
{
	if (!cell)
		return;
	buffer_printf(xml, "%s", opening);
	for (struct word word; next_word(&cell, &word);)
		markup_element(xml, item, word.text);
	buffer_printf(xml, "%s", closing);
}

char *user_profile(const struct user *user, unsigned set, const struct identity *only)
{
	char *const *cells = user->row.cells;
	struct buffer xml = {0};

	buffer_printf(&xml, "<?xml version=\"1.0\" encoding=\"UTF-8\"?><IMSSubscription>");
	markup_element(&xml, "PrivateID", user_impi(user));
	buffer_printf(&xml, "<ServiceProfile>");
	for (const struct identity *each = user->identities; each < user->identities + user->identity_count;
	     each++)
		if (only ? each == only : each->set == set)
			put_identity(&xml, each);
	if (cells[COLUMN_MEDIA_PROFILE] || cells[COLUMN_SERVICES]) {
		buffer_printf(&xml, "<CoreNetworkServicesAuthorization>");
		markup_element(&xml, "SubscribedMediaProfileId", cells[COLUMN_MEDIA_PROFILE]);
		put_list(&xml, "<Extension><ListOfServiceIds>", "ServiceId", cells[COLUMN_SERVICES],
			 "</ListOfServiceIds></Extension>");
		buffer_printf(&xml, "</CoreNetworkServicesAuthorization>");
	}
	if (user->criteria)
		buffer_printf(&xml, "%s", user->criteria->xml);
	put_list(&xml, "<Extension>", "SharedIFCSetID", cells[COLUMN_SHARED_SETS], "</Extension>");
	buffer_printf(&xml, "</ServiceProfile></IMSSubscription>");
	return xml.text;
}
