/* The filter criteria of a user's row: names of files in the criteria folder, or the Cx XML itself. */
#pragma once

#include <jansson.h>
#include <uthash.h>

#include "common/base/text.h"

/* What one cell stands for. Users with the same cell share it. */
struct criteria {
	char *cell;
	char *xml; /* InitialFilterCriteria elements */
	bool serve_unregistered;
	unsigned holders;
	struct criteria_library *library;
	UT_hash_handle hh;
};

struct criteria_library {
	char *folder;
	struct criteria *in_use;
};

/* Reads and checks them as an S-CSCF would. NULL with the cause. */
struct criteria *criteria_hold(struct criteria_library *library, const char *cell, struct error *error);
void criteria_release(struct criteria *criteria); /* takes NULL */

/* Appends the XML for the API's short form of one criterion. */
bool criterion_from_json(struct buffer *xml, const json_t *fields, size_t default_priority,
			 struct error *error);
