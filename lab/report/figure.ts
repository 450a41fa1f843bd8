import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { withUnit, type Metric } from '../sweep/metric.js';
import { describePoint, isSelected, pointsOf, type Experiment, type Factor, type Point } from '../sweep/study.js';
import { plainLine } from './format.js';
import type { Results } from './results.js';

export interface Figure {
  /** Safe as a file's name. */
  readonly name: string;
  readonly caption: string;
  readonly svg: string;
  readonly wide: boolean;
}

export type FigureKind = 'mean' | 'difference';

interface Datum {
  readonly protocol: string;
  readonly point: Point;
  readonly mean: number;
  readonly low: number | null;
  readonly high: number | null;
}

/** Okabe and Ito's colours, less the yellow that fades on white. Symbols and dashes repeat what they say. */
const COLOURS = ['#000000', '#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9'];
const SYMBOLS = ['circle', 'square', 'triangle', 'diamond', 'cross', 'star', 'wye'] as const;
const DASHES = ['none', '7 3', '2 3', '8 3 2 3', '4 4', '12 4', '1 3'];
/** Values that differ by this factor get a logarithmic axis. */
const LOGARITHMIC_SPAN = 30;
const FONT_SIZE = 13;
/** Text cannot be measured without a browser, so room is left for wide letters. */
const widthOf = (text: string): number => text.length * FONT_SIZE * 0.56;

/** A metric's figures. Factors beyond the two that a figure can show get a figure for each of their levels. */
export function drawFigures(results: Results, experiment: Experiment, metric: Metric, kind: FigureKind): Figure[] {
  const { factors, baseline } = experiment;
  const protocols = experiment.variants.map(({ label }) => label);
  const data = results.cells(experiment, metric).flatMap(({ point, protocol, estimate, difference }): Datum[] => {
    const shown = kind === 'mean' ? estimate : difference;
    return shown ? [{ protocol, point, ...shown }] : [];
  });
  const slices = pointsOf(factors.slice(2));
  return slices.flatMap((slice, index) => {
    const selection = Object.fromEntries(Object.entries(slice).map(([name, value]) => [name, [value]]));
    const inSlice = data.filter(({ point }) => isSelected(point, selection));
    if (inSlice.length === 0) return [];
    const drawing: Drawing = {
      ...(kind === 'mean' ? fitMeans(inSlice, metric) : { data: inSlice, scale: {} }),
      // The baseline comes first, so that it is black in every figure.
      protocols: [baseline, ...protocols.filter((label) => label !== baseline)],
      hidden: kind === 'difference' ? baseline : undefined,
      axis: plainLine(withUnit(kind === 'mean' ? metric : { ...metric, label: `Δ ${metric.label}` })),
      factors: factors.slice(0, 2),
    };
    const isNumeric =
      factors[0]?.levels.every(({ value }) => typeof value === 'number') && factors[0].levels.length > 1;
    const options = isNumeric && protocols.length <= COLOURS.length ? lines(drawing) : rows(drawing);
    const subject = kind === 'mean' ? metric.label : `${metric.label}: paired difference from ${baseline}`;
    const caption = plainLine([subject, describePoint(slice)].filter(Boolean).join(', at '));
    const parts = [experiment.name, metric.name, kind === 'difference' && kind, slices.length > 1 && index + 1];
    const name = parts.filter(Boolean).join('-');
    return { name: name.replace(/[^\w.-]/g, '_'), caption, svg: render(options, caption), wide: options.width! > 620 };
  });
}

/** Cuts bars at values that the metric cannot take, and spreads means of very different sizes on a logarithmic axis. */
function fitMeans(data: readonly Datum[], { unit }: Metric): Pick<Drawing, 'data' | 'scale'> {
  const means = data.map(({ mean }) => mean);
  const [least, most] = [means.reduce((a, b) => Math.min(a, b)), means.reduce((a, b) => Math.max(a, b))];
  const isFraction = unit === 'fraction' && most <= 1;
  const isLogarithmic = !isFraction && least > 0 && most / least >= LOGARITHMIC_SPAN;
  const floor = isLogarithmic ? least / 2 : least >= 0 ? 0 : -Infinity;
  const cut = (end: number | null): number | null =>
    end === null ? null : Math.min(Math.max(end, floor), isFraction ? 1 : Infinity);
  return {
    data: data.map((datum) => ({ ...datum, low: cut(datum.low), high: cut(datum.high) })),
    scale: isLogarithmic ? { type: 'log', nice: false, ticks: decades(floor, most), tickFormat: String } : {},
  };
}

function decades(from: number, to: number): number[] {
  const [first, last] = [Math.ceil(Math.log10(from)), Math.floor(Math.log10(to))];
  return Array.from({ length: last - first + 1 }, (_, step) => Number(`1e${first + step}`));
}

interface Drawing {
  readonly data: Datum[];
  /** The metric's. */
  readonly scale: Plot.ScaleOptions;
  readonly protocols: string[];
  /** The baseline, in a figure of differences from it. */
  readonly hidden: string | undefined;
  readonly axis: string;
  readonly factors: Factor[];
}

/** The metric against the first factor, a line for each protocol and a panel for each level of the second. */
function lines({ data, scale, protocols, hidden, axis, factors: [across, panels] }: Drawing): Plot.PlotOptions {
  const levels = across!.levels.map(({ value }) => value as number).sort((a, b) => a - b);
  const panelCount = panels?.levels.length ?? 1;
  const width = panelCount === 1 ? 520 : 100 + 330 * panelCount;
  const legend = layOutLegend(protocols, hidden, width);
  const isLogarithmic = levels[0]! > 0 && levels.at(-1)! / levels[0]! >= LOGARITHMIC_SPAN;
  const position = (level: number): number => (isLogarithmic ? Math.log(level) : level);
  const span = position(levels.at(-1)!) - position(levels[0]!);
  const ticksFit = levels.slice(1).every((level, index) => position(level) - position(levels[index]!) > span / 12);
  const x = (datum: Datum): number => datum.point[across!.name] as number;
  const fx = panels && ((datum: Datum) => panelLabel(panels, datum.point));
  const series = protocols.flatMap((protocol, index) => {
    const own = data.filter((datum) => datum.protocol === protocol).sort((a, b) => x(a) - x(b));
    // A small sideways shift keeps overlapping intervals apart.
    const place = { x, fx, dx: (index - (protocols.length - 1) / 2) * 3 };
    const colour = COLOURS[index];
    return own.length === 0
      ? []
      : [
          Plot.line(own, { ...place, y: 'mean', stroke: colour, strokeWidth: 1.6, strokeDasharray: DASHES[index] }),
          Plot.ruleX(own, { ...place, y1: 'low', y2: 'high', stroke: colour, marker: 'tick' }),
          Plot.dot(own, { ...place, y: 'mean', fill: colour, symbol: SYMBOLS[index], r: 4 }),
        ];
  });
  const marginTop = legend.height + (panels ? 30 : 10);
  return {
    width,
    height: 300 + marginTop,
    marginTop,
    marginLeft: 76,
    marginRight: 16,
    marginBottom: 46,
    x: {
      ...centredLabel(plainLine(withUnit(across!))),
      type: isLogarithmic ? 'log' : 'linear',
      domain: [levels[0], levels.at(-1)],
      ...(ticksFit && { ticks: levels, tickFormat: String }),
      inset: 20,
    },
    y: { ...centredLabel(axis), grid: true, nice: true, ticks: 6, inset: 8, ...scale },
    ...(panels && { fx: { label: null, domain: panelLabels(panels), padding: 0.05 } }),
    marks: [Plot.frame(), hidden !== undefined && Plot.ruleY([0]), ...series, legend.marks(marginTop)].filter(isMark),
  };
}

/** A row for each protocol, where lines would be too many to tell apart or the factor has no order. */
function rows({ data, scale, protocols, hidden, axis, factors: [across, down] }: Drawing): Plot.PlotOptions {
  const shown = protocols.filter((protocol) => protocol !== hidden).map(plainLine);
  const place = {
    y: (datum: Datum) => plainLine(datum.protocol),
    fx: across && ((datum: Datum) => panelLabel(across, datum.point)),
    fy: down && ((datum: Datum) => panelLabel(down, datum.point)),
  };
  const colour = (datum: Datum): string => COLOURS[datum.protocol === protocols[0] ? 0 : 1]!;
  const marginLeft = 20 + Math.max(...shown.map(widthOf));
  const marginRight = down ? 30 : 20;
  const marginTop = across ? 30 : 10;
  const panelWidth = across ? Math.max(220, ...panelLabels(across).map((label) => widthOf(label) + 20)) : 380;
  const panelHeight = Math.max(shown.length * 20 + 20, ...(down ? panelLabels(down).map(widthOf) : []));
  return {
    width: marginLeft + marginRight + panelWidth * (across?.levels.length ?? 1),
    height: marginTop + 46 + panelHeight * (down?.levels.length ?? 1),
    marginTop,
    marginLeft,
    marginRight,
    marginBottom: 46,
    x: { ...centredLabel(axis), grid: true, ticks: 4, inset: 16, ...scale },
    y: { label: null, domain: shown, grid: true, padding: 0.7 },
    ...(across && { fx: { label: null, domain: panelLabels(across), padding: 0.06 } }),
    ...(down && { fy: { label: null, domain: panelLabels(down), padding: 0.05 } }),
    marks: [
      Plot.frame(),
      down && Plot.axisFy({ anchor: 'right', rotate: 90, textAnchor: 'middle', dx: 4, label: null }),
      hidden !== undefined && Plot.ruleX([0]),
      Plot.ruleY(data, { ...place, x1: 'low', x2: 'high', stroke: colour, strokeWidth: 1.4, marker: 'tick' }),
      Plot.dot(data, { ...place, x: 'mean', fill: colour, r: 3.5 }),
    ].filter(isMark),
  };
}

/** Plot's own legends are HTML. This one is drawn in the top margin, so that the SVG stands alone. */
function layOutLegend(
  protocols: readonly string[],
  hidden: string | undefined,
  width: number,
): { height: number; marks(marginTop: number): Plot.Markish } {
  let [x, y] = [0, 14];
  const entries = protocols.flatMap((protocol, index) => {
    if (protocol === hidden) return [];
    const entryWidth = 56 + widthOf(protocol);
    if (x > 0 && x + entryWidth > width - 76) [x, y] = [0, y + 19];
    x += entryWidth;
    return [{ text: plainLine(protocol), index, x: x - entryWidth, y }];
  });
  const marks = (marginTop: number): Plot.Markish =>
    entries.map(({ text, index, x, y }) => {
      const place = { frameAnchor: 'top-left', facet: 'super', dy: y - marginTop } as const;
      const colour = COLOURS[index];
      const stroke = { stroke: colour, strokeWidth: 1.6, strokeDasharray: DASHES[index] };
      return [
        Plot.vector([0], { ...place, ...stroke, dx: x, shape: 'spike', r: 0, length: 34, rotate: 90, anchor: 'start' }),
        Plot.dot([0], { ...place, dx: x + 17, fill: colour, symbol: SYMBOLS[index], r: 4 }),
        Plot.text([text], { ...place, dx: x + 40, lineAnchor: 'middle' }),
      ];
    });
  return { height: y + 6, marks };
}

function isMark<T>(mark: T | false): mark is T {
  return Boolean(mark);
}

function centredLabel(label: string): Plot.ScaleOptions {
  return { label, labelAnchor: 'center', labelArrow: 'none' };
}

function panelLabel({ name, label, unit }: Factor, point: Point): string {
  return plainLine(`${label}: ${point[name]}${unit ? ` ${unit}` : ''}`);
}

function panelLabels(factor: Factor): string[] {
  return pointsOf([factor]).map((point) => panelLabel(factor, point));
}

function render(options: Plot.PlotOptions, caption: string): string {
  const { document } = parseHTML('<!doctype html><html><body></body></html>');
  const svg = Plot.plot({ ...options, document });
  // Attributes and not a style sheet, which the tools that turn SVG into PDF often ignore.
  svg.querySelector('style')?.remove();
  const attributes = {
    xmlns: 'http://www.w3.org/2000/svg',
    'font-family': 'Helvetica, Arial, sans-serif',
    'font-size': String(FONT_SIZE),
    color: '#000',
    role: 'img',
  };
  for (const [name, value] of Object.entries(attributes)) svg.setAttribute(name, value);
  const create = (tag: string): typeof svg => document.createElementNS(attributes.xmlns, tag);
  const [title, background] = [create('title'), create('rect')];
  title.textContent = caption;
  for (const [name, value] of Object.entries({ width: '100%', height: '100%', fill: '#fff' })) {
    background.setAttribute(name, value);
  }
  svg.prepend(title, background);
  return svg.outerHTML;
}
