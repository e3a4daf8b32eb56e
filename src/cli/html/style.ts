import { Markup } from './markup.js';

export const STYLE: Markup = new Markup(`
:root { color-scheme: light dark; --text: #1c2128; --page: #fff; --faint: #66707b; --line: #d0d7de; --panel: #f6f8fa;
  --safe: #116329; --unsafe: #b31d28; --unknown: #7d4e00; --mark: #fff1b8; --chosen: #cfe5ff; --accent: #0a58b8; }
@media (prefers-color-scheme: dark) {
  :root { --text: #e6edf3; --page: #0d1117; --faint: #9198a1; --line: #3d444d; --panel: #151b23;
    --safe: #56d364; --unsafe: #ff7b72; --unknown: #e3b341; --mark: #5c4700; --chosen: #14406f; --accent: #79c0ff; }
}
body { font: 15px/1.5 system-ui, sans-serif; color: var(--text); background: var(--page); max-width: 72rem; margin: 2rem auto; padding: 0 1rem; }
h2 { border-top: 1px solid var(--line); padding-top: 1rem; margin-top: 2rem; overflow-wrap: anywhere; }
a { color: var(--accent); }
table { border-collapse: collapse; }
th, td { border: 1px solid var(--line); padding: 0.2rem 0.6rem; text-align: left; }
thead th { background: var(--panel); }
.scroll { overflow-x: auto; }
.trace, pre, svg text { font: 13px/1.5 ui-monospace, monospace; }
.trace th, .trace td { white-space: nowrap; }
.trace thead th { vertical-align: top; }
.trace td { color: var(--faint); }
.trace tbody th { font-weight: normal; position: sticky; left: 0; background: var(--page); }
.trace td.changed { background: var(--mark); color: var(--text); font-weight: bold; }
pre { background: var(--panel); padding: 0.8rem; white-space: pre-wrap; overflow-wrap: anywhere; }
small, .faint { color: var(--faint); font-weight: normal; }
.warning { border-left: 4px solid var(--unknown); background: var(--panel); padding: 0.4rem 0.8rem; overflow-wrap: anywhere; }
summary { cursor: pointer; }
.safe { color: var(--safe); } .unsafe, .error { color: var(--unsafe); } .unknown { color: var(--unknown); }
svg { max-width: 100%; height: auto; display: block; margin: 0.5rem 0 1rem; }
svg text { fill: var(--text); text-anchor: middle; dominant-baseline: central; }
svg rect { fill: var(--page); stroke: var(--line); }
svg line { stroke: var(--line); }
svg line.reads { stroke-dasharray: 4 3; }
svg line.chosen { stroke: var(--accent); stroke-width: 1.5; }
svg .chosen rect { fill: var(--chosen); stroke: var(--accent); }
svg .contract path { fill: none; stroke: var(--faint); pointer-events: none; }
svg .contract .far { visibility: hidden; }
svg .contract:hover path, svg .contract:focus path { visibility: visible; stroke: var(--accent); stroke-width: 2; }
svg .contract:hover rect, svg .contract:focus rect { stroke: var(--accent); stroke-width: 2; }
svg marker path { fill: var(--faint); }
.contracts td { font: 13px/1.5 ui-monospace, monospace; vertical-align: top; }
.contracts div { padding-left: 1em; text-indent: -1em; }
.contracts tr:target { background: var(--mark); }
svg .added rect { stroke-width: 3; }
`);
