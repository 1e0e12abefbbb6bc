#pragma once

/* Makes this program's epoll_wait stop sofia-sip's event loop from spinning. */
void epoll_spin_cure(void);
