id: TD_IMS_0019
summary: A call to a user who does not exist fails with 404 or 604
parties:
  caller: user_1@a
steps:
  - {send: INVITE, by: caller, to: "sip:non_existent_user@$b.domain"}
  - {expect: [404, 604], at: caller}
checks:
  - use: TP_IMS_5132_01
  - {id: sequence, sequence: [{use: rejected, with: {STATUS: 404|604}}]}
