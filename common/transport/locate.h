/* RFC 3263: the addresses of a SIP URI, one after another. */
#pragma once

#include <sofia-sip/url.h>

#include "common/node/node.h"
#include "common/transport/flow.h"

struct locator;

/* NULL if the resolver cannot be set up. */
struct locator *locator_create(const struct node *node);
/* Clear all locations first. */
void locator_destroy(struct locator *locator);
/* For a while it comes after the other addresses of its name. */
void locator_avoid(struct locator *locator, const struct flow *failed);

/* A search, embedded in its owner. Zeroed, it is over. */
struct location {
	/* DNS has answered: call `location_next` again. */
	void (*resume)(struct location *location);

	/* Private. */
	struct locator *locator;
	struct location_step *steps;
	struct sres_query_s *question;
	bool name_exists, dns_failed;
};

enum location_result {
	LOCATION_FOUND,
	LOCATION_WAITING, /* for DNS, with no deadline of its own */
	LOCATION_NO_SUCH_NAME,
	LOCATION_FAILED, /* DNS could not be asked, or its records lead nowhere */
};

/* False if the URI asks for a transport or a port that this node cannot use. */
bool location_start(struct location *location, struct locator *locator, const url_t *url);
enum location_result location_next(struct location *location, struct flow *found);
bool location_has_more(const struct location *location);
void location_clear(struct location *location);
