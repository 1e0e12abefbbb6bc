summary: The members leave one by one, and the last is told that it is alone
params: {silent: required, next: required, last: required}
steps:
  - {flow: group-leave, by: $silent}
  - {expect: NOTIFY, at: $last, dialog: roster, with: {body: <user-count>2<}}
  - {flow: group-leave, by: $next}
  - {expect: NOTIFY, at: $last, dialog: roster, with: {body: <user-count>1<}}
  - {flow: group-leave, by: $last}
