/* Third-party registration (TS 24.229 5.4.1.7): servers learn that their user has come or gone. */
#pragma once

#include "scscf/request.h"

/* `request` and `response` are the phone's REGISTER and our 200; both NULL if the network has ended the
 * registration. */
void third_party_register(struct subscriber *subscriber, msg_t *request, msg_t *response,
			  enum ifc_registration_type type);
/* Forgets the REGISTERs whose answers are still awaited. */
void third_party_stop(struct scscf *scscf);
