// Vega alone, in a script of its own. The build compiles the front page's one chart, which spares the page Vega-Lite.
import { viewOf } from '../view';

window.vegaView = viewOf;
