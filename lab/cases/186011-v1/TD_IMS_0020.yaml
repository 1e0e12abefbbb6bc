id: TD_IMS_0020
summary: A call to an unregistered user with no services fails with 480
parties:
  caller: user_1@a
  callee: {user: user_1@b, register: false}
steps:
  - {send: INVITE, by: caller, to: callee}
  - {expect: 480, at: caller}
checks:
  - use: TP_IMS_5133_01
  - {id: sequence, sequence: [{use: rejected, with: {STATUS: 480}}]}
