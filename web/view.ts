import { parse, View } from 'vega';
import type { Spec } from 'vega';
import { expressionInterpreter as expr } from 'vega-interpreter';
import { Handler } from 'vega-tooltip';

/** A chart with tooltips. Its expressions are interpreted, since the page's policy forbids eval. */
export const viewOf = (container: HTMLElement, spec: Spec): View =>
  new View(parse(spec, {}, { ast: true }), {
    container,
    expr,
    renderer: 'svg',
    hover: true,
    tooltip: new Handler().call,
  });
