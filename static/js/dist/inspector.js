var{table:m}=window[Symbol.for("wirelet")],R=m.at(16),ee=m.at(19),$=m.at(24),te=m.at(32),M=m.at(33),ne=m.at(34),oe=m.at(38),S=m.at(39),ae=m.at(43);function t(t,n={},...s){let e=document.createElement(t);for(let[s,t]of Object.entries(n))s.startsWith("on")?e.addEventListener(s.slice(2),t):s==="depth"?e.style.setProperty("--depth",t):t!==!1&&t!==0[0]&&e.setAttribute(s,t===!0?"":t);return e.append(...s.flat().filter(Boolean)),e}function P(e){let[t,n]=["svg","path"].map(e=>document.createElementNS("http://www.w3.org/2000/svg",e));return t.setAttribute("viewBox","0 0 16 16"),t.ariaHidden="true",n.setAttribute("d",e),t.append(n),t}function re(e,t){let o=new Map([...e.children].map(e=>[e.getAttribute("data-key"),e])),s=t.map(e=>{let t=e.dataset.key&&o.get(e.dataset.key);if(!t||t.isEqualNode(e))return t||e;for(let e of t.getAttributeNames())e!=="style"&&t.removeAttribute(e);for(let{name:n,value:s}of e.attributes)n!=="style"&&t.setAttribute(n,s);return t.textContent!==e.textContent&&t.replaceChildren(...e.childNodes),t}),i=new Set(s);for(let t of[...e.children])i.has(t)||t.remove();let n=e.firstElementChild;for(let t of s)t===n?n=n.nextElementSibling:e.insertBefore(t,n)}ye=200;function $e(e){let t=e instanceof Element&&e.getBoundingClientRect();if(t&&(t.width||t.height))return t;let n=new Range;return n.selectNodeContents(e.shadowRoot??e),n.getBoundingClientRect()}function se(e){let n=new MutationObserver(()=>{}),s=!1,o;function i(n,s){let{left:r,top:c,width:o,height:i}=$e(n);if(!n.isConnected||!o||!i)return;let a=t("div",{class:s});return Object.assign(a.style,{left:`${r}px`,top:`${c}px`,width:`${o}px`,height:`${i}px`}),e.appendChild(a)}function a(){let e={subtree:!0,childList:!0,attributes:!0,characterData:!0};n.observe(document.body,e);for(let t of $.values())t instanceof ShadowRoot&&n.observe(t,e)}return document.addEventListener("wirelet:patch",()=>{if(!s)return;let e=n.takeRecords().filter(e=>e.attributeName!=="data-pending").flatMap(e=>e.addedNodes.length?[...e.addedNodes]:[e.target]);for(let n of[...new Set(e)].slice(0,ye)){let t=i(n,"flash");t?.addEventListener("animationend",()=>t.remove())}a()}),{flash(e){s=e,e?a():n.disconnect()},frame(e){o?.remove();let t=$.get(e);o=t&&i(t,"frame")}}}function ie(e){let t=!1;function s(){let e=[],t=()=>{for(;e[0]?.due<=performance.now();)e.shift()?.pass();e.length&&setTimeout(t,e[0].due-performance.now())};return s=>{e.push({due:performance.now()+n.latency/2,pass:s})===1&&t()}}let[o,i]=[s(),s()],n={latency:0,up(t,n){n&&e.sent(n),o(t)},down:(t,n)=>i(()=>{t(),n&&e.received()}),get offline(){return t},set offline(e){e!==t&&(t=e,t?R()&&M():ne())}};return ae(n),n}var ye,W,fe,he,me,be,Se,ce=`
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
`,H=(e,t)=>`${e} ${t}${e===1?"":"s"}`,de=e=>e<1e3?`${e} B`:`${(e/1e3).toFixed(1)} kB`,le=e=>(e.renders??[]).reduce((e,{count:t})=>e+t,0),v=(e,...n)=>t("section",{},t("h3",{},e),t("div",{},...n)),k=e=>t("p",{class:"quiet"},e);function pe({name:e,old:n,new:s,place:o,file:i,code:a,shared:r,foreign:c}){let l=n.length+s.length>40;return t("div",{class:"change"},t("p",{},t("code",{class:"name"},e)," ",!l&&[t("del",{},n)," → ",t("ins",{},s)],r&&t("span",{class:"chip"},c?"written elsewhere":"shared")),l&&[t("del",{class:"long"},n),t("ins",{class:"long"},s)],o&&t("p",{class:"source"},t("span",{class:"place",title:i},o),a&&t("code",{},a)))}W=({name:e})=>/^[A-Z]/.test(e)?t("code",{class:"part"},e):t("code",{class:"tag"},`<${e}>`),fe=e=>[W(e),t("span",{class:"note"},e.note??e.props),t("span",{class:"count",title:"Renders"},`${e.renders}\xD7`)];function ue(e){let n=(e.values??[]).map(({name:e,value:n,depth:s})=>t("p",{class:"value",depth:s},t("code",{class:"name"},e),t("code",{},` = ${n}`))),s=H(e.renders,e.name==="For"?"row render":"render");return[t("h2",{},W(e),t("span",{class:"note"},s)),v("Why did this render?",t("p",{class:"why"},`Because ${e.why.text}.`),e.why.change&&pe(e.why.change)),e.props&&v("Props",t("code",{class:"props"},e.props)),v("Values it reads",n.length?n:k("None."))]}function ge(e,n){let o={load:"page load",refresh:"template edit",event:n?.type??"event"},s=e.actions?.[0];return[t("b",{},o[e.kind]??"update"),t("code",{class:"note"},e.kind?n?.target??e.tag:s?.name||s?.changes?.[0].name)]}he=(e,n)=>[...ge(e,n),t("span",{class:"figure"},e.changes>0&&H(e.changes,"change")),t("span",{class:"figure"},le(e)>0&&H(le(e),"render")),t("span",{class:"count"},e.bytes?de(e.bytes):"–")];function xe(e,n,s){let o=(e.actions??[]).map(({name:e,error:n,changes:s})=>t("div",{class:"action"},e&&t("p",{},"Action ",t("b",{},e)),n&&t("pre",{class:"failure"},n),(s??[]).map(pe))),i=(e.renders??[]).map(({tag:e,part:n,count:s,why:o})=>t("p",{class:"render"},W({name:e}),n&&t("code",{class:"part"},` ${n}`),s>1&&` \xD7${s}`,t("span",{class:"note"},` because ${o.text}`),o.change&&o.change.name!=="props"&&[": ",t("code",{class:"name"},o.change.name)])),a=e.kind==="load"?"":`, ${(e.micros/1e3).toFixed(1)} ms on the server`;return[t("h2",{},ge(e,n)[0],t("span",{class:"note"},`${new Date(e.time).toLocaleTimeString()}${a}`),e.travels&&t("button",{class:"restore",onclick:s},"Show the page at this step")),e.kind==="event"&&v("Event",t("p",{},n&&[t("code",{},n.target)," in "],W({name:e.tag}))),e.failure&&v("Failure",t("pre",{class:"failure"},e.failure)),v("Changes",o.length?o:k("None.")),v("Renders",i.length?i:k("None.")),v("Patch",e.bytes?t("p",{class:"bytes"},de(e.bytes)):k("None."))]}me=({text:e,failure:n,count:s})=>t("div",{class:n?"warning failed":"warning","data-key":e},t("pre",{},e),s>1&&t("span",{class:"count"},`${s}\xD7`)),be="M1.5 8h3l2-5 3 10 2-5h3",Se=200;function Ce(){let e={version:1,open:!1,tab:"Components",flash:!0,latency:0};try{let t=JSON.parse(sessionStorage["wirelet-inspector"]);t.version===e.version&&Object.assign(e,t)}catch{}return e}function Ne(e){let t=e.getAttribute("name"),n=e.getAttribute("id"),o=n?`#${n}`:e.classList[0]?`.${e.classList[0]}`:t?`[name=${t}]`:"",s=e.matches("button,a,label")&&e.textContent?.trim().replace(/\s+/g," ").slice(0,40);return`${e.localName}${o}${s?` “${s}”`:""}`}function Fe(){let e=Ce(),n={},s=new Map,o={},i,A=t("div",{class:"marks"}),c=se(A),l=ie({sent:B,received:r});function B(e){let[o,,n,i,a]=e.slice(1).split(/[,\]]/,5).map(Number),t=$.get(i);o!==1||!(t instanceof Element)||(s.set(n,{type:ee(t)[a]?.types[0],target:Ne(t)}),s.delete(n-Se))}let d=!1,H=!1;async function r(t){if(!(!R()||i!==S.page?.session||!e.open&&!t)&&(H=d,!d)){d=!0;try{let e=await te("inspect",{"Wirelet-Session":`${i}`,"Wirelet-Secret":`${S.page?.secret}`});e.ok&&(n=await e.json())}catch{}u(),setTimeout(()=>{d=!1,H&&r(!0)},100)}}function a(t){Object.assign(e,t);try{sessionStorage["wirelet-inspector"]=JSON.stringify(e)}catch{}l.latency=e.latency,c.flash(e.open&&e.flash),c.frame(0),u()}function b(e){a({open:e}),(e?y.find(e=>e.ariaPressed==="true"):m)?.focus(),r()}function v(e){oe("travel",e),o.Timeline=typeof e=="number"?e:0[0]}let g=()=>(n.steps??[]).filter(e=>e.travels),h=(e,n,s,o)=>t("button",{class:`icon ${e}`,title:n,"aria-label":n,onclick:o},P(s)),z=(e,n,s,o)=>t("label",{},t("input",{type:"checkbox",role:"switch",name:e,checked:s,onchange:e=>o(e.target.checked)}),n),w=t("span"),m=h("toggle","Open the Wirelet inspector",be,()=>b(!0));m.append(w);let C=t("span",{class:"badge"}),y=["Components","Timeline","Warnings"].map(e=>t("button",{class:"tab",name:e,onclick:()=>a({tab:e})},e,e==="Warnings"&&C)),L=h("back","Step back","M10 3 5 8l5 5",()=>v("back")),x=h("forth","Step forward","m6 3 5 5-5 5",()=>v("forth")),_=t("span",{class:"position"}),E=t("output"),W=e=>a({latency:e.target.valueAsNumber}),V=t("input",{type:"range",name:"latency",max:2e3,step:50,value:e.latency,oninput:W}),T=t("div",{class:"list",onmouseleave:()=>c.frame(0)}),f=t("div",{class:"detail"}),D=t("aside",{"aria-label":"Wirelet inspector",onkeydown:e=>e.key==="Escape"&&b(!1)},t("header",{},t("span",{class:"brand"},P(be),"Wirelet"),t("nav",{},y),t("span",{class:"travel"},L,_,x),z("flash","Flash",e.flash,e=>a({flash:e})),t("label",{},"Latency",V,E),z("offline","Offline",!1,e=>{l.offline=e,u()}),h("close","Close the inspector","m4 4 8 8m0-8-8 8",()=>b(!1))),t("div",{class:"panes"},T,f));function N(n,s,a,r){let c=()=>{o[e.tab]=n.id,u()},l=`${i} ${n.id}`;return t("button",{"data-key":l,"aria-current":n===s&&"true",onclick:c,...a},r)}let I={Components(){let e=n.tree??[],t=e.find(e=>e.id===o.Components)??e[0],s=e.map(e=>{let s=()=>c.frame(n.tree?.find(({id:t})=>t===e.id)?.node);return N(e,t,{class:"row",depth:e.depth,onmouseenter:s},fe(e))});return n.unlisted&&s.push(k(`And ${n.unlisted} more.`)),{rows:s,details:t&&ue(t)}},Timeline(){let t=n.steps?.toReversed()??[],i=g().find(e=>e.undone)?.id??1/0,e=t.find(e=>e.id===o.Timeline)??t.find(e=>e.id<i);return{rows:t.map(t=>{let n=["row step",t.id>=i&&"undone",t.failure&&"failed"].filter(Boolean);return N(t,e,{class:n.join(" ")},he(t,s.get(t.event)))}),details:e&&xe(e,s.get(e.event),()=>v(e.id))}},Warnings:()=>({rows:n.warnings?.map(me)??[k("Nothing to warn of on this page.")]})};function u(){let[o,i]=[g().filter(e=>!e.undone).length,g().length],s=n.warnings?.length??0;if(m.hidden=e.open,D.hidden=p.disabled=!e.open,w.textContent=[l.offline?"offline":e.latency&&`+${e.latency} ms`,o<i&&"stepped back",s&&`${s} warning${s>1?"s":""}`].filter(Boolean).join(" \xB7 "),!e.open)return;C.textContent=s?`${s}`:"",E.textContent=`${e.latency} ms`,_.textContent=`${o} / ${i}`,_.classList.toggle("past",o<i),L.toggleAttribute("disabled",!o),x.toggleAttribute("disabled",o===i);for(let t of y)t.ariaPressed=`${t.getAttribute("name")===e.tab}`;let{rows:c,details:a}=I[e.tab]();re(T,c),f.hidden=!a;let r=t("div",{},a);r.isEqualNode(f.firstChild)||f.replaceChildren(r)}let O=new CSSStyleSheet;O.replaceSync(ce);let j=t("wirelet-inspector"),F=j.attachShadow({mode:"open"});F.adoptedStyleSheets=[O],F.append(A,m,D,t("div",{class:"room"}));let p=new CSSStyleSheet;p.replaceSync("[data-live-notice] { bottom: calc(min(380px, 50vh) + 24px) }"),document.adoptedStyleSheets.push(p),document.addEventListener("wirelet:error",()=>r(!0));for(let e of["click","dblclick","pointerdown","mousedown","keydown","keyup","input"])j.addEventListener(e,e=>e.stopPropagation());return document.documentElement.append(j),{start(){i!==S.page?.session&&(i=S.page?.session,n={},o={},s.clear()),l.offline&&M(),a({}),r(!0)}}}export{Fe as default}
