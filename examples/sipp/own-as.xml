<?xml version="1.0" encoding="UTF-8"?>
<!-- An application server that sees one INVITE and stays out of the dialog. It takes its own Route entry off, adds a
     Via and a Subject, sends the request back to the S-CSCF, and relays the 180 and the 200. -->
<scenario name="own-as">
  <recv request="INVITE">
    <action>
      <ereg search_in="msg" check_it="true" assign_to="all,start,before,separator,after"
            regexp="^INVITE ([[:print:]]*)..(.*)Route: &lt;sip:as-[^>]*>(, *|..Route: )(.*)$"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 100 Trying
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>
  <send><![CDATA[
    INVITE [$start]
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=z9hG4bK[pid]as[call_number]
    Subject: seen by SIPp
    [$before]Route: [$after]
  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="180">
    <action>
      <ereg search_in="msg" regexp="Via: [[:print:]]*..(.*)$" check_it="true" assign_to="all,rest"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 180 Ringing
    [$rest]
  ]]></send>
  <recv response="200">
    <action>
      <ereg search_in="msg" regexp="Via: [[:print:]]*..(.*)$" check_it="true" assign_to="all,rest"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [$rest]
  ]]></send>
  <Reference variables="all,separator"/>
</scenario>
