# The emulator and 30 nodes. See docs/containers.md.
#
#   docker compose -f docker/compose.yaml up                   # prints the monitor's address
#   docker compose -f docker/compose.yaml up --scale node=50
#   docker compose -f docker/compose.yaml exec emulator manet shell
services:
  emulator:
    image: manet-emulator
    # Otherwise Compose asks a registry for that name first.
    pull_policy: build
    build:
      context: ..
      dockerfile: docker/Dockerfile
      args: [NODE_IMAGE]
    command: [emulator, '${MANET_SCENARIO:-containers}', --settle, '5']
    environment:
      MANET_HOST: 0.0.0.0
      MANET_PORT: ${MANET_PORT:-7340}
      MANET_TOKEN: ${MANET_TOKEN:-}
      MANET_SECRET: ${MANET_SECRET:-}
    ports: ['127.0.0.1:${MANET_PORT:-7340}:${MANET_PORT:-7340}']

  node:
    image: manet-emulator
    pull_policy: never
    # Only so that the image is built first: containers may start in any order.
    depends_on: [emulator]
    command: [node, --per-host]
    environment:
      MANET_SECRET: ${MANET_SECRET:-}
    restart: on-failure
    deploy:
      replicas: 30
