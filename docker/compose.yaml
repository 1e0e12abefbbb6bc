# Both networks with a container per node, and Redis. From the top of the checkout:
#   docker build -f docker/Dockerfile -t imslab . && docker-compose -f docker/compose.yaml up
# The nodes have the addresses of a lab, with 172.28 in place of 127.10. No port is published.
version: "2.4"

x-node: &node
  image: imslab
  restart: unless-stopped
  depends_on: [redis]
  environment:
    IMSLAB_STORE: redis://172.28.0.10:6379/0

services:
  redis:
    image: redis:7
    restart: unless-stopped
    command: redis-server --appendonly yes --protected-mode no
    volumes: ["state:/data"]
    networks: {ims: {ipv4_address: 172.28.0.10}}

  dns-a:
    <<: *node
    command: imslab up --conf /etc/imslab --only a --node dns
    networks: {ims: {ipv4_address: 172.28.1.53}}
  hss-a:
    <<: *node
    command: ims-hss -c /etc/imslab/ims-a.yaml
    networks: {ims: {ipv4_address: 172.28.1.15}}
  pcscf-a:
    <<: *node
    command: ims-pcscf -c /etc/imslab/ims-a.yaml
    networks: {ims: {ipv4_address: 172.28.1.11}}
  icscf-a:
    <<: *node
    command: ims-icscf -c /etc/imslab/ims-a.yaml
    networks: {ims: {ipv4_address: 172.28.1.12}}
  scscf-a:
    <<: *node
    command: ims-scscf -c /etc/imslab/ims-a.yaml
    networks: {ims: {ipv4_address: 172.28.1.13}}
  ibcf-a:
    <<: *node
    command: ims-ibcf -c /etc/imslab/ims-a.yaml
    networks: {ims: {ipv4_address: 172.28.1.14}}
  as-a:
    <<: *node
    command: ims-as -c /etc/imslab/ims-a.yaml
    networks: {ims: {ipv4_address: 172.28.1.21}}

  dns-b:
    <<: *node
    command: imslab up --conf /etc/imslab --only b --node dns
    networks: {ims: {ipv4_address: 172.28.2.53}}
  hss-b:
    <<: *node
    command: ims-hss -c /etc/imslab/ims-b.yaml
    networks: {ims: {ipv4_address: 172.28.2.15}}
  pcscf-b:
    <<: *node
    command: ims-pcscf -c /etc/imslab/ims-b.yaml
    networks: {ims: {ipv4_address: 172.28.2.11}}
  icscf-b:
    <<: *node
    command: ims-icscf -c /etc/imslab/ims-b.yaml
    networks: {ims: {ipv4_address: 172.28.2.12}}
  scscf-b:
    <<: *node
    command: ims-scscf -c /etc/imslab/ims-b.yaml
    networks: {ims: {ipv4_address: 172.28.2.13}}
  ibcf-b:
    <<: *node
    command: ims-ibcf -c /etc/imslab/ims-b.yaml
    networks: {ims: {ipv4_address: 172.28.2.14}}
  as-b:
    <<: *node
    command: ims-as -c /etc/imslab/ims-b.yaml
    networks: {ims: {ipv4_address: 172.28.2.21}}

networks:
  ims:
    ipam:
      config: [{subnet: 172.28.0.0/16}]

volumes:
  state:
