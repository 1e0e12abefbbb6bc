<?xml version="1.0" encoding="UTF-8"?>
<!-- An INVITE for a user who is not registered. It fails if the server does not answer. -->
<InitialFilterCriteria>
  <Priority>0</Priority>
  <TriggerPoint>
    <!-- Every group must hold, and any trigger of a group will do. -->
    <ConditionTypeCNF>1</ConditionTypeCNF>
    <SPT><ConditionNegated>0</ConditionNegated><Group>0</Group><Method>INVITE</Method></SPT>
    <SPT><ConditionNegated>0</ConditionNegated><Group>1</Group><SessionCase>2</SessionCase></SPT>
  </TriggerPoint>
  <ApplicationServer>
    <ServerName>sip:as-1.ims-a.net</ServerName>
    <DefaultHandling>1</DefaultHandling>
  </ApplicationServer>
</InitialFilterCriteria>
