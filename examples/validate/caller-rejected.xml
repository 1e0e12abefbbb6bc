<?xml version="1.0" encoding="UTF-8"?>
<scenario name="caller-rejected">
  <send retrans="500"><![CDATA[
    INVITE sip:[callee] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:[user]>;tag=[pid]
    To: <sip:[callee]>
    Call-ID: [call_id]
    CSeq: 1 INVITE
    Contact: <sip:[local_ip]:[local_port]>
    P-Preferred-Identity: <sip:[user]>
    P-Access-Network-Info: 3GPP-E-UTRAN-FDD; utran-cell-id-3gpp=0010100010019B01
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=- 1 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [media_ip]
    t=0 0
    m=audio [media_port] RTP/AVP 0
  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="480"/>
  <send><![CDATA[
    ACK sip:[callee] SIP/2.0
    [last_Via:]
    Max-Forwards: 70
    From: <sip:[user]>;tag=[pid]
    To: <sip:[callee]>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 1 ACK
    Content-Length: 0

  ]]></send>
</scenario>
