#!/bin/sh
# A KAM_HOOK for the Kamailio lab: its P-CSCF subscribes to the reg event after a registration, as TS 24.229 5.2.3
# asks and as ours does. The example configuration has this, switched off.
set -eu
[ "$1" = pcscf ] || exit 0
cd "$2"
sed -i 's/^#\(#!define WITH_REGINFO\)/\1/' pcscf.cfg
sed -i 's/"publish_reginfo", 1/"publish_reginfo", 0/
	s|^loadmodule "pua"|loadmodule "db_sqlite"\n&\nmodparam("pua", "db_url", "sqlite:///'"$2"'/db")|' kamailio.cfg
cat /usr/share/kamailio/db_sqlite/standard-create.sql /usr/share/kamailio/db_sqlite/presence-create.sql | sqlite3 db
