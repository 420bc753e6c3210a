// Vega alone, in a script of its own. The build compiles the front page's one chart, which spares the page Vega-Lite.
import { parse, View } from 'vega';
import { expressionInterpreter } from 'vega-interpreter';
import { Handler } from 'vega-tooltip';

// Expressions are interpreted, since the page's policy forbids eval.
window.vegaView = (container, spec) =>
  new View(parse(spec, {}, { ast: true }), {
    container,
    expr: expressionInterpreter,
    renderer: 'svg',
    hover: true,
    tooltip: new Handler().call,
  });
