id: TD_MSRP_FILE_0001
summary: A picture crosses by MSRP, on the paths that the SDP gave
note: The text has image/jpg, whose registered name is image/jpeg. Either will do.
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: userPRES@b
steps:
  - {flow: file, from: ueA, to: ueB, media: picture}
checks:
  - id: TP_MSRP_9000_03
    use: msrp-9000_03
    with: &forth
      sender: ueA
      receiver: ueB
      OWN: ueA -> a initial INVITE
      OTHER: ueB -> b initial 200 INVITE
      TYPE: image/jpg | image/jpeg
  - {id: TP_MSRP_9001_04, use: msrp-9001_04, with: *forth}
  - id: sequence
    sequence:
      - {use: rcs-a-to-b, with: {FLOW: rcs-file, MEDIA: message}}
