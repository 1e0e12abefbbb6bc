<?xml version="1.0" encoding="UTF-8"?>
<!-- Sessions, messages and presence, in all session cases. Not OPTIONS, nor the reg event. -->
<InitialFilterCriteria>
  <Priority>20</Priority>
  <TriggerPoint>
    <!-- Every group must hold, and any trigger of a group will do. -->
    <ConditionTypeCNF>1</ConditionTypeCNF>
    <SPT><ConditionNegated>0</ConditionNegated><Group>0</Group><Method>INVITE</Method></SPT>
    <SPT><ConditionNegated>0</ConditionNegated><Group>0</Group><Method>MESSAGE</Method></SPT>
    <SPT><ConditionNegated>0</ConditionNegated><Group>0</Group><Method>PUBLISH</Method></SPT>
    <SPT><ConditionNegated>0</ConditionNegated><Group>0</Group><Method>SUBSCRIBE</Method></SPT>
    <SPT>
      <ConditionNegated>1</ConditionNegated><Group>1</Group>
      <SIPHeader><Header>Event</Header><Content>^reg *(;.*)?$</Content></SIPHeader>
    </SPT>
  </TriggerPoint>
  <ApplicationServer>
    <ServerName>sip:as-2.ims-b.net</ServerName>
    <DefaultHandling>0</DefaultHandling>
  </ApplicationServer>
</InitialFilterCriteria>
