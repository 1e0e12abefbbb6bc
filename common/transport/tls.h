/* sofia-sip reads its certificates only from a folder, under fixed names. */
#pragma once

#include "common/config/network.h"

/* A private temporary folder with the configured files under those names. NULL, with the cause, if they are
 * missing or do not fit together. */
char *tls_folder_create(const struct network *network, struct error *error);
/* Also frees the name. */
void tls_folder_remove(char *folder);
/* Which certificates a node in that role verifies, for TPTAG_TLS_VERIFY_POLICY. */
unsigned tls_policy(enum role role);
