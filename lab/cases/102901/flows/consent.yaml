summary: A user of IMS_B allows or blocks a watcher
params: {by: required, watcher: required, allow: true}
steps:
  - {http: POST /api/consent, node: b.as, json: {impu: $by.public, watcher: $watcher.public, allow: $allow}}
