let te=(e,a={},...i)=>{let n=c.createElement(e);for(let[t,e]of Object.entries(a))t.startsWith("on")?n.addEventListener(t.slice(2),e):"depth"===t?n.style.setProperty("--depth",e):!1!==e&&e!==0[0]&&n.setAttribute(t,!0===e?"":e);return n.append(...i.flat().filter(Boolean)),n},X=e=>{let[n,t]=["svg","path"].map(e=>c.createElementNS("http://www.w3.org/2000/svg",e));return n.setAttribute("viewBox","0 0 16 16"),n.ariaHidden="true",t.setAttribute("d",e),n.append(t),n},_=({name:e,old:t,new:i,place:r,file:l,code:o,shared:E,foreign:a})=>{let n=40<t.length+i.length;return te("div",{class:"change"},te("p",{},te("code",{class:"name"},e)," ",!n&&[te("del",{},t)," → ",te("ins",{},i)],E&&te("span",{class:"chip"},a?"written elsewhere":"shared")),n&&[te("del",{class:"long"},t),te("ins",{class:"long"},i)],r&&te("p",{class:"source"},te("span",{class:"place",title:l},r),o&&te("code",{},o)))},L=(e,a)=>{let t={load:"page load",refresh:"template edit",event:a?.type??"event"},ee=e.actions?.[0];return[te("b",{},t[e.kind]??"update"),te("code",{class:"note"},e.kind?a?.target??e.tag:ee?.name||ee?.changes?.[0].name)]};function e(){let e=async a=>{if(M()&&r===Y.e?.session&&(i.open||a)&&!(E=t)){t=!0;try{let e=await A("inspect",{"Wirelet-Session":""+r,"Wirelet-Secret":""+Y.e?.secret});e.ok&&(ee=await e.json())}catch{}s(),setTimeout(()=>{t=!1,E&&e(!0)},100)}},m=e=>{Object.assign(i,e);try{sessionStorage["wirelet-inspector"]=JSON.stringify(i)}catch{}l.latency=i.latency,u.flash(i.open&&i.flash),u.frame(0),s()},I=a=>{m({open:a}),(a?f.find(e=>"true"===e.ariaPressed):d)?.focus(),e()},h=e=>{W("travel",e),O.Timeline="number"==typeof e?e:0[0]},z=(e,t,a,n)=>{let p=r+" "+e.id;return te("button",{"data-key":p,"aria-current":e===t&&"true",onclick:()=>{O[i.tab]=e.id,s()},...a},n)},s=()=>{let[n,t]=[V().filter(e=>!e.undone).length,V().length],r=ee.warnings?.length??0;if(d.hidden=i.open,K.hidden=B.disabled=!i.open,p.textContent=[l.y?"offline":i.latency&&`+${i.latency} ms`,n<t&&"stepped back",r&&r+" warning"+(1<r?"s":"")].filter(Boolean).join(" · "),i.open){y.textContent=r?""+r:"",S.textContent=i.latency+" ms",re.textContent=n+" / "+t,re.classList.toggle("past",n<t),g.toggleAttribute("disabled",!n),P.toggleAttribute("disabled",n===t);for(let e of f)e.ariaPressed=""+(e.getAttribute("name")===i.tab);let{rows:s,details:o}=J[i.tab](),e=(((i,e)=>{let n=new Map([...i.children].map(e=>[e.getAttribute("data-key"),e])),f=e.map(i=>{let t=i.dataset.key&&n.get(i.dataset.key);if(!t||t.isEqualNode(i))return t||i;for(let e of t.getAttributeNames())"style"!==e&&t.removeAttribute(e);for(let{name:e,value:a}of i.attributes)"style"!==e&&t.setAttribute(e,a);return t.textContent!==i.textContent&&t.replaceChildren(...i.childNodes),t}),o=new Set(f);for(let e of[...i.children])o.has(e)||e.remove();let t=i.firstElementChild;for(let e of f)e===t?t=t.nextElementSibling:i.insertBefore(e,t)})(k,s),b.hidden=!o,te("div",{},o));e.isEqualNode(b.firstChild)||b.replaceChildren(e)}};let i=(()=>{let t={version:1,open:!1,tab:"Components",flash:!0,latency:0};try{let e=JSON.parse(sessionStorage["wirelet-inspector"]);e.version===t.version&&Object.assign(t,e)}catch{}return t})(),ee={},n=new Map,O={},r,w=te("div",{class:"marks"}),u=(B=>{let T=(e,a)=>{let{left:t,top:r,width:n,height:i}=(e=>{let t=e instanceof Element&&D(e).getBoundingClientRect();if(t&&(t.width||t.height))return t;let n=new Range;return n.selectNodeContents(D(e).shadowRoot??e),n.getBoundingClientRect()})(e);if(D(e).isConnected&&n&&i){let e=te("div",{class:a});return Object.assign(e.style,{left:t+"px",top:r+"px",width:n+"px",height:i+"px"}),B.appendChild(e)}},ee=()=>{let t={subtree:!0,childList:!0,attributes:!0,characterData:!0};n.observe(c.body,t);for(let e of Q.values())e instanceof ShadowRoot&&n.observe(e,t)};let n=new MutationObserver(()=>{}),t=!1,e;return c.addEventListener("wirelet:patch",()=>{if(t){let e=n.takeRecords().filter(e=>"data-pending"!==e.attributeName).flatMap(e=>e.addedNodes.length?[...e.addedNodes]:[e.target]);for(let t of[...new Set(e)].slice(0,200)){let e=T(t,"flash");e?.addEventListener("animationend",()=>e.remove())}ee()}}),{flash(e){(t=e)?ee():n.disconnect()},frame(i){e?.remove();let t=Q.get(i);e=t&&T(t,"frame")}}})(w),l=(B=>{let V=()=>{let t=[],e=()=>{for(;t[0]?.due<=performance.now();)t.shift()?.pass();t.length&&setTimeout(e,t[0].due-performance.now())};return a=>{1===t.push({due:performance.now()+i.latency/2,pass:a})&&e()}};let t=!1,[x,r]=[V(),V()],i={latency:0,l(i){let{send:t,close:I,gg:n}=i,{message:e,x:o}=n;i.send=s=>{if("["!==s[0])return t(s);B.sent(s),x(()=>t(s))},i.close=a=>a?x(()=>I(!0)):I(!1),n.message=a=>r(()=>{e(a),B.received()}),n.x=()=>r(o)},get y(){return t},set y(e){e!==t&&((t=e)?M()&&F():$())}};return ae(i),i})({sent:e=>{let[t,,l,i,r]=e.slice(1).split(/[,\]]/,5).map(Number),s=Q.get(i);1===t&&s instanceof Element&&(n.set(l,{type:Z(s)[r]?.types[0],target:(i=>{let t=D(s),a=t.getAttribute("name"),r=t.getAttribute("id"),q=r?"#"+r:t.classList[0]?"."+t.classList[0]:a?`[name=${a}]`:"",e=t.matches("button,a,label")&&t.textContent?.trim().replace(/\s+/g," ").slice(0,40);return t.localName+q+(e?` “${e}”`:"")})()}),n.delete(l-200))},received:e}),t=!1,E=!1,V=()=>(ee.steps??[]).filter(e=>e.travels),x=(e,t,a,n)=>te("button",{class:"icon "+e,title:t,"aria-label":t,onclick:n},X(a)),U=(e,t,a,n)=>te("label",{},te("input",{type:"checkbox",role:"switch",name:e,checked:a,onchange:e=>n(e.target.checked)}),t),p=te("span"),d=x("toggle","Open the Wirelet inspector",a,()=>I(!0)),y=(d.append(p),te("span",{class:"badge"})),f=["Components","Timeline","Warnings"].map(e=>te("button",{class:"tab",name:e,onclick:()=>m({tab:e})},e,"Warnings"===e&&y)),g=x("back","Step back","M10 3 5 8l5 5",()=>h("back")),P=x("forth","Step forward","m6 3 5 5-5 5",()=>h("forth")),re=te("span",{class:"position"}),S=te("output"),H=te("input",{type:"range",name:"latency",max:2e3,step:50,value:i.latency,oninput:e=>m({latency:e.target.valueAsNumber})}),k=te("div",{class:"list",onmouseleave:()=>u.frame(0)}),b=te("div",{class:"detail"}),K=te("aside",{"aria-label":"Wirelet inspector",onkeydown:e=>"Escape"===e.key&&I(!1)},te("header",{},te("span",{class:"brand"},X(a),"Wirelet"),te("nav",{},f),te("span",{class:"travel"},g,re,P),U("flash","Flash",i.flash,e=>m({flash:e})),te("label",{},"Latency",H,S),U("offline","Offline",!1,e=>{l.y=e,s()}),x("close","Close the inspector","m4 4 8 8m0-8-8 8",()=>I(!1))),te("div",{class:"panes"},k,b)),J={Components(){let e=ee.tree??[],r=e.find(e=>e.id===O.Components)??e[0],s=e.map(i=>z(i,r,{class:"row",depth:i.depth,onmouseenter:()=>u.frame(ee.tree?.find(({id:a})=>a===i.id)?.node)},(e=>[j(e),te("span",{class:"note"},e.note??e.props),te("span",{class:"count",title:"Renders"},e.renders+"×")])(i)));return ee.unlisted&&s.push(v(`And ${ee.unlisted} more.`)),{rows:s,details:r&&(e=>{let t=(e.values??[]).map(({name:e,value:a,depth:i})=>te("p",{class:"value",depth:i},te("code",{class:"name"},e),te("code",{}," = "+a))),ee=T(e.renders,"For"===e.name?"row render":"render");return[te("h2",{},j(e),te("span",{class:"note"},ee)),ne("Why did this render?",te("p",{class:"why"},`Because ${e.why.text}.`),e.why.change&&_(e.why.change)),e.props&&ne("Props",te("code",{class:"props"},e.props)),ne("Values it reads",t.length?t:v("None."))]})(r)}},Timeline(){let e=ee.steps?.toReversed()??[],a=V().find(e=>e.undone)?.id??1/0,r=e.find(e=>e.id===O.Timeline)??e.find(e=>e.id<a);return{rows:e.map(i=>{let t=["row step",i.id>=a&&"undone",i.failure&&"failed"].filter(Boolean);return z(i,r,{class:t.join(" ")},((e,a)=>[...L(e,n.get(i.event)),te("span",{class:"figure"},0<e.changes&&T(e.changes,"change")),te("span",{class:"figure"},0<G(e)&&T(G(e),"render")),te("span",{class:"count"},e.bytes?q(e.bytes):"–")])(i))}),details:r&&((e,n,i)=>{let t=(e.actions??[]).map(({name:e,error:t,changes:a})=>te("div",{class:"action"},e&&te("p",{},"Action ",te("b",{},e)),t&&te("pre",{class:"failure"},t),(a??[]).map(_))),ee=(e.renders??[]).map(({tag:e,part:t,count:a,why:i})=>te("p",{class:"render"},j({name:e}),t&&te("code",{class:"part"}," "+t),1<a&&" ×"+a,te("span",{class:"note"}," because "+i.text),i.change&&"props"!==i.change.name&&[": ",te("code",{class:"name"},i.change.name)])),a="load"===e.kind?"":`, ${(e.micros/1e3).toFixed(1)} ms on the server`;return[te("h2",{},L(e,n)[0],te("span",{class:"note"},new Date(e.time).toLocaleTimeString()+a),e.travels&&te("button",{class:"restore",onclick:()=>h(r.id)},"Show the page at this step")),"event"===e.kind&&ne("Event",te("p",{},n&&[te("code",{},n.target)," in "],j({name:e.tag}))),e.failure&&ne("Failure",te("pre",{class:"failure"},e.failure)),ne("Changes",t.length?t:v("None.")),ne("Renders",ee.length?ee:v("None.")),ne("Patch",e.bytes?te("p",{class:"bytes"},q(e.bytes)):v("None."))]})(r,n.get(r.event))}},Warnings:()=>({rows:ee.warnings?.map(N)??[v("Nothing to warn of on this page.")]})},o=new CSSStyleSheet,C=(o.replaceSync(`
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
`),te("wirelet-inspector")),R=C.attachShadow({mode:"open"}),B=(R.adoptedStyleSheets=[o],R.append(w,d,K,te("div",{class:"room"})),new CSSStyleSheet);B.replaceSync("[data-live-notice] { bottom: calc(min(380px, 50vh) + 24px) }"),c.adoptedStyleSheets.push(B),c.addEventListener("wirelet:error",()=>e(!0));for(let e of["click","dblclick","pointerdown","mousedown","keydown","keyup","input"])C.addEventListener(e,e=>e.stopPropagation());return c.documentElement.append(C),{start(){r!==Y.e?.session&&(r=Y.e?.session,ee={},O={},n.clear()),l.y&&F(),m({}),e(!0)}}}var[,,,,,,,,D,,c,,,,,,,,,,,M,,,,Z,,,,,,Q,,,,,,,,,,,,A,F,$,,,,W,Y,,,,ae,,,,,,,]=self[Symbol.for("wirelet")].table,T=(e,a)=>e+" "+a+(1===e?"":"s"),q=e=>e<1e3?e+" B":(e/1e3).toFixed(1)+" kB",G=e=>(e.renders??[]).reduce((e,{count:a})=>e+a,0),ne=(e,...s)=>te("section",{},te("h3",{},e),te("div",{},...s)),v=e=>te("p",{class:"quiet"},e),j=({name:e})=>/^[A-Z]/.test(e)?te("code",{class:"part"},e):te("code",{class:"tag"},`<${e}>`),N=({text:e,failure:t,count:a})=>te("div",{class:t?"warning failed":"warning","data-key":e},te("pre",{},e),1<a&&te("span",{class:"count"},a+"×")),a="M1.5 8h3l2-5 3 10 2-5h3";export{e as inspector};