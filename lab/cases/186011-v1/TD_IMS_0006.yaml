id: TD_IMS_0006
summary: An INVITE crosses with the CSCFs' Via and Record-Route, the asserted identity, icid and orig-ioi
note: The S-CSCF heads Record-Route, with the P-CSCF beneath it. TP_IMS_5107_02 is listed but not printed here; TD_IMS_0026 judges it.
parties:
  caller: user_1@a
  callee: user_1@b
steps:
  - flow: call
    from: caller
    to: callee
    headers: {P-Preferred-Identity: <$caller.public>}
    answer-headers: {P-Preferred-Identity: <$callee.public>}
checks:
  - use: TP_IMS_5046_01
  - use: TP_IMS_5097_01
  - use: TP_IMS_5097_02
  - {id: sequence, sequence: [call]}
