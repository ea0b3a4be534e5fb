let m=(e,r={},...o)=>{let n=u.createElement(e);for(let[t,e]of Object.entries(r))t.startsWith("on")?n.addEventListener(t.slice(2),e):"depth"===t?n.style.setProperty("--depth",e):!1!==e&&e!==0[0]&&n.setAttribute(t,!0===e?"":e);return n.append(...o.flat().filter(Boolean)),n},E=e=>{let[n,r]=["svg","path"].map(e=>u.createElementNS("http://www.w3.org/2000/svg",e));return n.setAttribute("viewBox","0 0 16 16"),n.ariaHidden="true",r.setAttribute("d",e),n.append(r),n},p=({name:e,old:t,new:a,place:r,file:l,code:i,shared:U,foreign:ne})=>{let n=40<t.length+a.length;return m("div",{class:"change"},m("p",{},m("code",{class:"name"},e)," ",!n&&[m("del",{},t)," → ",m("ins",{},a)],U&&m("span",{class:"chip"},ne?"written elsewhere":"shared")),n&&[m("del",{class:"long"},t),m("ins",{class:"long"},a)],r&&m("p",{class:"source"},m("span",{class:"place",title:l},r),i&&m("code",{},i)))},ne=(e,r)=>{let t={load:"page load",refresh:"template edit",event:r?.type??"event"},n=e.actions?.[0];return[m("b",{},t[e.kind]??"update"),m("code",{class:"note"},e.kind?r?.target??e.tag:n?.name||n?.changes?.[0].name)]};function e(){let a=async e=>{if(F()&&i===Q.e?.session&&(o.open||e)&&!(U=t)){t=!0;try{let a=await P("inspect",{"Wirelet-Session":""+i,"Wirelet-Secret":""+Q.e?.secret});a.ok&&(s=await a.json())}catch{}d(),setTimeout(()=>{t=!1,U&&a(!0)},100)}},r=e=>{Object.assign(o,e);try{sessionStorage["wirelet-inspector"]=JSON.stringify(o)}catch{}f.latency=o.latency,N.flash(o.open&&o.flash),N.frame(0),d()},j=e=>{r({open:e}),(e?h.find(e=>"true"===e.ariaPressed):c)?.focus(),a()},Y=e=>{O("travel",e),$.Timeline="number"==typeof e?e:0[0]},M=(n,e,a,r)=>{let t=i+" "+n.id;return m("button",{"data-key":t,"aria-current":n===e&&"true",onclick:()=>{$[o.tab]=n.id,d()},...a},r)},d=()=>{let[n,r]=[w().filter(e=>!e.undone).length,w().length],e=s.warnings?.length??0;if(c.hidden=o.open,B.hidden=g.disabled=!o.open,ae.textContent=[f.w?"offline":o.latency&&`+${o.latency} ms`,n<r&&"stepped back",e&&e+" warning"+(1<e?"s":"")].filter(Boolean).join(" · "),o.open){V.textContent=e?""+e:"",Z.textContent=o.latency+" ms",y.textContent=n+" / "+r,y.classList.toggle("past",n<r),R.toggleAttribute("disabled",!n),S.toggleAttribute("disabled",n===r);for(let e of h)e.ariaPressed=""+(e.getAttribute("name")===o.tab);let{rows:t,details:i}=I[o.tab](),a=(((o,e)=>{let n=new Map([...o.children].map(e=>[e.getAttribute("data-key"),e])),h=e.map(t=>{let o=t.dataset.key&&n.get(t.dataset.key);if(!o||o.isEqualNode(t))return o||t;for(let e of o.getAttributeNames())"style"!==e&&o.removeAttribute(e);for(let{name:e,value:r}of t.attributes)"style"!==e&&o.setAttribute(e,r);return o.textContent!==t.textContent&&o.replaceChildren(...t.childNodes),o}),a=new Set(h);for(let t of[...o.children])a.has(t)||t.remove();let t=o.firstElementChild;for(let e of h)e===t?t=t.nextElementSibling:o.insertBefore(e,t)})(ee,t),te.hidden=!i,m("div",{},i));a.isEqualNode(te.firstChild)||te.replaceChildren(a)}},o=(()=>{let t={version:1,open:!1,tab:"Components",flash:!0,latency:0};try{let a=JSON.parse(sessionStorage["wirelet-inspector"]);a.version===t.version&&Object.assign(t,a)}catch{}return t})(),s={},n=new Map,$={},i,re=m("div",{class:"marks"}),N=(ae=>{let n=(e,r)=>{let{left:o,top:h,width:t,height:n}=(e=>{let t=e instanceof Element&&A(e).getBoundingClientRect();if(t&&(t.width||t.height))return t;let n=new Range;return n.selectNodeContents(A(e).shadowRoot??e),n.getBoundingClientRect()})(e);if(A(e).isConnected&&t&&n){let a=m("div",{class:r});return Object.assign(a.style,{left:o+"px",top:h+"px",width:t+"px",height:n+"px"}),ae.appendChild(a)}},o=()=>{let t={subtree:!0,childList:!0,attributes:!0,characterData:!0};s.observe(u.body,t);for(let e of q.values())e instanceof ShadowRoot&&s.observe(e,t)},s=new MutationObserver(()=>{}),t=!1,e;return u.addEventListener("wirelet:patch",()=>{if(t){let e=s.takeRecords().filter(e=>"data-pending"!==e.attributeName).flatMap(e=>e.addedNodes.length?[...e.addedNodes]:[e.target]);for(let t of[...new Set(e)].slice(0,200)){let e=n(t,"flash");e?.addEventListener("animationend",()=>e.remove())}o()}}),{flash(e){(t=e)?o():s.disconnect()},frame(l){e?.remove();let t=q.get(l);e=t&&n(t,"frame")}}})(re),f=(ae=>{let w=()=>{let t=[],n=()=>{for(;t[0]?.due<=performance.now();)t.shift()?.pass();t.length&&setTimeout(n,t[0].due-performance.now())};return r=>{1===t.push({due:performance.now()+o.latency/2,pass:r})&&n()}},t=!1,[a,r]=[w(),w()],o={latency:0,l(e){let{send:t,close:j,xx:n}=e,{message:o,x:i}=n;e.send=e=>{if("["!==e[0])return t(e);ae.sent(e),a(()=>t(e))},e.close=e=>e?a(()=>j(!0)):j(!1),n.message=e=>r(()=>{o(e),ae.received()}),n.x=()=>r(i)},get w(){return t},set w(e){e!==t&&((t=e)?F()&&G():b())}};return X(o),o})({sent:e=>{let[t,,a,l,r]=e.slice(1).split(/[,\]]/,5).map(Number),o=q.get(l);1===t&&o instanceof Element&&(n.set(a,{type:D(o)[r]?.types[0],target:(ae=>{let n=A(o),r=n.getAttribute("name"),c=n.getAttribute("id"),a=c?"#"+c:n.classList[0]?"."+n.classList[0]:r?`[name=${r}]`:"",e=n.matches("button,a,label")&&n.textContent?.trim().replace(/\s+/g," ").slice(0,40);return n.localName+a+(e?` “${e}”`:"")})()}),n.delete(a-200))},received:a}),t=!1,U=!1,w=()=>(s.steps??[]).filter(e=>e.travels),J=(e,t,a,r)=>m("button",{class:"icon "+e,title:t,"aria-label":t,onclick:r},E(a)),H=(e,t,a,r)=>m("label",{},m("input",{type:"checkbox",role:"switch",name:e,checked:a,onchange:e=>r(e.target.checked)}),t),ae=m("span"),c=J("toggle","Open the Wirelet inspector",L,()=>j(!0)),V=(c.append(ae),m("span",{class:"badge"})),h=["Components","Timeline","Warnings"].map(e=>m("button",{class:"tab",name:e,onclick:()=>r({tab:e})},e,"Warnings"===e&&V)),R=J("back","Step back","M10 3 5 8l5 5",()=>Y("back")),S=J("forth","Step forward","m6 3 5 5-5 5",()=>Y("forth")),y=m("span",{class:"position"}),Z=m("output"),T=m("input",{type:"range",name:"latency",max:2e3,step:50,value:o.latency,oninput:e=>r({latency:e.target.valueAsNumber})}),ee=m("div",{class:"list",onmouseleave:()=>N.frame(0)}),te=m("div",{class:"detail"}),B=m("aside",{"aria-label":"Wirelet inspector",onkeydown:e=>"Escape"===e.key&&j(!1)},m("header",{},m("span",{class:"brand"},E(L),"Wirelet"),m("nav",{},h),m("span",{class:"travel"},R,y,S),H("flash","Flash",o.flash,e=>r({flash:e})),m("label",{},"Latency",T,Z),H("offline","Offline",!1,e=>{f.w=e,d()}),J("close","Close the inspector","m4 4 8 8m0-8-8 8",()=>j(!1))),m("div",{class:"panes"},ee,te)),I={Components(){let e=s.tree??[],a=e.find(e=>e.id===$.Components)??e[0],t=e.map(t=>M(t,a,{class:"row",depth:t.depth,onmouseenter:()=>N.frame(s.tree?.find(({id:a})=>a===t.id)?.node)},(e=>[C(e),m("span",{class:"note"},e.note??e.props),m("span",{class:"count",title:"Renders"},e.renders+"×")])(t)));return s.unlisted&&t.push(v(`And ${s.unlisted} more.`)),{rows:t,details:a&&(e=>{let n=(e.values??[]).map(({name:e,value:t,depth:a})=>m("p",{class:"value",depth:a},m("code",{class:"name"},e),m("code",{}," = "+t))),ee=_(e.renders,"For"===e.name?"row render":"render");return[m("h2",{},C(e),m("span",{class:"note"},ee)),x("Why did this render?",m("p",{class:"why"},`Because ${e.why.text}.`),e.why.change&&p(e.why.change)),e.props&&x("Props",m("code",{class:"props"},e.props)),x("Values it reads",n.length?n:v("None."))]})(a)}},Timeline(){let e=s.steps?.toReversed()??[],r=w().find(e=>e.undone)?.id??1/0,a=e.find(e=>e.id===$.Timeline)??e.find(e=>e.id<r);return{rows:e.map(t=>{let o=["row step",t.id>=r&&"undone",t.failure&&"failed"].filter(Boolean);return M(t,a,{class:o.join(" ")},((e,r)=>[...ne(e,n.get(t.event)),m("span",{class:"figure"},0<e.changes&&_(e.changes,"change")),m("span",{class:"figure"},0<l(e)&&_(l(e),"render")),m("span",{class:"count"},e.bytes?z(e.bytes):"–")])(t))}),details:a&&((e,r,l)=>{let n=(e.actions??[]).map(({name:e,error:t,changes:a})=>m("div",{class:"action"},e&&m("p",{},"Action ",m("b",{},e)),t&&m("pre",{class:"failure"},t),(a??[]).map(p))),ee=(e.renders??[]).map(({tag:e,part:t,count:a,why:y})=>m("p",{class:"render"},C({name:e}),t&&m("code",{class:"part"}," "+t),1<a&&" ×"+a,m("span",{class:"note"}," because "+y.text),y.change&&"props"!==y.change.name&&[": ",m("code",{class:"name"},y.change.name)])),t="load"===e.kind?"":`, ${(e.micros/1e3).toFixed(1)} ms on the server`;return[m("h2",{},ne(e,r)[0],m("span",{class:"note"},new Date(e.time).toLocaleTimeString()+t),e.travels&&m("button",{class:"restore",onclick:()=>Y(a.id)},"Show the page at this step")),"event"===e.kind&&x("Event",m("p",{},r&&[m("code",{},r.target)," in "],C({name:e.tag}))),e.failure&&x("Failure",m("pre",{class:"failure"},e.failure)),x("Changes",n.length?n:v("None.")),x("Renders",ee.length?ee:v("None.")),x("Patch",e.bytes?m("p",{class:"bytes"},z(e.bytes)):v("None."))]})(a,n.get(a.event))}},Warnings:()=>({rows:s.warnings?.map(K)??[v("Nothing to warn of on this page.")]})},k=new CSSStyleSheet,e=(k.replaceSync(`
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
`),m("wirelet-inspector")),W=e.attachShadow({mode:"open"}),g=(W.adoptedStyleSheets=[k],W.append(re,c,B,m("div",{class:"room"})),new CSSStyleSheet);g.replaceSync("[data-live-notice] { bottom: calc(min(380px, 50vh) + 24px) }"),u.adoptedStyleSheets.push(g),u.addEventListener("wirelet:error",()=>a(!0));for(let t of["click","dblclick","pointerdown","mousedown","keydown","keyup","input"])e.addEventListener(t,e=>e.stopPropagation());return u.documentElement.append(e),{start(){i!==Q.e?.session&&(i=Q.e?.session,s={},$={},n.clear()),f.w&&G(),r({}),a(!0)}}}var[,,,,,,,,A,,u,,,,,,,,,,,F,,,,D,,,,,,q,,,,,,,,,,,,P,G,b,,,,O,Q,,,,X,,,,,,,]=self[Symbol.for("wirelet")].table,_=(e,r)=>e+" "+r+(1===e?"":"s"),z=e=>e<1e3?e+" B":(e/1e3).toFixed(1)+" kB",l=e=>(e.renders??[]).reduce((e,{count:a})=>e+a,0),x=(e,...r)=>m("section",{},m("h3",{},e),m("div",{},...r)),v=e=>m("p",{class:"quiet"},e),C=({name:e})=>/^[A-Z]/.test(e)?m("code",{class:"part"},e):m("code",{class:"tag"},`<${e}>`),K=({text:n,failure:t,count:a})=>m("div",{class:t?"warning failed":"warning","data-key":n},m("pre",{},n),1<a&&m("span",{class:"count"},a+"×")),L="M1.5 8h3l2-5 3 10 2-5h3";export{e as inspector};