<?xml version="1.0" encoding="UTF-8"?>
<!-- Registers by IMS AKA with the sample keys. Needs -key user, -key domain, -au and -auth_uri.
     K is written byte by byte, because SIPp would take the 0x5b in it for the start of a keyword. -->
<scenario name="register-aka">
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
    Authorization: Digest username="[user]_priv@[domain]", realm="[domain]", uri="sip:[domain]", nonce="", response="", algorithm=AKAv1-MD5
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
    [authentication aka_K=\x46\x5b\x5c\xe8\xb1\x99\xb4\x9f\xaa\x5f\x0a\x2e\xe2\x38\xa6\xbc aka_OP=0xcdc202d5123e20f62b6d676ac72cb318 aka_AMF=0xb9b9]
    Content-Length: 0

  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="200"/>
</scenario>
