// The inspector's stylesheet, for its shadow root.

export const style = `
:host {
  all: initial !important;
  color-scheme: light dark !important;
  --paper: light-dark(#ffffff, #1b1d23);
  --well: light-dark(#f7f7f9, #14161b);
  --rule: light-dark(#e2e3e8, #2e313a);
  --ink: light-dark(#1c1e24, #e8e9ed);
  --faint: light-dark(#626673, #9a9fad);
  --accent: light-dark(#3b5bdb, #8fa7ff);
  --accent-wash: light-dark(#edf1ff, #252c48);
  --name: light-dark(#8437b8, #d5a6f7);
  --good: light-dark(#16703a, #7ddba0);
  --good-wash: light-dark(#e5f6eb, #16301f);
  --alarm: light-dark(#c62339, #ff8089);
  --alarm-wash: light-dark(#fdeaec, #36191f);
  --caution: light-dark(#8a5300, #ffc566);
  --caution-wash: light-dark(#fff4dc, #362a12);
  --mono: 12px/1.6 ui-monospace, "SF Mono", "Cascadia Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
@media print { :host { display: none !important } }
* { box-sizing: border-box; margin: 0; scrollbar-width: thin }
[hidden], .badge:empty, .toggle span:empty { display: none !important }
:focus-visible { outline: 2px solid var(--accent); outline-offset: -2px }
button { padding: 0; border: 0; background: none; color: inherit; font: inherit; cursor: pointer }
button:disabled { opacity: .3; cursor: default }
svg { width: 16px; height: 16px; flex: none; fill: none; stroke: currentColor; stroke-width: 1.6; stroke-linecap: round; stroke-linejoin: round }
code, pre, del, ins, .place { font: var(--mono) }
pre { white-space: pre-wrap; overflow-wrap: anywhere }

aside, .toggle {
  position: fixed; z-index: 2147483646; direction: ltr;
  border: 1px solid var(--rule); background: var(--paper); color: var(--ink);
  font: 13px/1.5 system-ui, sans-serif;
}
.icon { display: inline-flex; align-items: center; justify-content: center; min-width: 26px; height: 26px; border-radius: 6px }
aside .icon:enabled:hover { background: var(--rule) }
.toggle { right: 12px; bottom: 12px; gap: 6px; height: 30px; padding: 0 6px; border-radius: 15px; color: var(--accent); opacity: .6; box-shadow: 0 2px 8px rgb(0 0 0 / .15) }
.toggle:hover, .toggle:focus-visible, .toggle:has(span:not(:empty)) { opacity: 1 }
.toggle span { padding-right: 5px; color: var(--caution); font-size: 12px; font-weight: 600 }

aside {
  inset: auto 12px 12px; display: flex; flex-direction: column; height: min(380px, 50vh);
  border-radius: 12px; overflow: hidden; box-shadow: 0 12px 48px -8px rgb(0 0 0 / .3);
}
aside:not([hidden]) + .room { height: calc(min(380px, 50vh) + 24px) }
header { display: flex; flex-wrap: wrap; align-items: center; gap: 0 16px; padding: 0 8px 0 14px; border-bottom: 1px solid var(--rule); background: var(--well) }
header > * { display: flex; align-items: center; gap: 6px; white-space: nowrap }
header label { min-height: 32px; color: var(--faint); cursor: pointer }
.brand { font-weight: 650 }
.brand svg { color: var(--accent) }
nav { gap: 0; margin-right: auto }
.tab { display: flex; align-items: center; gap: 6px; height: 40px; padding: 0 10px; color: var(--faint) }
.tab:hover, .tab[aria-pressed=true] { color: var(--ink) }
.tab[aria-pressed=true] { box-shadow: inset 0 -2px var(--accent) }
.badge, .chip { padding: 0 6px; border-radius: 9px; background: var(--caution-wash); color: var(--caution); font-size: 11px; font-weight: 600; white-space: nowrap }
.chip { margin-left: 8px }
.travel { gap: 0 }
.position, output, .count, .figure { color: var(--faint); font-size: 12px; font-variant-numeric: tabular-nums; white-space: nowrap }
.position { min-width: 40px; text-align: center }
.past { color: var(--caution); font-weight: 650 }
output { width: 52px; color: var(--ink) }
[type=range] { width: 84px; accent-color: var(--accent) }
[role=switch] { appearance: none; width: 26px; height: 16px; padding: 2px; border-radius: 8px; background: light-dark(#b4b7c2, #4a4e5b); cursor: pointer; outline-offset: 2px }
[role=switch]::before { content: ""; display: block; width: 12px; height: 12px; border-radius: 6px; background: #fff; transition: translate .12s }
[role=switch]:checked { background: light-dark(#3b5bdb, #5c7cfa) }
[role=switch]:checked::before { translate: 10px }
[name=offline]:checked { background: #d9344a }

.panes { display: flex; flex: 1; min-height: 0 }
.list, .detail { flex: 1; min-width: 0; overflow: auto; overscroll-behavior: contain }
.list { padding: 6px }
.list > .quiet { padding: 16px; text-align: center }
.detail { flex: 1.15; padding: 12px 16px; border-left: 1px solid var(--rule); overflow-wrap: anywhere }
@media (width < 700px) {
  .panes { flex-direction: column }
  .detail { border-left: 0; border-top: 1px solid var(--rule) }
}
.row { display: flex; align-items: baseline; gap: 8px; width: 100%; padding: 4px 10px 4px calc(10px + min(var(--depth, 0), 16) * 16px); border-radius: 6px; text-align: left; white-space: nowrap }
.row:hover { background: var(--well) }
.row[aria-current] { background: var(--accent-wash) }
.row .note { flex: 1; min-width: 0; overflow: hidden; text-overflow: ellipsis; font-size: 12px }
.step::before { content: ""; flex: none; align-self: center; width: 7px; height: 7px; border: 1.5px solid var(--accent); border-radius: 50%; background: var(--accent); box-sizing: border-box }
.step.failed::before { border-color: var(--alarm); background: var(--alarm) }
.step.undone::before { background: none }
.step.undone > * { opacity: .5 }
.figure { width: 68px; text-align: right }
.step .count { width: 46px; color: var(--ink); text-align: right }
b { font-weight: 600 }
.tag { color: var(--accent) }
.name { color: var(--name) }
.change .name { margin-right: 4px }
.part { font-style: italic }
.note, .quiet { color: var(--faint); font-weight: 400 }

h2 { display: flex; align-items: baseline; gap: 10px; margin-bottom: 4px; font-size: 13px }
h2 b, h2 code { font-size: 14px; font-weight: 650 }
.restore { margin-left: auto; color: var(--accent); font-weight: 400 }
.restore:hover { text-decoration: underline }
section { display: grid; grid-template-columns: 84px minmax(0, 1fr); gap: 12px; align-items: baseline; padding: 7px 0 }
section + section { border-top: 1px solid var(--rule) }
h3 { color: var(--faint); font-size: 12px; font-weight: 500 }
.change + .change, .action + .action, p + .change { margin-top: 5px }
del, ins { padding: 1px 4px; border-radius: 4px; text-decoration: none }
del { background: var(--alarm-wash); color: var(--alarm) }
ins { background: var(--good-wash); color: var(--good) }
.long { display: block; margin-top: 2px; padding: 2px 8px 2px 22px; text-indent: -14px }
.long::before { content: "+"; display: inline-block; width: 14px; text-indent: 0 }
del.long::before { content: "−" }
.source { display: flex; gap: 10px; margin-top: 4px; padding: 3px 8px; border-radius: 6px; background: var(--well); white-space: nowrap }
.source code { overflow: hidden; text-overflow: ellipsis }
.place { color: var(--faint) }
.value { padding-left: calc(var(--depth) * 16px) }
.failure { color: var(--alarm) }
.warning { display: flex; justify-content: space-between; gap: 16px; margin: 4px 4px 8px; padding: 8px 12px; border-left: 3px solid var(--caution); border-radius: 6px; background: var(--caution-wash) }
.warning.failed { border-color: var(--alarm); background: var(--alarm-wash) }

.marks > * { position: fixed; z-index: 2147483645; border-radius: 3px; pointer-events: none }
.frame { outline: 1.5px solid #5c7cfa; background: rgb(92 124 250 / .14) }
.flash { outline: 1.5px solid #f59f00; background: rgb(245 159 0 / .2); animation: fade .7s ease-in forwards }
@keyframes fade { to { opacity: 0 } }
`;
