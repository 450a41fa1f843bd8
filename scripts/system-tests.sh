#!/bin/sh
# Runs the system tests, each group with the network that it needs. Needs Linux, root, and the tools in .ci/run.
set -eu
tests='vitest run --project system'

# A namespace of their own keeps multicast off the host's interfaces.
unshare -n sh -c "ip link set lo up && $tests --exclude '**/containers/**' --exclude '**/package.test.ts'"
# Installing needs the registry.
$tests test/system/package.test.ts

# DOCKER_WRAPPER is a command that runs its arguments against a throwaway engine. Without one, the host's is used.
wrapper=${DOCKER_WRAPPER:-../shared/tools/with-docker}
[ -n "${DOCKER_WRAPPER:-}" ] || [ -x "$wrapper" ] || wrapper=env
"$wrapper" $tests test/system/containers
