import type { Address } from '../../core/address.js';
import type { Shape } from '../../proto/messages.js';
import type { VirtualNode } from './application.js';
import type { Member } from './member.js';
import type { Grid, Region } from './regions.js';

interface Standing {
  readonly grid: Grid;
  readonly region: Region | undefined;
  readonly member: Member<VirtualNode> | undefined;
}

function roleOf({ member }: Standing): string {
  if (!member) return 'pure client';
  if (member.election.role === 'seeker') return 'candidate';
  if (member.isLeader) return 'leader';
  if (!member.replica) return 'member';
  return member.hasState ? 'backup' : 'synchronising';
}

/** For the shell. */
export function factsOf(standing: Standing): Record<string, string | number> {
  const { grid, region, member } = standing;
  if (region === undefined) return { region: 'unknown: no GPS fix yet' };
  return {
    region: grid.name(region),
    role: roleOf(standing),
    ...(member && { leader: member.election.leader ?? 'none' }),
    ...(member?.replica && { 'hard state': member.replica.digest().toString(16).padStart(8, '0') }),
  };
}

/** For the monitor. A leader draws its region, so a region that is not drawn has no virtual node. */
export function shapesOf(id: Address, standing: Standing): Shape[] {
  const { grid, region, member } = standing;
  if (region === undefined || !member) return [];
  const role = roleOf(standing);
  if (role === 'backup') return [{ layer: 'backups', kind: 'mark', nodes: [id], points: [], label: 'B', tone: 1 }];
  if (role !== 'leader') return [];
  const { x, y } = grid.corner(region);
  return [
    {
      layer: 'regions',
      kind: 'box',
      nodes: [],
      points: [x, y, grid.side, grid.side],
      label: grid.name(region),
      tone: 0,
    },
    { layer: 'leaders', kind: 'mark', nodes: [id], points: [], label: 'L', tone: 2 },
  ];
}
