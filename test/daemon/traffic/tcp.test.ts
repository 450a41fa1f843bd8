import { describe, expect, it } from 'vitest';
import { EventQueue } from '../../../core/event-queue.js';
import { seconds, toSeconds } from '../../../core/time.js';
import aodv from '../../../daemon/routing/aodv/index.js';
import { TcpReceiver, TcpSender } from '../../../daemon/traffic/tcp.js';
import { Script } from '../../support/script.js';

const FLOW = { id: 1, kind: 1, source: 0, destination: 2, start: 0, stop: Infinity, bytes: 512, rate: 0, jitter: 0 };

/** A sender and a receiver with a fixed round trip. `losses` names segments, once for each time that one is lost. */
function transfer(span: number, { losses = [] as number[], roundTrip = 0.1, ...flow }: Record<string, any> = {}) {
  const queue = new EventQueue();
  const receiver = new TcpReceiver();
  const flights = new Map<number, number[]>();
  const host = {
    id: 0,
    restarted: false,
    get now() {
      return queue.now;
    },
    timer: (fire: () => void) => queue.timer(fire),
    report: () => {},
    originate(_to: number, { tcp }: any) {
      const at = toSeconds(queue.now);
      flights.set(at, [...(flights.get(at) ?? []), tcp.sequence]);
      if (losses.includes(tcp.sequence)) return void losses.splice(losses.indexOf(tcp.sequence), 1);
      receiver.accept(tcp.sequence);
      const { expected } = receiver;
      queue.after(seconds(roundTrip), () => sender.handleAck(expected));
    },
  };
  const sender: TcpSender = new TcpSender(host, { ...FLOW, maxPackets: 0, window: 0, ...flow });
  queue.runUntil(seconds(span));
  const timesOf = (sequence: number) => [...flights].flatMap(([at, sent]) => (sent.includes(sequence) ? at : []));
  return { sizes: [...flights.values()].map((sent) => sent.length), timesOf, receiver, queue };
}

describe('TCP Tahoe', () => {
  it("doubles its window each round trip, up to the receiver's", () => {
    expect(transfer(0.65).sizes).toEqual([1, 2, 4, 8, 16, 20, 20]);
    expect(transfer(0.45, { window: 5 }).sizes).toEqual([1, 2, 4, 5, 5]);
  });

  it('resends on the third duplicate ACK, starts slowly again, and grows by one from half the old window', () => {
    // Segment 15 opens the flight of 16.
    const { sizes, timesOf } = transfer(1.15, { losses: [15] });
    expect(timesOf(15)).toEqual([0.4, 0.5]);
    expect(sizes.slice(4)).toEqual([16, 1, 2, 4, 8, 8, 9, 10]);
  });

  it('waits for its timer when only two duplicates come', () => {
    const [first, second] = transfer(2, { losses: [3], window: 3 }).timesOf(3);
    expect(second! - first!).toBeGreaterThanOrEqual(0.2);
  });

  it('does not take the duplicates from its own going back for a new loss', () => {
    const { timesOf, receiver } = transfer(3, { losses: [15, 17, 19, 21, 23], maxPackets: 100 });
    expect(receiver.expected).toBe(100);
    expect(timesOf(31)).toHaveLength(1);
  });

  it('doubles its timeout from 3 s up to 60 s', () => {
    expect(transfer(220, { losses: Array(9).fill(0) }).timesOf(0)).toEqual([0, 3, 9, 21, 45, 93, 153, 213]);
  });

  it('sets its timeout from the round trip, but not from that of a resent segment', () => {
    expect(transfer(5, { roundTrip: 1, window: 1, losses: [1] }).timesOf(1)).toEqual([1, 4]);
    expect(transfer(10, { window: 1, losses: [0, 1] }).timesOf(1)).toEqual([3.1, 9.1]);
  });

  it('keeps to its start, stop and length, and leaves no timer behind', () => {
    const timed = transfer(9, { start: seconds(1), stop: seconds(1.25) });
    expect([timed.timesOf(0), timed.sizes, timed.queue.nextAt]).toEqual([[1], [1, 2, 4], Infinity]);
    const short = transfer(9, { maxPackets: 5 });
    expect([short.sizes, short.queue.nextAt]).toEqual([[1, 2, 2], Infinity]);
  });

  it('puts segments in order, and knows a repeat', () => {
    const receiver = new TcpReceiver();
    const steps = [0, 2, 2, 1, 0].map((sequence) => [receiver.accept(sequence), receiver.expected]);
    expect(steps).toEqual([
      [true, 1],
      [true, 1],
      [false, 1],
      [true, 3],
      [false, 3],
    ]);
  });

  it.each([0, 1, 2])('finishes a transfer over AODV though node %d restarts', (restarted) => {
    const script = new Script(aodv, [0, 1, 2]).chain(0, 1, 2);
    const startFlow = { ...FLOW, maxPackets: 200, window: 4 };
    const start = () => script.tell(0, (node, now) => node.handleCommand(now, { action: 'startFlow', startFlow }));
    start();
    script.run(0.3).start(restarted);
    if (restarted === 0) start();
    const acks = () => script.frames.flatMap(({ packet }) => (packet.data?.tcp?.ack ? packet.data.tcp.sequence : []));
    expect(Math.max(...acks())).toBeLessThan(200);
    script.run(200);
    expect(acks().at(-1)).toBe(200);
  });
});
