/* The registry behind /metrics. Private to common/admin. */
#pragma once

/* The Prometheus text format, for the caller to free. */
char *metrics_render(void);
void metrics_clear(void);
