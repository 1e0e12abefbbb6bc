id: TD_IMS_0020
summary: The other network answers 480 for a callee who is offline and has no filter criteria
note: The flow is that of UC_02, though UC_03 is cited.
parties:
  caller: user_1@a
  callee: {user: user_1@b, register: false}
steps:
  - {send: INVITE, by: caller, to: callee}
  - {expect: 480, at: caller}
checks:
  - use: TP_IMS_5133_01
  - {id: sequence, sequence: [{use: rejected, with: {STATUS: 480}}]}
