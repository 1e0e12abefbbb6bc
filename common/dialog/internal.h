/* What the files of the dialog table share. */
#pragma once

#include <uthash.h>

#include "common/dialog/dialog.h"

/* The dialogs with one Call-ID, or one owner. */
struct dialog_group {
	struct dialog *first;
	size_t count;
	UT_hash_handle hh;
	char key[];
};

struct dialogs {
	struct proxy *proxy;
	struct node *node;
	struct dialogs_ops ops;
	void *owner;
	struct dialog_group *by_call_id, *by_owner;
	size_t count;
	char *store_kind;
};

/* table.c */
struct dialog *dialog_create(struct dialogs *dialogs, const char *call_id, const struct dialog_info *info);
struct dialog *dialogs_with_call_id(const struct dialogs *dialogs, const char *call_id);
/* It is forgotten after so long, unless this is called again. */
void dialog_expire_in(struct dialog *dialog, uint64_t ms);
void dialog_bye_answered(struct dialog *dialog);

/* record.c */
void dialog_save(const struct dialog *dialog);
void dialog_unsave(const struct dialog *dialog);
void dialogs_restore(struct dialogs *dialogs);
void dialogs_serve(struct dialogs *dialogs);
