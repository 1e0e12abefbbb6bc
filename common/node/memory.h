#pragma once

/* Free memory goes back to the system once this has not been called for `quiet_ms`. */
void memory_return_later(unsigned quiet_ms);
