<?xml version="1.0" encoding="UTF-8"?>
<scenario name="register">
  <send retrans="500"><![CDATA[
    REGISTER sip:[domain] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:[user]>;tag=[pid]
    To: <sip:[user]>
    Call-ID: [call_id]
    CSeq: 1 REGISTER
    Contact: <sip:[local_ip]:[local_port]>
    Expires: 600
    Supported: path
    Content-Length: 0

  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="200"/>
</scenario>
