import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BROADCAST } from '../../../core/address.js';
import { BROADCAST_TIME, overSeeds, REPLY, rig, UNICAST } from './rig.js';

const HIDDEN = { carrierSenseRange: 250 };

describe('an exchange', () => {
  it('sends at once on an idle medium, and is acknowledged after SIFS', () => {
    const net = rig([0, 200]);
    const frame = net.send(1000, 0, 1);
    net.settle();
    const rssiDbm = expect.closeTo(-60.5, 1);
    expect(net.aired).toEqual([
      { at: 1000, from: 0, kind: 'data', frame },
      { at: 1000 + UNICAST + 10, from: 1, kind: 'ack', frame },
    ]);
    expect(net.received).toEqual([{ at: 1000 + UNICAST, by: 1, frame, rssiDbm }]);
    expect(net.finished).toEqual([{ at: 1000 + UNICAST + 10 + REPLY, outcome: 'ACKED', frame, ackRssiDbm: rssiDbm }]);
  });

  it('broadcasts once, at the basic rate, to everyone in range', () => {
    const net = rig([0, 100, 250, 250.01]);
    const frame = net.send(0, 0, BROADCAST);
    net.settle();
    expect(net.aired).toHaveLength(1);
    expect(net.hearers(frame)).toEqual([1, 2]);
    expect(net.finished).toMatchObject([{ at: BROADCAST_TIME, outcome: 'ACKED' }]);
  });

  it.each([
    ['out of range', 1],
    ['that does not exist', 70_000],
  ])('gives up on a node %s after seven attempts', (_, to) => {
    const net = rig([0, 300]);
    const frame = net.send(0, 0, to);
    net.settle();
    expect(net.starts(0)).toHaveLength(7);
    expect(net.outcome(frame)).toBe('NO_ACK');
  });

  it("passes up others' unicasts only when promiscuous", () => {
    const hearers = (promiscuous: boolean) => {
      const net = rig([0, 200, 100], { promiscuous });
      const frame = net.send(0, 0, 1);
      net.settle();
      return net.hearers(frame);
    };
    expect(hearers(false)).toEqual([1]);
    expect(hearers(true)).toEqual([1, 2]);
  });

  it('acknowledges every retry but passes the frame up once', () => {
    const net = rig([0, 200, 100], { promiscuous: true });
    net.channel.faults.linkDown(1, 0, { oneWay: true });
    const frame = net.send(0, 0, 1);
    net.settle();
    expect(net.starts(1, 'ack')).toHaveLength(7);
    expect(net.hearers(frame)).toEqual([1, 2]);
    expect(net.outcome(frame)).toBe('NO_ACK');
  });
});

describe('contention', () => {
  /** The slot counts seen, if each wait is `gap` and then whole slots. */
  const slotsAfter = (gap: number, waits: number[]) =>
    [...new Set(waits)].map((wait) => (wait - gap) / 20).sort((a, b) => a - b);
  const FIRST_WINDOW = Array.from({ length: 32 }, (_, slots) => slots);

  it.each([
    ['DIFS after a frame that it read', 200, 50],
    ['EIFS after a frame that it only sensed', 500, 364],
  ])('waits %s, and then 0 to 31 slots', (_, x, gap) => {
    const waits = overSeeds(300, (seed) => {
      const net = rig([0, x], { seed });
      net.send(0, 0, BROADCAST);
      net.send(100, 1, BROADCAST);
      net.settle();
      return net.starts(1)[0] - BROADCAST_TIME;
    });
    expect(slotsAfter(gap, waits)).toEqual(FIRST_WINDOW);
  });

  it('does not wait for a sender beyond the carrier-sense range', () => {
    const net = rig([0, 551]);
    net.send(0, 0, BROADCAST);
    net.send(100, 1, BROADCAST);
    expect(net.starts(1)).toEqual([100]);
  });

  it('leaves room for an ACK that it cannot hear', () => {
    const waits = overSeeds(300, (seed) => {
      const net = rig([0, 200, -200], { seed, ...HIDDEN });
      net.send(0, 0, 1);
      net.send(100, 2, BROADCAST);
      net.settle();
      return net.starts(2)[0] - (UNICAST + 10 + REPLY);
    });
    expect(slotsAfter(50, waits)).toEqual(FIRST_WINDOW);
  });

  it('backs off after its own frame even though nothing was waiting', () => {
    const waits = overSeeds(300, (seed) => {
      const net = rig([0], { seed });
      net.send(0, 0, BROADCAST);
      net.send(BROADCAST_TIME + 50, 0, BROADCAST);
      net.settle();
      return net.starts(0)[1] - BROADCAST_TIME;
    });
    expect(slotsAfter(50, waits)).toEqual(FIRST_WINDOW);
  });

  it('doubles the window with each failure up to 1023, and resets it for the next frame', () => {
    const runs = overSeeds(300, (seed) => {
      const net = rig([0], { seed });
      net.send(0, 0, 9);
      net.send(0, 0, 9);
      net.settle();
      return net.starts(0);
    });
    [63, 127, 255, 511, 1023, 1023, 31].forEach((window, i) => {
      const longest = Math.max(...runs.map((starts) => (starts[i + 1] - starts[i] - UNICAST - 364) / 20));
      expect(longest).toBeLessThanOrEqual(window);
      expect(longest).toBeGreaterThan(0.95 * window);
    });
  });

  it('freezes the count while another sends, and resumes where it stopped', () => {
    const secondStart = (interrupted: boolean) => {
      const net = rig([0, 100], { seed: 3 });
      net.send(0, 0, BROADCAST);
      net.send(0, 0, BROADCAST);
      if (interrupted) net.send(BROADCAST_TIME + 50 + 20, 1, BROADCAST);
      net.settle();
      return net.starts(0)[1];
    };
    expect(secondStart(true) - secondStart(false)).toBe(BROADCAST_TIME + 50);
  });

  it('collides when two stations pick the same slot, one time in 32', () => {
    const collisions = overSeeds(2000, (seed) => {
      const net = rig([0, 100, -100], { seed });
      net.send(0, 0, BROADCAST);
      const frames = [net.send(10, 1, BROADCAST), net.send(20, 2, BROADCAST)];
      net.settle();
      const isTie = net.starts(1)[0] === net.starts(2)[0];
      expect(frames.flatMap(net.hearers)).toHaveLength(isTie ? 0 : 4);
      return isTie;
    }).filter(Boolean);
    expect(collisions.length).toBeGreaterThan(40);
    expect(collisions.length).toBeLessThan(85);
  });
});

describe('overlapping frames', () => {
  /** Whether node 0 reads each of the broadcasts from senders that are walled off from each other. */
  function survivors(...senders: { x: number; at: number; bytes?: number }[]) {
    const net = rig([0, ...senders.map(({ x }) => x)]);
    senders.forEach((_, a) => senders.forEach((_, b) => net.channel.faults.linkDown(a + 1, b + 1)));
    const frames = senders.map(({ at, bytes }, i) => net.send(at, i + 1, BROADCAST, { bytes }));
    net.settle();
    return frames.map((frame) => net.hearers(frame).includes(0));
  }

  it('keeps the first frame only if it is 10 dB stronger', () => {
    expect(survivors({ x: 100, at: 0 }, { x: -179, at: 500 })).toEqual([true, false]);
    expect(survivors({ x: 100, at: 0 }, { x: -177, at: 500 })).toEqual([false, false]);
  });

  it('never switches to a later frame, however strong', () => {
    expect(survivors({ x: 500, at: 0 }, { x: -10, at: 500 })).toEqual([false, false]);
  });

  it('lets a frame that was ridden out spoil a weak one that comes next', () => {
    const before = [
      { x: 10, at: 0, bytes: 10 },
      { x: 150, at: 100 },
    ];
    expect(survivors(...before, { x: 200, at: 2000 })).toEqual([true, false, false]);
    expect(survivors(...before, { x: 20, at: 2000 })).toEqual([true, false, true]);
  });

  it('hears nothing while it transmits', () => {
    const net = rig([0, 100]);
    net.channel.faults.linkDown(0, 1, { oneWay: true });
    net.send(0, 0, BROADCAST);
    net.send(100, 1, BROADCAST, { bytes: 10 });
    net.settle();
    expect(net.starts(1)).toEqual([100]);
    expect(net.received).toEqual([]);
  });
});

describe('RTS/CTS', () => {
  it('comes before unicasts only', () => {
    const net = rig([0, 200], { rtsCts: true });
    net.send(0, 0, 1);
    net.send(10_000, 0, BROADCAST);
    net.settle();
    expect(net.aired.map(({ kind, at }) => `${kind} ${at}`)).toEqual([
      'rts 0',
      'cts 362',
      'data 676',
      'ack 3142',
      'data 10000',
    ]);
  });

  it('silences a hidden node that would have spoiled the data', () => {
    const firstFrameAttempts = (rtsCts: boolean) => {
      const net = rig([0, 200, 400], { rtsCts, ...HIDDEN });
      net.send(0, 0, 1);
      net.send(1000, 2, BROADCAST);
      net.settle();
      return net.starts(0).length;
    };
    expect(firstFrameAttempts(true)).toBe(1);
    expect(firstFrameAttempts(false)).toBeGreaterThan(1);
  });

  it('gives no CTS while the medium is reserved', () => {
    const net = rig([0, 200, 400, 600], { rtsCts: true, ...HIDDEN });
    net.send(0, 0, 1);
    const frame = net.send(1000, 3, 2);
    net.settle();
    expect(net.starts(2, 'cts')[0]).toBeGreaterThan(3142 + REPLY);
    expect(net.outcome(frame)).toBe('ACKED');
  });

  it('never sends the data to a node that does not answer', () => {
    const net = rig([0, 300], { rtsCts: true });
    const frame = net.send(0, 0, 1);
    net.settle();
    expect(net.aired.map(({ kind }) => kind)).toEqual(Array(7).fill('rts'));
    expect(net.outcome(frame)).toBe('NO_ACK');
  });
});

describe('the interface queue', () => {
  it('sends control ahead of data, each in order', () => {
    const net = rig([0, 100]);
    const frames = ['DATA', 'DATA', 'RREP', 'DATA', 'RERR'].map((label) => net.send(0, 0, 1, { label }));
    net.settle();
    expect(net.received.map(({ frame }) => frames.indexOf(frame))).toEqual([0, 2, 4, 1, 3]);
  });

  it('drops the newest data when full, to make room for control too', () => {
    const net = rig([0, 100], { queueLength: 2 });
    const frames = ['DATA', 'DATA', 'DATA', 'DATA', 'RREP'].map((label) => net.send(0, 0, 1, { label }));
    net.settle();
    expect(frames.map(net.outcome)).toEqual(['ACKED', 'ACKED', 'QUEUE_FULL', 'QUEUE_FULL', 'ACKED']);
  });

  it("gives back one neighbour's frames, except the one on the air", () => {
    const net = rig([0, 100, -100]);
    const frames = [1, 1, 2, 1].map((to) => net.send(0, 0, to));
    net.channel.withdraw(0, 1);
    net.settle();
    expect(frames.map(net.outcome)).toEqual(['ACKED', 'WITHDRAWN', 'ACKED', 'WITHDRAWN']);
  });
});

describe('power', () => {
  it('neither hears nor acknowledges while off', () => {
    const net = rig([0, 100]);
    net.channel.setPowered(1, false);
    const whileOff = net.send(0, 0, 1);
    net.settle();
    net.channel.setPowered(1, true);
    const whileOn = net.send(net.queue.now, 0, 1);
    net.settle();
    expect([whileOff, whileOn].map(net.hearers)).toEqual([[], [1]]);
    expect(net.outcome(whileOff)).toBe('NO_ACK');
  });

  it('cuts off the frame on the air and discards the queue without results', () => {
    const net = rig([0, 100]);
    net.send(0, 0, 1);
    net.send(100, 0, 1);
    net.channel.setPowered(0, false);
    net.channel.setPowered(0, true);
    const fresh = net.send(200, 0, 1);
    net.settle();
    expect(net.received).toHaveLength(1);
    expect(net.finished).toHaveLength(1);
    expect(net.outcome(fresh)).toBe('ACKED');
  });
});

it('gives each frame one result and each receiver one copy, whatever the traffic, faults and restarts', () => {
  const node = fc.nat(5);
  const step = fc.record({
    gap: fc.nat(1500),
    from: node,
    to: fc.integer({ min: -1, max: 6 }),
    bytes: fc.nat(600),
    trouble: fc.nat(30),
  });
  const options = fc.record({
    seed: fc.nat(),
    rtsCts: fc.boolean(),
    promiscuous: fc.boolean(),
    carrierSenseRange: fc.constantFrom(250, 550),
    bitrate: fc.constantFrom(2e6, 54e6),
    basicRate: fc.constantFrom(1e6, 24e6),
    fading: fc.constantFrom('none' as const, 'none' as const, 'rayleigh' as const),
    queueLength: fc.constant(4),
  });
  const property = fc.property(options, fc.array(step, { minLength: 80, maxLength: 120 }), (radio, steps) => {
    const net = rig([0, 120, 200, 330, 420, 600], radio);
    const discarded = new Set();
    const frames = [];
    for (const { gap, from, to, bytes, trouble } of steps) {
      frames.push(net.send(net.queue.now + gap, from, to, { bytes }));
      if (trouble === 0) net.channel.withdraw(from, to);
      if (trouble === 1) net.channel.faults.linkDown(from, Math.abs(to), { oneWay: true, until: net.queue.now + 9000 });
      if (trouble === 2) {
        frames.filter((frame) => frame.from === from && !net.outcome(frame)).forEach((frame) => discarded.add(frame));
        net.channel.setPowered(from, false);
        net.channel.setPowered(from, true);
      }
    }
    net.settle();
    for (const frame of frames) {
      const hearers = net.hearers(frame);
      expect(net.finished.filter((entry) => entry.frame === frame)).toHaveLength(discarded.has(frame) ? 0 : 1);
      expect(new Set(hearers).size).toBe(hearers.length);
      if (net.outcome(frame) === 'ACKED' && frame.to !== BROADCAST) expect(hearers).toContain(frame.to);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});
