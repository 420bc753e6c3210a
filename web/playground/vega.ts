// Vega alone, in a script of its own. The build compiles the front page's one chart, which spares the page Vega-Lite.
import { parse, View } from 'vega';
import { Handler } from 'vega-tooltip';

window.vegaView = (container, spec) =>
  new View(parse(spec), { container, renderer: 'svg', hover: true, tooltip: new Handler().call });
