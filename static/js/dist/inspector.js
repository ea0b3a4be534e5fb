function T(e,a={},...t){let n=D.createElement(e);for(let[e,t]of Object.entries(a))e.startsWith("on")?n.addEventListener(e.slice(2),t):"depth"===e?n.style.setProperty("--depth",t):!1!==t&&t!==0[0]&&n.setAttribute(e,!0===t?"":t);return n.append(...t.flat().filter(Boolean)),n}function $(e){let[t,a]=["svg","path"].map(e=>D.createElementNS("http://www.w3.org/2000/svg",e));return t.setAttribute("viewBox","0 0 16 16"),t.ariaHidden="true",a.setAttribute("d",e),t.append(a),t}function F({name:e,old:t,new:a,place:n,file:r,code:o,shared:i,foreign:s}){let l=40<t.length+a.length;return T("div",{class:"change"},T("p",{},T("code",{class:"name"},e)," ",!l&&[T("del",{},t)," → ",T("ins",{},a)],i&&T("span",{class:"chip"},s?"written elsewhere":"shared")),l&&[T("del",{class:"long"},t),T("ins",{class:"long"},a)],n&&T("p",{class:"source"},T("span",{class:"place",title:r},n),o&&T("code",{},o)))}function P(e,t){let a={load:"page load",refresh:"template edit",event:t?.type??"event"},n=e.actions?.[0];return[T("b",{},a[e.kind]??"update"),T("code",{class:"note"},e.kind?t?.target??e.tag:n?.name||n?.changes?.[0].name)]}function e(){async function t(e){if(J()&&c===Q.e?.session&&(i.open||e)&&!(u=f)){f=!0;try{let e=await Z("inspect",{"Wirelet-Session":""+c,"Wirelet-Secret":""+Q.e?.secret});e.ok&&(l=await e.json())}catch{}o(),setTimeout(()=>{f=!1,u&&t(!0)},100)}}function a(e){Object.assign(i,e);try{sessionStorage["wirelet-inspector"]=JSON.stringify(i)}catch{}h.latency=i.latency,g.flash(i.open&&i.flash),g.frame(0),o()}function n(e){a({open:e}),(e?k.find(e=>"true"===e.ariaPressed):v)?.focus(),t()}function s(e){K("travel",e),p.Timeline="number"==typeof e?e:0[0]}function r(e,t,a,n){let r=c+" "+e.id;return T("button",{"data-key":r,"aria-current":e===t&&"true",onclick:()=>{p[i.tab]=e.id,o()},...a},n)}function o(){let[n,r]=[x().filter(e=>!e.undone).length,x().length],o=l.warnings?.length??0;if(v.hidden=i.open,L.hidden=R.disabled=!i.open,w.textContent=[h.v?"offline":i.latency&&`+${i.latency} ms`,n<r&&"stepped back",o&&o+" warning"+(1<o?"s":"")].filter(Boolean).join(" · "),i.open){y.textContent=o?""+o:"",A.textContent=i.latency+" ms",N.textContent=n+" / "+r,N.classList.toggle("past",n<r),S.toggleAttribute("disabled",!n),C.toggleAttribute("disabled",n===r);for(let e of k)e.ariaPressed=""+(e.getAttribute("name")===i.tab);let{rows:e,details:t}=B[i.tab](),a=(((t,e)=>{let r=new Map([...t.children].map(e=>[e.getAttribute("data-key"),e])),a=e.map(a=>{let n=a.dataset.key&&r.get(a.dataset.key);if(!n||n.isEqualNode(a))return n||a;for(let e of n.getAttributeNames())"style"!==e&&n.removeAttribute(e);for(let{name:e,value:t}of a.attributes)"style"!==e&&n.setAttribute(e,t);return n.textContent!==a.textContent&&n.replaceChildren(...a.childNodes),n}),n=new Set(a);for(let e of[...t.children])n.has(e)||e.remove();let o=t.firstElementChild;for(let e of a)e===o?o=o.nextElementSibling:t.insertBefore(e,o)})(j,e),z.hidden=!t,T("div",{},t));a.isEqualNode(z.firstChild)||z.replaceChildren(a)}}let i=(()=>{let t={version:1,open:!1,tab:"Components",flash:!0,latency:0};try{let e=JSON.parse(sessionStorage["wirelet-inspector"]);e.version===t.version&&Object.assign(t,e)}catch{}return t})(),l={},d=new Map,p={},c,e=T("div",{class:"marks"}),g=(i=>{function a(e,t){let{left:a,top:n,width:r,height:o}=(e=>{let t=e instanceof Element&&q(e).getBoundingClientRect();if(t&&(t.width||t.height))return t;let a=new Range;return a.selectNodeContents(q(e).shadowRoot??e),a.getBoundingClientRect()})(e);if(q(e).isConnected&&r&&o){let e=T("div",{class:t});return Object.assign(e.style,{left:a+"px",top:n+"px",width:r+"px",height:o+"px"}),i.appendChild(e)}}function t(){let t={subtree:!0,childList:!0,attributes:!0,characterData:!0};n.observe(D.body,t);for(let e of H.values())e instanceof ShadowRoot&&n.observe(e,t)}let n=new MutationObserver(()=>{}),r=!1,o;return D.addEventListener("wirelet:patch",()=>{if(r){let e=n.takeRecords().filter(e=>"data-pending"!==e.attributeName).flatMap(e=>e.addedNodes.length?[...e.addedNodes]:[e.target]);for(let t of[...new Set(e)].slice(0,200)){let e=a(t,"flash");e?.addEventListener("animationend",()=>e.remove())}t()}}),{flash(e){(r=e)?t():n.disconnect()},frame(e){o?.remove();let t=H.get(e);o=t&&a(t,"frame")}}})(e),h=(i=>{function e(){let t=[],a=()=>{for(;t[0]?.due<=performance.now();)t.shift()?.pass();t.length&&setTimeout(a,t[0].due-performance.now())};return e=>{1===t.push({due:performance.now()+n.latency/2,pass:e})&&a()}}let t=!1,[s,l]=[e(),e()],n={latency:0,l(e){let{send:t,close:a,uu:n}=e,{message:r,w:o}=n;e.send=e=>{if("["!==e[0])return t(e);i.sent(e),s(()=>t(e))},e.close=e=>e?s(()=>a(!0)):a(!1),n.message=e=>l(()=>{r(e),i.received()}),n.w=()=>l(o)},get v(){return t},set v(e){e!==t&&((t=e)?J()&&G():I())}};return U(n),n})({sent:function(e){let[t,,a,n,r]=e.slice(1).split(/[,\]]/,5).map(Number),i=H.get(n);1===t&&i instanceof Element&&(d.set(a,{type:V(i)[r]?.types[0],target:(e=>{let t=q(i),a=t.getAttribute("name"),n=t.getAttribute("id"),r=n?"#"+n:t.classList[0]?"."+t.classList[0]:a?`[name=${a}]`:"",o=t.matches("button,a,label")&&t.textContent?.trim().replace(/\s+/g," ").slice(0,40);return t.localName+r+(o?` “${o}”`:"")})()}),d.delete(a-200))},received:t}),f=!1,u=!1,x=()=>(l.steps??[]).filter(e=>e.travels),b=(e,t,a,n)=>T("button",{class:"icon "+e,title:t,"aria-label":t,onclick:n},$(a)),m=(e,t,a,n)=>T("label",{},T("input",{type:"checkbox",role:"switch",name:e,checked:a,onchange:e=>n(e.target.checked)}),t),w=T("span"),v=b("toggle","Open the Wirelet inspector",re,()=>n(!0)),y=(v.append(w),T("span",{class:"badge"})),k=["Components","Timeline","Warnings"].map(e=>T("button",{class:"tab",name:e,onclick:()=>a({tab:e})},e,"Warnings"===e&&y)),S=b("back","Step back","M10 3 5 8l5 5",()=>s("back")),C=b("forth","Step forward","m6 3 5 5-5 5",()=>s("forth")),N=T("span",{class:"position"}),A=T("output"),E=T("input",{type:"range",name:"latency",max:2e3,step:50,value:i.latency,oninput:e=>a({latency:e.target.valueAsNumber})}),j=T("div",{class:"list",onmouseleave:()=>g.frame(0)}),z=T("div",{class:"detail"}),L=T("aside",{"aria-label":"Wirelet inspector",onkeydown:e=>"Escape"===e.key&&n(!1)},T("header",{},T("span",{class:"brand"},$(re),"Wirelet"),T("nav",{},k),T("span",{class:"travel"},S,N,C),m("flash","Flash",i.flash,e=>a({flash:e})),T("label",{},"Latency",E,A),m("offline","Offline",!1,e=>{h.v=e,o()}),b("close","Close the inspector","m4 4 8 8m0-8-8 8",()=>n(!1))),T("div",{class:"panes"},j,z)),B={Components(){let e=l.tree??[],a=e.find(e=>e.id===p.Components)??e[0],t=e.map(t=>r(t,a,{class:"row",depth:t.depth,onmouseenter:()=>g.frame(l.tree?.find(({id:e})=>e===t.id)?.node)},(e=>[ae(e),T("span",{class:"note"},e.note??e.props),T("span",{class:"count",title:"Renders"},e.renders+"×")])(t)));return l.unlisted&&t.push(te(`And ${l.unlisted} more.`)),{rows:t,details:a&&(e=>{let t=(e.values??[]).map(({name:e,value:t,depth:a})=>T("p",{class:"value",depth:a},T("code",{class:"name"},e),T("code",{}," = "+t))),a=X(e.renders,"For"===e.name?"row render":"render");return[T("h2",{},ae(e),T("span",{class:"note"},a)),ee("Why did this render?",T("p",{class:"why"},`Because ${e.why.text}.`),e.why.change&&F(e.why.change)),e.props&&ee("Props",T("code",{class:"props"},e.props)),ee("Values it reads",t.length?t:te("None."))]})(a)}},Timeline(){let e=l.steps?.toReversed()??[],t=x().find(e=>e.undone)?.id??1/0,i=e.find(e=>e.id===p.Timeline)??e.find(e=>e.id<t);return{rows:e.map(a=>{let e=["row step",a.id>=t&&"undone",a.failure&&"failed"].filter(Boolean);return r(a,i,{class:e.join(" ")},((e,t)=>[...P(e,d.get(a.event)),T("span",{class:"figure"},0<e.changes&&X(e.changes,"change")),T("span",{class:"figure"},0<_(e)&&X(_(e),"render")),T("span",{class:"count"},e.bytes?Y(e.bytes):"–")])(a))}),details:i&&((e,t,a)=>{let n=(e.actions??[]).map(({name:e,error:t,changes:a})=>T("div",{class:"action"},e&&T("p",{},"Action ",T("b",{},e)),t&&T("pre",{class:"failure"},t),(a??[]).map(F))),r=(e.renders??[]).map(({tag:e,part:t,count:a,why:n})=>T("p",{class:"render"},ae({name:e}),t&&T("code",{class:"part"}," "+t),1<a&&" ×"+a,T("span",{class:"note"}," because "+n.text),n.change&&"props"!==n.change.name&&[": ",T("code",{class:"name"},n.change.name)])),o="load"===e.kind?"":`, ${(e.micros/1e3).toFixed(1)} ms on the server`;return[T("h2",{},P(e,t)[0],T("span",{class:"note"},new Date(e.time).toLocaleTimeString()+o),e.travels&&T("button",{class:"restore",onclick:()=>s(i.id)},"Show the page at this step")),"event"===e.kind&&ee("Event",T("p",{},t&&[T("code",{},t.target)," in "],ae({name:e.tag}))),e.failure&&ee("Failure",T("pre",{class:"failure"},e.failure)),ee("Changes",n.length?n:te("None.")),ee("Renders",r.length?r:te("None.")),ee("Patch",e.bytes?T("p",{class:"bytes"},Y(e.bytes)):te("None."))]})(i,d.get(i.event))}},Warnings:()=>({rows:l.warnings?.map(ne)??[te("Nothing to warn of on this page.")]})},M=new CSSStyleSheet,W=(M.replaceSync(`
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
`),T("wirelet-inspector")),O=W.attachShadow({mode:"open"}),R=(O.adoptedStyleSheets=[M],O.append(e,v,L,T("div",{class:"room"})),new CSSStyleSheet);R.replaceSync("[data-live-notice] { bottom: calc(min(380px, 50vh) + 24px) }"),D.adoptedStyleSheets.push(R),D.addEventListener("wirelet:error",()=>t(!0));for(let e of["click","dblclick","pointerdown","mousedown","keydown","keyup","input"])W.addEventListener(e,e=>e.stopPropagation());return D.documentElement.append(W),{start(){c!==Q.e?.session&&(c=Q.e?.session,l={},p={},d.clear()),h.v&&G(),a({}),t(!0)}}}var t=self[Symbol.for("wirelet")].table,q=t[7],D=t[9],J=t[20],V=t[24],H=t[30],Z=t[41],G=t[42],I=t[43],K=t[47],Q=t[48],U=t[52],X=(e,t)=>e+" "+t+(1===e?"":"s"),Y=e=>e<1e3?e+" B":(e/1e3).toFixed(1)+" kB",_=e=>(e.renders??[]).reduce((e,{count:t})=>e+t,0),ee=(e,...t)=>T("section",{},T("h3",{},e),T("div",{},...t)),te=e=>T("p",{class:"quiet"},e),ae=({name:e})=>/^[A-Z]/.test(e)?T("code",{class:"part"},e):T("code",{class:"tag"},`<${e}>`),ne=({text:e,failure:t,count:a})=>T("div",{class:t?"warning failed":"warning","data-key":e},T("pre",{},e),1<a&&T("span",{class:"count"},a+"×")),re="M1.5 8h3l2-5 3 10 2-5h3";export{e as default};
