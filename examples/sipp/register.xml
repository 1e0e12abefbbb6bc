<?xml version="1.0" encoding="UTF-8"?>
<!-- Registers by SIP Digest. Needs -key user, -key domain, -au, -ap and -auth_uri. -->
<scenario name="register">
  <send retrans="500"><![CDATA[
    REGISTER sip:[domain] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:[user]_pub@[domain]>;tag=[pid]r[call_number]
    To: <sip:[user]_pub@[domain]>
    Call-ID: [call_id]
    CSeq: 1 REGISTER
    Contact: <sip:[user]_pub@[local_ip]:[local_port];transport=[transport]>
    Expires: 3600
    Supported: path
    Authorization: Digest username="[user]_priv@[domain]", realm="[domain]", uri="sip:[domain]", nonce="", response="", algorithm=MD5
    Content-Length: 0

  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="401" auth="true"/>
  <send retrans="500"><![CDATA[
    REGISTER sip:[domain] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:[user]_pub@[domain]>;tag=[pid]r[call_number]
    To: <sip:[user]_pub@[domain]>
    Call-ID: [call_id]
    CSeq: 2 REGISTER
    Contact: <sip:[user]_pub@[local_ip]:[local_port];transport=[transport]>
    Expires: 3600
    Supported: path
    [authentication]
    Content-Length: 0

  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="200"/>
</scenario>
