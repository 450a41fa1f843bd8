import type { Address } from '../../core/address.js';
import { DEFAULT_PORT } from '../../emulator/control/server/address.js';
import { DEFAULT_AIR } from '../../proto/air.js';

export const SECRET_FILE = 'secret.txt';
const PORT = `\${MANET_PORT:-${DEFAULT_PORT}}`;
/** Without the policy, Compose asks a registry for the image first. */
const BUILD = { build: { context: '.', args: ['NODE_IMAGE'] }, pull_policy: 'build' };

/** Its texts come from a safe alphabet, because Compose would expand a `$`. */
export interface Deployment {
  readonly image: string;
  /** Paths inside the image. */
  readonly scenario: string;
  readonly module: string | undefined;
  readonly ids: readonly Address[];
  readonly clock: 'real' | 'lockstep';
  readonly tun: boolean;
}

/** A compose file for one host, whose nodes multicast on the project's bridge. */
export function composeFile(deployment: Deployment): object {
  const { image, ids, tun } = deployment;
  const environment = { MANET_SECRET: '${MANET_SECRET:-}' };
  const emulator = { ...emulatorService(deployment, environment), ...BUILD, ports: [`127.0.0.1:${PORT}:${PORT}`] };
  // Containers may start in any order. The dependency only has the image built first.
  const node = { image, pull_policy: 'never', depends_on: ['emulator'], environment, restart: 'on-failure' };
  if (!tun) {
    const replicated = { ...node, command: nodeCommand(deployment), deploy: { replicas: ids.length } };
    return { services: { emulator, node: replicated } };
  }
  // Docker gives an added capability to root alone.
  const privilege = { user: 'root', cap_drop: ['ALL'], cap_add: ['NET_ADMIN'], devices: ['/dev/net/tun'] };
  const nodes = ids.map((id) => [
    `node-${id}`,
    { ...node, command: nodeCommand(deployment, '--id', String(id), '--tun'), ...privilege },
  ]);
  return { services: { emulator, ...Object.fromEntries(nodes) } };
}

/** A Swarm stack. An overlay network carries no multicast, so its nodes name the emulator. */
export function stackFile(deployment: Deployment): object {
  const image = `\${MANET_IMAGE:-${deployment.image}}`;
  const environment = { MANET_SECRET_FILE: '/run/secrets/join' };
  const emulator = {
    ...emulatorService({ ...deployment, image }, { ...environment, MANET_PORT: String(DEFAULT_PORT) }),
    secrets: ['join'],
    ports: [{ target: DEFAULT_PORT, published: DEFAULT_PORT, mode: 'host' }],
    // With no virtual address between them, the emulator sees each node's own.
    deploy: {
      endpoint_mode: 'dnsrr',
      placement: { constraints: ['node.role == manager'] },
      restart_policy: { condition: 'none' },
    },
  };
  const node = {
    image,
    // A task that Swarm replaces keeps its slot, and so its name and its node.
    hostname: 'node-{{.Task.Slot}}',
    command: nodeCommand(deployment, '--emulator', `emulator:${DEFAULT_AIR.port}`),
    environment,
    secrets: ['join'],
    deploy: {
      replicas: deployment.ids.length,
      endpoint_mode: 'dnsrr',
      restart_policy: { condition: 'on-failure', delay: '1s' },
    },
  };
  return { version: '3.7', services: { emulator, node }, secrets: { join: { file: `./${SECRET_FILE}` } } };
}

function emulatorService({ image, scenario, clock }: Deployment, variables: Record<string, string>): object {
  return {
    image,
    // Containers can be slow to start, and a run without some of them is another experiment.
    command: ['emulator', scenario, '--clock', clock, '--settle', '30'],
    environment: { MANET_HOST: '0.0.0.0', MANET_PORT: PORT, MANET_TOKEN: '${MANET_TOKEN:-}', ...variables },
  };
}

function nodeCommand({ module }: Deployment, ...flags: string[]): string[] {
  return ['node', '--per-host', ...flags, ...(module === undefined ? [] : ['--module', module])];
}
