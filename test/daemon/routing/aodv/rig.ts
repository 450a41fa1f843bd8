import { BROADCAST } from '../../../../core/address.js';
import aodv from '../../../../daemon/routing/aodv/index.js';
import type { AodvValues } from '../../../../daemon/routing/aodv/settings.js';
import type { Draft, Rerr, Rrep, Rreq } from '../../../../proto/messages.js';
import { Script } from '../../../support/script.js';

/** Long enough for a jittered relay to arrive, and shorter than any timeout. */
export const MOMENT = 0.02;

/** Real nodes 1 to `length`, in a line. */
export function chain(length: number, parameters: Partial<AodvValues> = {}) {
  const ids = Array.from({ length }, (_, index) => index + 1);
  return new Rig(aodv, ids, parameters).chain(...ids);
}

/**
 * Node 1 alone, with neighbours 2, 3 and 4 for which the test speaks. Unless a test says otherwise, far-off
 * node 8 lies beyond 2 and looks for node 9, which lies beyond 3.
 */
export function lone(parameters: Partial<AodvValues> = {}, protocol = aodv) {
  return new Rig(protocol, [1], parameters).link(1, 2).link(1, 3).link(1, 4);
}

/** The lone node as a relay of the route from 8 to 9, with the frames that built it already taken. */
export function relay(parameters: Partial<AodvValues> = {}, protocol = aodv) {
  const rig = lone(parameters, protocol).request(2).reply(3);
  rig.take();
  return rig;
}

class Rig extends Script {
  private nextId = 1;

  request(from: number, fields: Draft<Rreq> = {}) {
    const rreq = { id: this.nextId++, originator: 8, originatorSequence: 1, destination: 9, hopCount: 1, ttl: 5 };
    return this.inject(from, BROADCAST, { rreq: { ...rreq, ...fields } }).run(MOMENT);
  }

  reply(from: number, fields: Draft<Rrep> = {}) {
    const rrep = { originator: 8, destination: 9, destinationSequence: 10, hopCount: 2, lifetimeMs: 20_000 };
    return this.inject(from, 1, { rrep: { ...rrep, ...fields } }).run(MOMENT);
  }

  hello(from: number, destinationSequence = 1, helloIntervalMs = 1000) {
    const rrep = { originator: from, destination: from, destinationSequence, helloIntervalMs };
    return this.inject(from, BROADCAST, { rrep: { ...rrep, lifetimeMs: 2 * helloIntervalMs } }).run(MOMENT);
  }

  error(from: number, entry: Draft<Rerr['unreachable'][number]> = {}, noDelete = false) {
    const unreachable = [{ destination: 9, sequence: 11, ...entry }];
    return this.inject(from, 1, { rerr: { unreachable, noDelete } }).run(MOMENT);
  }

  data(from: number, fields = {}) {
    const data = { source: 8, destination: 9, id: this.nextId++, flow: 1, hops: 2, ...fields };
    return this.inject(from, 1, { data }).run(MOMENT);
  }

  /** What the real nodes have sent under this label, since the frames were last taken. */
  sent(label: string) {
    return this.take().filter((frame) => frame.label === label);
  }

  requests() {
    return this.sent('RREQ').map(({ packet }) => packet.rreq!);
  }

  /** As `transcript`, without what the test itself said. */
  said() {
    return this.transcript().filter((line) => !line.endsWith('INJECTED'));
  }

  /** A node's entry as the shell shows it. `left` is the seconds until it expires or is deleted. */
  route(destination: number, at = 1) {
    const view = this.inspect(at).routes.find((route) => route.destination === destination);
    if (!view) return undefined;
    const numbers = (pattern: RegExp) => pattern.exec(view.detail)?.[1]!.split(' ').map(Number);
    const [sequence, left] = [numbers(/seq (\d+)/)?.[0], numbers(/in ([\d.]+) s/)![0]!];
    return { ...view, sequence, left, precursors: numbers(/precursors (.+)/) ?? [] };
  }

  fact(name: string, at = 1) {
    return this.inspect(at).facts.find((fact) => fact.name === name)?.value;
  }
}
