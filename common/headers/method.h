#pragma once

/* From now on sofia-sip reads every extension method. */
void method_cure(void);
