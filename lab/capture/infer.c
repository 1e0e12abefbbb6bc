#include "lab/capture/private.h"

void capture_infer_actors(struct capture *capture)
{
	(void)capture;
}
