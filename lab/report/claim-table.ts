import { withUnit } from '../sweep/metric.js';
import { describePoint, SOLE_EXPERIMENT, type Claim, type Selection } from '../sweep/study.js';
import { formatEstimate, formatLike, formatPercent, NO_VALUE, plainLine, plural } from './format.js';
import type { Judgement } from './verdict.js';

export const CLAIM_COLUMNS = ['Claim', 'Paper', 'Test', 'Measured (95% interval)', 'Verdict'];

export function claimRow(judgement: Judgement): string[] {
  const { claim, verdict } = judgement;
  return [claim.says, claim.paper ?? NO_VALUE, describeTest(claim), describeFinding(judgement), verdict];
}

export function describeTest({ metric, protocol, against, experiment, at, thanAt, everywhere, target }: Claim): string {
  const levels = (selection: Selection): string =>
    Object.entries(selection)
      .map(([name, values]) => `${name} ${values.join('/')}`)
      .join(', ');
  const subject = against === undefined ? protocol : `${protocol} against ${against}`;
  const where = [experiment === SOLE_EXPERIMENT ? '' : experiment, levels(at), everywhere ? 'at every level' : '']
    .filter(Boolean)
    .join(', ');
  return `${withUnit(metric)}, ${subject}${where && ` (${where})`}: ${target.wording}${thanAt ? ` than at ${levels(thanAt)}` : ''}`;
}

export function describeFinding({ claim, estimate, relativeDifference, means, covers, points }: Judgement): string {
  if (!estimate) return NO_VALUE;
  const figure = means
    ? `${formatLike(means.value, estimate)} against ${formatLike(means.reference, estimate)}: ` +
      formatEstimate(estimate, { signed: true }) +
      (relativeDifference ? ` (${formatPercent(relativeDifference)})` : '')
    : formatEstimate(estimate);
  const scope =
    points && points.of > 1
      ? `Shown at ${points.reproduced} of ${points.of} levels. Weakest at ${describePoint(points.worst)}: `
      : '';
  const coverage = covers === undefined ? '' : `, only ${covers} of the claim's ${claim.fullPoints} levels`;
  return `${scope}${figure}, ${plural(estimate.n, 'seed')}${coverage}`;
}

export function claimsMarkdown(judgements: readonly Judgement[], notes: readonly string[], command: string): string {
  const escape = (text: string): string => plainLine(text).replace(/[\\`*_[\]<>|&~$#!]/g, '\\$&');
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |\n`;
  return [
    line(CLAIM_COLUMNS),
    line(CLAIM_COLUMNS.map(() => '---')),
    ...judgements.map((judgement) => line(claimRow(judgement).map(escape))),
    `\n${notes.map(escape).join(' ')}\n\n    ${plainLine(command)}\n`,
  ].join('');
}
