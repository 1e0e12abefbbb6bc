<?xml version="1.0" encoding="UTF-8"?>
<!-- Every INVITE, in all session cases: supplementary services. It goes on if the server does not answer. -->
<InitialFilterCriteria>
  <Priority>10</Priority>
  <TriggerPoint>
    <!-- Every group must hold, and any trigger of a group will do. -->
    <ConditionTypeCNF>1</ConditionTypeCNF>
    <SPT><ConditionNegated>0</ConditionNegated><Group>0</Group><Method>INVITE</Method></SPT>
  </TriggerPoint>
  <ApplicationServer>
    <ServerName>sip:as-2.ims-b.net</ServerName>
    <DefaultHandling>0</DefaultHandling>
  </ApplicationServer>
</InitialFilterCriteria>
