<?xml version="1.0" encoding="UTF-8"?>
<!-- A capability query to the user, for the server to answer. -->
<InitialFilterCriteria>
  <Priority>30</Priority>
  <TriggerPoint>
    <!-- Every group must hold, and any trigger of a group will do. -->
    <ConditionTypeCNF>1</ConditionTypeCNF>
    <SPT><ConditionNegated>0</ConditionNegated><Group>0</Group><Method>OPTIONS</Method></SPT>
    <SPT><ConditionNegated>0</ConditionNegated><Group>1</Group><SessionCase>1</SessionCase></SPT>
    <SPT><ConditionNegated>0</ConditionNegated><Group>1</Group><SessionCase>2</SessionCase></SPT>
  </TriggerPoint>
  <ApplicationServer>
    <ServerName>sip:as-1.ims-a.net</ServerName>
    <DefaultHandling>0</DefaultHandling>
  </ApplicationServer>
</InitialFilterCriteria>
