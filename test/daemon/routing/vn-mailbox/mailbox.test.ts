import { describe, expect, it } from 'vitest';
import mailbox from '../../../../daemon/routing/vn-mailbox/index.js';
import { Field, within } from '../../vnlayer/field.js';

describe('the mailbox of a region', () => {
  it.each(['basic', 'extended'])('keeps a letter after all who saw it posted have gone (%s)', (layer) => {
    const field = new Field(mailbox, { layer }).add(0, within(0)).add(9, within(9)).send(0, 9).run(1);
    field.add(1, within(0)).move(0, within(5)).run(1).add(2, within(0)).kill(1).run(10);
    expect(field.delivered).toEqual([]);
    expect(field.move(9, within(0)).run(3).delivered).toMatchObject([{ source: 0 }]);
  });

  it('drops what it has no room for', () => {
    const field = new Field(mailbox, { capacity: 1 }).add(0, within(0)).add(1, within(0));
    expect(field.send(1, 9).send(1, 9).run(1).drops).toEqual(['mailbox-full']);
  });

  it('loses its letters when the region empties', () => {
    const field = new Field(mailbox).add(0, within(0)).send(0, 9).run(1).move(0, within(1));
    expect(field.drops).toEqual(['left-region']);
    expect(field.add(9, within(0), 3).delivered).toEqual([]);
  });
});
