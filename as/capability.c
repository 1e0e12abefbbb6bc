/* Capability discovery (TS 102 901 4.5.1). Phones answer it themselves, unless the user has no RCS. */
#include "as/services.h"

bool capability_refuses(struct txn *txn)
{
	if (txn_sip(txn)->sip_request->rq_method != sip_method_options ||
	    txn_data(txn)->session_case != SESSION_TERMINATING || served_services(txn)->rcs ||
	    !rule_on(txn, RULE_NO_RCS))
		return false;
	txn_reject(txn, 404, "%s is not provisioned for RCS: see rcs in the user's services",
		   txn_data(txn)->served);
	return true;
}
