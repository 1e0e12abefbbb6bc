#pragma once

/* The release, as in "0.1.0". */
const char *imslab_version(void);
