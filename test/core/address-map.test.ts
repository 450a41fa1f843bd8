import { expect, it } from 'vitest';
import { AddressMap } from '../../core/address-map.js';
import { BoundedMap } from '../../core/bounded-map.js';
import { Random } from '../../core/random.js';

it('behaves as a bounded map for small, large and negative addresses', () => {
  const addresses = [-1, 0, 1, 2, 300, 2047, 2048, 65_001, 2 ** 32 - 1];
  const random = new Random(1);
  const [map, model] = [new AddressMap<number>(5), new BoundedMap<number, number>(5)];
  const viewOf = (table: Map<number, number>) => [[...table], addresses.map((address) => table.get(address))];
  for (let step = 0; step < 500; step++) {
    const address = addresses[random.below(addresses.length)];
    if (random.chance(0.02)) [map, model].forEach((table) => table.clear());
    else if (random.chance(0.3)) expect(map.delete(address)).toBe(model.delete(address));
    else [map, model].forEach((table) => table.set(address, step));
    expect(viewOf(map)).toEqual(viewOf(model));
  }
});
