import { describe, expect, it } from 'vitest';
import dfr from '../../../../daemon/routing/lanmar-dfr/index.js';
import lanmar from '../../../../daemon/routing/lanmar/index.js';
import type { Protocol } from '../../../../daemon/routing/protocol.js';
import { Field, trace, type Places } from '../direction/field.js';
import { grouped } from '../lanmar/grouped.js';

const [A, B, C, E, G, D] = [1, 2, 3, 5, 7, 9];
const FAR_AWAY = 5000;

/** D is a group by itself. E's landmark updates are lost, so it is in the local tables but nobody's predecessor. */
function settled(places: Places, parameters = {}, protocol: Protocol<any, any> = dfr) {
  const others = Object.keys(places)
    .map(Number)
    .filter((id) => id !== D);
  const field = new Field(grouped(protocol, [others, [D]]), places, parameters);
  field.loses = ({ from, packet }) => from === E && Boolean(packet.lanmar);
  return field.run(60);
}

const direction = (field: Field, id: number) =>
  /direction.*/.exec(field.inspect(id).routes.findLast(({ destination }) => destination === D)!.detail)?.[0];

describe("the paper's Figure 4", () => {
  /** A and B both learnt their direction from C, so each lies ahead of the other. */
  const FIGURE: Places = {
    [A]: [0, 0],
    [B]: [0, 210],
    [C]: [150, 100],
    [E]: [130, -10],
    [G]: [350, 100],
    [D]: [550, 100],
  };
  const afterCLeaves = (parameters = {}, protocol?: Protocol<any, any>) =>
    settled(FIGURE, parameters, protocol).place(C, 0, FAR_AWAY);

  it('goes by the landmark table while the next hop is there', () => {
    const field = settled(FIGURE);
    expect(trace(field, A, D)).toBe('1>3 3>7 7>9');
    expect(field.counted('directionForwards')).toBe(0);
  });

  it('loses the packet in plain LANMAR', () => {
    const field = afterCLeaves({}, lanmar);
    expect(trace(field, A, D)).toBe('1>3');
    expect(field.drops).toEqual(['link-failure']);
  });

  it('loops between A and B when each takes its most forward neighbour', () => {
    expect(trace(afterCLeaves({ lookAhead: false }), A, D)).toMatch(/^1>3 1>2 2>3 2>1 /);
  });

  it('goes through E to the virtual destination G, with no loop', () => {
    const field = afterCLeaves();
    expect(trace(field, A, D)).toBe('1>3 1>5 5>7 7>9');
    expect([field.delivered.length, field.counted('directionForwards')]).toEqual([1, 1]);
  });

  it('takes the same way with virtual coordinates, whatever the GPS says', () => {
    const field = settled(FIGURE, { coordinates: 'virtual' });
    for (const id of [A, B, C, E, G, D]) field.fix(id, { x: -100 * id, y: 0 });
    expect(trace(field.run(30).place(C, 0, FAR_AWAY), A, D)).toBe('1>3 1>5 5>7 7>9');
    expect(direction(field, A)).toContain('on its own axes');
    expect(field.frames.filter(({ packet }) => packet.direction ?? packet.fisheye?.entries[0]!.position)).toEqual([]);
  });

  it("does not depend on the destination's coordinates", () => {
    const field = settled(FIGURE).fix(D, { x: -FAR_AWAY, y: 0 }).run(30);
    expect(trace(field.place(C, 0, FAR_AWAY), A, D)).toBe('1>3 1>5 5>7 7>9');
  });

  it("piggybacks each node's direction on its landmark update", () => {
    const bearingFrom = (id: number) =>
      settled(FIGURE)
        .frames.findLast(({ from, packet }) => from === id && packet.lanmar)!
        .packet.lanmar!.landmarks.find(({ address }) => address === D)!.bearing;
    expect([A, B, C].map(bearingFrom)).toEqual([34, 324, 360]);
  });

  it('shows the monitor the directions that traffic is using', () => {
    const field = settled(FIGURE);
    const arrows = () => field.inspect(C).shapes.filter(({ layer }) => layer === 'directions');
    expect(arrows()).toEqual([]);
    trace(field, A, D);
    expect(arrows()).toMatchObject([{ kind: 'arrow', nodes: [C], points: [expect.closeTo(83.3, 0), 0], tone: 1 }]);
    field.run(6);
    expect(arrows()).toEqual([]);
  });
});

it('combines predecessors on either side of due west into west', () => {
  const field = settled({ [A]: [0, 0], [B]: [-200, 35], [C]: [-200, -35], [D]: [-400, 0] });
  // Each new number resets the direction, so look until both have passed the same one on.
  const seen = new Set(Array.from({ length: 50 }, () => direction(field.run(0.2), A)));
  expect(seen).toContain('direction 180°');
  for (const text of seen) expect(text).toMatch(/direction 1[789]0°/);
});

describe('with no way ahead', () => {
  const LINE: Places = { [B]: [-200, 0], [A]: [0, 0], [C]: [200, 0], [G]: [400, 0], [D]: [600, 0] };

  it('drops and counts a packet when no neighbour lies in the direction', () => {
    const field = settled(LINE).place(C, 0, FAR_AWAY);
    expect(trace(field, A, D)).toBe('1>3');
    expect(trace(field, A, D)).toBe('');
    expect(field.drops).toEqual(['no-neighbor-in-direction', 'no-neighbor-in-direction']);
  });

  it('has no route once the direction has expired', () => {
    const field = settled(LINE).place(C, 0, FAR_AWAY).run(31);
    expect(trace(field, A, D)).toBe('');
    expect(field.drops).toEqual(['no-route']);
  });

  it('is plain LANMAR when the last fix is too old', () => {
    const field = settled(LINE, { maxFixAge: 15 });
    expect(trace(field, A, D)).toBe('1>3 3>7 7>9');
    trace(field.place(C, 0, FAR_AWAY), A, D);
    expect(field.drops).toEqual(['link-failure']);
  });
});
