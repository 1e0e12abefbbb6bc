#include "common/base/version.h"

const char *imslab_version(void)
{
	return IMSLAB_VERSION;
}
