import { describe, expect, it } from 'vitest';
import adaptive from '../../../../daemon/routing/aodv-adaptive/index.js';
import { Script } from '../../../support/script.js';

/** Node 1 is 50 m inside the range of node 0, so in 4 s it can leave at 12.5 m/s. */
const chain = (parameters = {}) =>
  new Script(adaptive, [0, 1, 2], { ttlStart: 3, ...parameters }).link(0, 1, 200).link(1, 2);
const FOUND = ['0>* RREQ', '1>* RREQ', '2>1 RREP', '1>0 RREP', '0>1 DATA', '1>2 DATA'];

describe('the adaptive rule', () => {
  it('lets a slow node accept the link that a fast one refuses', () => {
    expect(chain().fix(1, { vx: 12 }).send(0, 2).run(0.1).transcript()).toEqual(FOUND);
    expect(chain().fix(1, { vx: 13 }).send(0, 2).run(0.1).transcript()).toEqual(['0>* RREQ']);
  });

  it("uses the receiver's speed in any direction, and not the sender's", () => {
    expect(chain().fix(1, { vx: -10, vy: 10 }).send(0, 2).run(0.1).transcript()).toEqual(['0>* RREQ']);
    expect(chain().fix(0, { vx: 50 }).send(0, 2).run(0.1).transcript()).toEqual(FOUND);
  });

  it('carries the lifetime in the request, through relays', () => {
    const frames = chain({ minRouteLifetime: 2.5 }).send(0, 2).run(0.1).take();
    expect(frames.flatMap(({ packet }) => packet.rreq?.minLifetimeMs ?? [])).toEqual([2500, 2500]);
  });

  it("judges by the request's lifetime, and not by its own", () => {
    const script = new Script(adaptive, [1]).link(0, 1, 200).fix(1, { vx: 20 });
    const rreq = { id: 1, originator: 0, originatorSequence: 1, destination: 1, ttl: 1 };
    script.inject(0, -1, { rreq: { ...rreq, minLifetimeMs: 3000 } }, 'RREQ').run(0.1);
    script.inject(0, -1, { rreq: { ...rreq, minLifetimeMs: 2000 } }, 'RREQ').run(0.1);
    expect(script.transcript()).toEqual(['0>* RREQ', '0>* RREQ', '1>0 RREP']);
  });

  it('accepts the whole range when still, or with no fix', () => {
    expect(chain().link(0, 1, 250).send(0, 2).run(0.1).transcript()).toEqual(FOUND);
    expect(chain().link(0, 1, 250).fix(1, {}).send(0, 2).run(0.1).transcript()).toEqual(FOUND);
  });
});
