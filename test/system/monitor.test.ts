import { readFileSync } from 'node:fs';
import { chromium, type Browser, type Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { DIAMOND, startServing } from '../support/control.js';
import { scratch, startManet, until } from '../support/process.js';

let browser: Browser;
beforeAll(async () => {
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
});
afterAll(() => browser.close());

/** Opens the page. `problems` gathers its errors, and any request to another site. */
async function visit(url: string) {
  const page = await browser.newPage({ viewport: { width: 1200, height: 760 } });
  onTestFinished(() => page.close());
  page.setDefaultTimeout(60_000);
  const problems: string[] = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on('request', (request) => new URL(request.url()).host !== new URL(url).host && problems.push(request.url()));
  await page.goto(url);
  const shows = (selector: string, pattern: RegExp) => until(async () => pattern.exec(await page.innerText(selector)));
  return { page, problems, shows };
}

/** Where a place in the diamond's area is on the screen, while the map shows the whole area. */
async function pixelOf(page: Page, x: number, y: number) {
  const box = (await page.locator('#map canvas').boundingBox())!;
  const scale = (box.height - 2 * 48) / 400;
  return [box.x + box.width / 2 + (x - 250) * scale, box.y + box.height / 2 - (y - 200) * scale] as const;
}

/** Whether the canvas has the body of a node at this place. */
async function isNodeDrawnAt(page: Page, x: number, y: number) {
  const colour = await page.locator('#map canvas').evaluate(
    (canvas: any, [left, top]) => {
      const box = canvas.getBoundingClientRect();
      return canvas
        .getContext('2d')
        .getImageData(left - box.x - 8, top - box.y, 1, 1)
        .data.join();
    },
    await pixelOf(page, x, y),
  );
  return colour === '34,49,72,255';
}

async function type(page: Page, line: string) {
  await page.fill('#command', line);
  await page.press('#command', 'Enter');
}

test('the page shows a live run, breaks it, and replays its recording', async () => {
  const folder = scratch({ 'diamond.json': { ...DIAMOND, nodes: [...DIAMOND.nodes, { id: 4, at: [20, 380] }] } });
  const run = await startServing(folder, 'run', 'diamond.json', '--port', '0', '--token', 't', '--record', 'run.jsonl');
  const { page, problems, shows } = await visit(run.url);

  await until(() => isNodeDrawnAt(page, 20, 380));
  await type(page, 'node stop 4');
  await shows('#faults', /Node 4 is stopped/);
  await page.click('#faults >> text=Start');
  await type(page, 'move 4 20 20 200');
  await until(() => isNodeDrawnAt(page, 20, 20));
  expect(await isNodeDrawnAt(page, 20, 380)).toBe(false);
  await page.mouse.move(...(await pixelOf(page, 20, 20)));
  await page.mouse.down();
  await page.mouse.move(...(await pixelOf(page, -100, 20)), { steps: 3 });
  await page.mouse.up();
  await shows('#console-output', /Node 4 is at -(99|10\d), (19|2\d)\./);

  const relay = Number((await shows('#flows', /0 → ([12]) → 3/))[1]);
  const [before, after] = [relay, 3 - relay].map((id) => new RegExp(`0 → ${id} → 3`)) as [RegExp, RegExp];
  const middle = await pixelOf(page, 350, relay === 1 ? 132.5 : 267.5);
  await page.mouse.click(...middle);
  await shows('#faults', new RegExp(`Link ${relay} ↔ 3 is down`));
  await shows('#flows', after);
  await page.fill('#log-filter', 'link down');
  const [, cutAt] = await shows('#log-rows', /^([\d.]+)\s+command\s+link down \d 3$/);

  await page.click('#flows >> text=Trace');
  await shows('#packet', /Sent by 0 to 3[^]*Delivered to 3/);
  await page.mouse.click(...(await pixelOf(page, 50, 200)));
  await shows('#node', new RegExp(`50\\.0, 200\\.0 m[^]*\\n3\\s+${3 - relay}\\s+2\\s[^]*packets sent`));

  await page.click('#pause');
  await shows('#console-output', /paused/);
  await page.selectOption('#speed', '2');
  await page.click('[aria-label=Resume]');
  await shows('#console-output', /running at speed 2/);
  const [download] = await Promise.all([page.waitForEvent('download'), page.click('#save')]);
  expect(readFileSync(await download.path(), 'utf8')).toContain(`do: link down ${relay} 3`);
  expect(problems).toEqual([]);
  await type(page, 'stop');
  await shows('#banner', /The run has ended/);
  await run.ended;

  const replay = await visit((await startServing(folder, 'replay', 'run.jsonl', '--port', '0')).url);
  const slider = replay.page.locator('#slider');
  await replay.shows('#about', /replay/);
  await type(replay.page, 'pause');
  await slider.fill((await slider.getAttribute('max'))!);
  await replay.shows('#flows', after);
  await replay.shows('#faults', /is down/);
  await slider.fill(String(Math.floor(10 * Number(cutAt)) / 10));
  await replay.shows('#flows', before);
  await slider.fill('0');
  await until(() => isNodeDrawnAt(replay.page, 20, 380));
  expect(replay.problems).toEqual([]);
});

test("a protocol's overlays get switches, and a run's text stays text", async () => {
  const name = '<img src=x onerror=alert(1)>';
  const folder = scratch({ [`${name}.json`]: { ...DIAMOND, protocol: 'vnaodv', duration: 5 } });
  await startManet(['simulate', `${name}.json`, '--record', 'run.jsonl'], { cwd: folder }).ended;
  const { page, problems, shows } = await visit((await startServing(folder, 'replay', 'run.jsonl', '--port', '0')).url);
  await shows('#layers', /regions/i);
  await type(page, name);
  await shows('#console-output', /unknown command "<img"/);
  expect([await page.innerText('h1'), await page.locator('img').count()]).toEqual([name, 0]);

  await page.setViewportSize({ width: 360, height: 700 });
  await until(() => page.evaluate('document.documentElement.scrollWidth === 360'));
  expect(problems).toEqual([]);
});
