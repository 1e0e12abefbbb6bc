id: TP_IMST2_MW_GEN_05
summary: The home network names itself, by a type 1 IOI, when it accepts a registration from abroad
parties:
  visited: {plays: pcscf, user: user_1@a, register: false}
steps:
  - {register: visited}
checks:
  - id: type-1-ioi
    when: visited -> a REGISTER with Authorization;integrity-protected = yes
    message: a -> visited 200 REGISTER
    has: P-Charging-Vector;term-ioi ~ ^Type.?1
    rules: [scscf.visited-ioi]
  - id: sequence
    sequence:
      - visited -> a REGISTER
      - a -> visited 401 REGISTER
      - visited -> a REGISTER
      - a -> visited 200 REGISTER
