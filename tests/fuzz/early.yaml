id: early
summary: Registrations that need no nonce, so that replaying them to a fuzzed S-CSCF gives it users to serve
parties:
  caller: {user: user_1@a, auth: early}
  callee: {user: user_2@a, auth: early}
steps:
  - {flow: call, from: caller, to: callee}
  - {flow: watch-registration, from: caller}
checks:
  - {id: sequence, sequence: [caller -> a INVITE]}
