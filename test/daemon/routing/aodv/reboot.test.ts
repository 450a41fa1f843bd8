import { describe, expect, test } from 'vitest';
import { chain, lone } from './rig.js';

function rebooted() {
  const rig = lone().request(2, { destination: 1, destinationSequence: 30 });
  rig.start(1);
  rig.take();
  return rig;
}

describe('6.13 actions after a reboot', () => {
  test('a restarted node waits DELETE_PERIOD before it searches, and a first start does not', () => {
    const rig = rebooted().send(1, 9);
    expect(rig.run(19.9).said()).toEqual([]);
    expect(rig.run(0.2).said()).toEqual(['1>* RREQ']);
    expect(lone().send(1, 9).said()).toEqual(['1>* RREQ']);
  });

  test('while it waits it SHOULD make entries from control packets', () => {
    const rig = rebooted().request(2).reply(3);
    expect([rig.nextHop(1, 8), rig.nextHop(1, 9)]).toEqual([2, 3]);
    expect(rig.error(3, { sequence: 15 }).route(9)).toMatchObject({ valid: false, sequence: 15 });
  });

  test('while it waits it MUST NOT forward a control packet, nor answer one', () => {
    expect(rebooted().request(2).reply(3).request(4, { originator: 7 }).error(3).said()).toEqual([]);
    expect(rebooted().request(2, { destination: 1 }).said()).toEqual([]);
  });

  test('data for another node SHOULD bring a broadcast error', () => {
    const rig = rebooted().data(2);
    expect([rig.said(), rig.drops]).toEqual([['1>* RERR'], ['rebooting']]);
  });

  test('data for another node MUST start the wait again, and data for itself does not', () => {
    expect(rebooted().run(15).data(2).fact('reboot wait')).toBe('20.0 s left');
    const rig = rebooted().run(15).data(2, { destination: 1 });
    expect([rig.fact('reboot wait'), rig.delivered.length]).toEqual(['5.0 s left', 1]);
  });

  test('its own number MUST start at zero, unless a request for it brings one', () => {
    const rig = rebooted();
    expect(rig.fact('sequence')).toBe('0');
    expect(rig.request(2, { destination: 1, destinationSequence: 31 }).fact('sequence')).toBe('31');
  });

  test('traffic resumes through a relay that has restarted', () => {
    const rig = chain(3).send(1, 3).run(1);
    rig.start(2);
    rig.send(1, 3).run(21).send(1, 3).run(1);
    expect([rig.drops, rig.delivered.map(({ id }) => id)]).toEqual([['rebooting'], [0, 2]]);
  });
});
