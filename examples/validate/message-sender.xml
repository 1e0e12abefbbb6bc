<?xml version="1.0" encoding="UTF-8"?>
<scenario name="message-sender">
  <send retrans="500"><![CDATA[
    MESSAGE sip:[callee] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:[user]>;tag=[pid]
    To: <sip:[callee]>
    Call-ID: [call_id]
    CSeq: 1 MESSAGE
    P-Preferred-Identity: <sip:[user]>
    P-Access-Network-Info: 3GPP-E-UTRAN-FDD; utran-cell-id-3gpp=0010100010019B01
    Content-Type: text/plain
    Content-Length: [len]

    Hello
  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="200"/>
</scenario>
