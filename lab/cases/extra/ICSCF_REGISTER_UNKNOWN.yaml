id: ICSCF_REGISTER_UNKNOWN
summary: A user whom the HSS does not know gets 403
parties:
  ue1: {user: user_1@a, public: 'sip:nobody@${a.domain}', private: 'nobody@${a.domain}', register: false}
steps:
  - {send: REGISTER, by: ue1}
  - {expect: 403, at: ue1}
checks:
  - id: refused
    when: a.hss -> a.icscf UAA with Experimental-Result-Code = 5001
    message: a -> ue1 final REGISTER
    has: status = 403
    rules: [icscf.register-refused]
  - id: sequence
    sequence:
      - ue1 -> a REGISTER
      - a.icscf -> a.hss UAR
      - a -> ue1 403 REGISTER
