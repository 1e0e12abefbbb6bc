id: TD_IMS_0021
summary: A call fails with 408 or 5xx when the unregistered callee's AS is unreachable and ends the session
note: The flow is that of UC_03, though UC_04 is cited.
lab: {without: [b.as]}
parties:
  caller: user_1@a
  callee: {user: user_4@b, register: false}
steps:
  - {send: INVITE, by: caller, to: callee}
  - {expect: [408, 5xx], within: 40, at: caller}
checks:
  - use: TP_IMS_5109_01
  - {id: sequence, sequence: [{use: rejected, with: {STATUS: 408|5xx}}]}
