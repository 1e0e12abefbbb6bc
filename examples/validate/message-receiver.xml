<?xml version="1.0" encoding="UTF-8"?>
<scenario name="message-receiver">
  <recv request="MESSAGE">
    <action>
      <ereg search_in="hdr" header="P-Called-Party-ID:" regexp="sip:user_1_pub@" check_it="true" assign_to="called"/>
      <log message="called as [$called]"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=[pid]
    [last_Call-ID:]
    [last_CSeq:]
    P-Preferred-Identity: <sip:[user]>
    P-Access-Network-Info: 3GPP-E-UTRAN-FDD; utran-cell-id-3gpp=0010100010019B01
    Content-Length: 0

  ]]></send>
</scenario>
