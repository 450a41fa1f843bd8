import { withUnit } from '../sweep/metric.js';
import { describeSeeds } from '../sweep/seeds.js';
import type { Experiment } from '../sweep/study.js';
import { CLAIM_COLUMNS, claimRow } from './claim-table.js';
import type { Figure } from './figure.js';
import { excludesZero, formatEstimate, formatMean, formatPercent, plural } from './format.js';
import type { Report } from './report.js';
import type { Cell, Results } from './results.js';
import { STYLE } from './style.js';
import type { Judgement, Verdict } from './verdict.js';

class Markup {
  constructor(readonly text: string) {}
}

type Part = Markup | string | number | boolean | undefined | readonly Part[];

/** A template in which whatever is not already markup is escaped. */
function markup(strings: TemplateStringsArray, ...parts: Part[]): Markup {
  const render = (part: Part): string => {
    if (part instanceof Markup) return part.text;
    if (Array.isArray(part)) return part.map(render).join('');
    return String(part ?? '').replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
  };
  return new Markup(strings.reduce((text, string, index) => text + render(parts[index - 1]) + string));
}

const MARKS: Record<Verdict, string> = {
  reproduced: '✓',
  'not reproduced': '✗',
  'not significant': '~',
  'not run': '–',
};

export function reportHtml(report: Report, figures: ReadonlyMap<Experiment, readonly Figure[]>): string {
  const { results, judgements, size, cautions, command } = report;
  const { study } = results;
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>${study.title}</title>
<style>${new Markup(STYLE)}</style>
<header>
<h1>${study.title}</h1>
${paragraph(study.about)}
<p class="quiet">${size}</p>
<pre>${command}</pre>
${cautions.map((caution) => markup`<p class="caution">${caution}</p>`)}
<nav>${study.experiments.length > 1 ? study.experiments.map(link) : ''}</nav>
</header>
<main>
${judgements.length > 0 ? claimsSection(judgements) : ''}
${study.experiments.map((experiment) => experimentSection(results, experiment, figures.get(experiment)!))}
</main>
<footer class="quiet">
<p>Bars, ± and [ ] give 95% confidence intervals over seeds, by Student's t, and for percentages by Fieller's
method. For one seed, every protocol meets the same
movement and traffic, so differences are taken seed by seed. A difference in bold has an interval that excludes zero.
Intervals are not widened for the number of comparisons: about one in twenty will miss its true value.</p>
</footer>
</html>
`.text;
}

function paragraph(text: string | undefined): Part {
  return text && markup`<p>${text}</p>`;
}

function link({ name, title }: Experiment): Markup {
  return markup`<a href="#experiment-${name}">${title}</a> `;
}

function table(className: string, columns: readonly string[], rows: readonly Markup[]): Markup {
  const head = columns.map((column) => markup`<th scope="col">${column}</th>`);
  return markup`<div class="scroll"><table class="${className}"><thead><tr>${head}</tr></thead>
<tbody>${rows}</tbody></table></div>`;
}

function claimsSection(judgements: readonly Judgement[]): Markup {
  const rows = judgements.map((judgement) => {
    const { verdict } = judgement;
    const cells = claimRow(judgement).slice(0, -1);
    return markup`<tr>${cells.map((cell) => markup`<td>${cell}</td>`)}
<td><span class="verdict ${verdict.replace(' ', '-')}">${MARKS[verdict]} ${verdict}</span></td></tr>\n`;
  });
  return markup`<section><h2>Claims</h2>
<p class="quiet">A claim is reproduced if the whole interval passes its test, not reproduced if none of it does,
and otherwise not significant.</p>
${table('claims', CLAIM_COLUMNS, rows)}</section>`;
}

function experimentSection(results: Results, experiment: Experiment, figures: readonly Figure[]): Markup {
  const { name, title, about, factors, metrics, seeds, baseline } = experiment;
  const columns = metrics.map((metric) => results.cells(experiment, metric));
  const rows = columns[0]!.map(({ point, protocol }, row) => {
    const isFirst = protocol === experiment.variants[0]!.label;
    const levels = Object.values(point).map((value) => markup`<td>${isFirst ? value : ''}</td>`);
    const cells = columns.map((column) => valueCell(column[row]!, seeds.length));
    return markup`<tr class="${isFirst ? 'first' : ''}">${levels}<td>${protocol}</td>${cells}</tr>\n`;
  });
  return markup`<section id="experiment-${name}"><h2>${title}</h2>
${paragraph(about)}
<p class="quiet">${plural(seeds.length, 'seed')} (${describeSeeds(seeds)}). The baseline is ${baseline}.</p>
<div class="figures">${figures.map(figureBlock)}</div>
<details${rows.length <= 24 ? ' open' : ''}><summary>Means, and under each its difference from ${baseline}</summary>
${table('means', [...factors.map(withUnit), 'Protocol', ...metrics.map(withUnit)], rows)}</details></section>\n`;
}

function figureBlock({ name, caption, svg, wide }: Figure): Markup {
  // As images, figures can be saved with the browser's own menu, and their ids cannot clash.
  const source = `data:image/svg+xml;base64,${Buffer.from(svg).toString('base64')}`;
  return markup`<figure class="${wide ? 'wide' : ''}"><img src="${source}" alt="${caption}">
<figcaption>${caption} <span class="quiet">${name}.svg</span></figcaption></figure>\n`;
}

function valueCell({ estimate, difference, relativeDifference }: Cell, seeds: number): Markup {
  const percent = relativeDifference ? ` (${formatPercent(relativeDifference)})` : '';
  const change = formatEstimate(difference, { signed: true }) + percent;
  const under = difference ? markup`<small class="${excludesZero(difference) ? 'clear' : ''}">${change}</small>` : '';
  return markup`<td>${formatMean(estimate, seeds)}${under}</td>`;
}
