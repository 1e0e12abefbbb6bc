/* Where imslab's own files are: in the checkout that it was built from, or where it was installed. */
#pragma once

#include <glob.h>

#include "common/config/network.h"

/* Each returns a path for the caller to free. */
char *paths_program(const char *name); /* "ims-pcscf": beside this executable */
char *paths_node(enum role role);
char *paths_data(const char *name); /* as in the checkout: "conf", "lab/cases", "lab/flows" */

/* Makes a folder to write into, and those above it. */
bool paths_make_folder(const char *path, struct error *error);
/* The files that `pattern` matches under `folder`, whose name may hold any character. False if there is none.
 * Either way the caller owes a globfree(). */
bool paths_find(const char *folder, const char *pattern, glob_t *found);
/* Whether both exist and are one file. `first` may be NULL. */
bool paths_same_file(const char *first, const char *second);
