var e=window[Symbol.for("wirelet")].table,$=e.at(8),F=e.at(10),P=e.at(21),q=e.at(24),D=e.at(29),J=e.at(40),V=e.at(41),H=e.at(42),Z=e.at(46),G=e.at(47),I=e.at(51);function K(e,t={},...a){var n,r,o=F.createElement(e);for([n,r]of Object.entries(t))n.startsWith("on")?o.addEventListener(n.slice(2),r):"depth"===n?o.style.setProperty("--depth",r):!1!==r&&r!==0[0]&&o.setAttribute(n,!0===r?"":r);return o.append(...a.flat().filter(Boolean)),o}function Q(e){var[t,a]=["svg","path"].map(e=>F.createElementNS("http://www.w3.org/2000/svg",e));return t.setAttribute("viewBox","0 0 16 16"),t.ariaHidden="true",a.setAttribute("d",e),t.append(a),t}var U,X,Y,_,ee,te=(e,t)=>e+" "+t+(1===e?"":"s"),ae=e=>e<1e3?e+" B":(e/1e3).toFixed(1)+" kB",a=e=>(e.renders??[]).reduce((e,{count:t})=>e+t,0),ne=(e,...t)=>K("section",{},K("h3",{},e),K("div",{},...t)),re=e=>K("p",{class:"quiet"},e);function oe({name:e,old:t,new:a,place:n,file:r,code:o,shared:i,foreign:s}){var l=40<t.length+a.length;return K("div",{class:"change"},K("p",{},K("code",{class:"name"},e)," ",!l&&[K("del",{},t)," → ",K("ins",{},a)],i&&K("span",{class:"chip"},s?"written elsewhere":"shared")),l&&[K("del",{class:"long"},t),K("ins",{class:"long"},a)],n&&K("p",{class:"source"},K("span",{class:"place",title:r},n),o&&K("code",{},o)))}function ie(e,t){var a={load:"page load",refresh:"template edit",event:t?.type??"event"},n=e.actions?.[0];return[K("b",{},a[e.kind]??"update"),K("code",{class:"note"},e.kind?t?.target??e.tag:n?.name||n?.changes?.[0].name)]}function t(){let r=(()=>{var e={version:1,open:!1,tab:"Components",flash:!0,latency:0};try{var t=JSON.parse(sessionStorage["wirelet-inspector"]);t.version===e.version&&Object.assign(e,t)}catch{}return e})(),d={},p=new Map,c={},o,e=K("div",{class:"marks"}),i=(i=>{let a=new MutationObserver(()=>{}),n=!1,t;function r(e,t){var{left:a,top:n,width:r,height:o}=(n=(a=e)instanceof Element&&$(a).getBoundingClientRect())&&(n.width||n.height)?n:((n=new Range).selectNodeContents($(a).shadowRoot??a),n.getBoundingClientRect());if($(e).isConnected&&r&&o)return e=K("div",{class:t}),Object.assign(e.style,{left:a+"px",top:n+"px",width:r+"px",height:o+"px"}),i.appendChild(e)}function o(){var e,t={subtree:!0,childList:!0,attributes:!0,characterData:!0};a.observe(F.body,t);for(e of D.values())e instanceof ShadowRoot&&a.observe(e,t)}return F.addEventListener("wirelet:patch",()=>{if(n){var t,e=a.takeRecords().filter(e=>"data-pending"!==e.attributeName).flatMap(e=>e.addedNodes.length?[...e.addedNodes]:[e.target]);for(t of[...new Set(e)].slice(0,200)){let e=r(t,"flash");e?.addEventListener("animationend",()=>e.remove())}o()}}),{flash(e){(n=e)?o():a.disconnect()},frame(e){t?.remove();e=D.get(e);t=e&&r(e,"frame")}}})(e),n=(a=>{let t=!1;function e(){let t=[],a=()=>{for(;t[0]?.due<=performance.now();)t.shift()?.pass();t.length&&setTimeout(a,t[0].due-performance.now())};return e=>{1===t.push({due:performance.now()+o.latency/2,pass:e})&&a()}}let[n,r]=[e(),e()],o={latency:0,up(e,t){t&&a.sent(t),n(e)},down:(e,t)=>r(()=>{e(),t&&a.received()}),get offline(){return t},set offline(e){e!==t&&((t=e)?P()&&V():H())}};return I(o),o})({sent:function(e){var[e,,t,a,n]=e.slice(1).split(/[,\]]/,5).map(Number),a=D.get(a);1===e&&a instanceof Element&&(p.set(t,{type:q(a)[n]?.types[0],target:(n=(e=$(a)).getAttribute("name"),a=(a=e.getAttribute("id"))?"#"+a:e.classList[0]?"."+e.classList[0]:n?`[name=${n}]`:"",n=e.matches("button,a,label")&&e.textContent?.trim().replace(/\s+/g," ").slice(0,40),e.localName+a+(n?` “${n}”`:""))}),p.delete(t-200))},received:l}),a=!1,s=!1;async function l(e){if(P()&&o===G.page?.session&&(r.open||e)&&!(s=a)){a=!0;try{var t=await J("inspect",{"Wirelet-Session":""+o,"Wirelet-Secret":""+G.page?.secret});t.ok&&(d=await t.json())}catch{}L(),setTimeout(()=>{a=!1,s&&l(!0)},100)}}function t(e){Object.assign(r,e);try{sessionStorage["wirelet-inspector"]=JSON.stringify(r)}catch{}n.latency=r.latency,i.flash(r.open&&r.flash),i.frame(0),L()}function g(e){t({open:e}),(e?w.find(e=>"true"===e.ariaPressed):m)?.focus(),l()}function h(e){Z("travel",e),c.Timeline="number"==typeof e?e:0[0]}let f=()=>(d.steps??[]).filter(e=>e.travels),u=(e,t,a,n)=>K("button",{class:"icon "+e,title:t,"aria-label":t,onclick:n},Q(a)),x=(e,t,a,n)=>K("label",{},K("input",{type:"checkbox",role:"switch",name:e,checked:a,onchange:e=>n(e.target.checked)}),t),b=K("span"),m=u("toggle","Open the Wirelet inspector",ee,()=>g(!0)),v=(m.append(b),K("span",{class:"badge"})),w=["Components","Timeline","Warnings"].map(e=>K("button",{class:"tab",name:e,onclick:()=>t({tab:e})},e,"Warnings"===e&&v)),y=u("back","Step back","M10 3 5 8l5 5",()=>h("back")),k=u("forth","Step forward","m6 3 5 5-5 5",()=>h("forth")),S=K("span",{class:"position"}),C=K("output"),N=K("input",{type:"range",name:"latency",max:2e3,step:50,value:r.latency,oninput:e=>t({latency:e.target.valueAsNumber})}),A=K("div",{class:"list",onmouseleave:()=>i.frame(0)}),E=K("div",{class:"detail"}),j=K("aside",{"aria-label":"Wirelet inspector",onkeydown:e=>"Escape"===e.key&&g(!1)},K("header",{},K("span",{class:"brand"},Q(ee),"Wirelet"),K("nav",{},w),K("span",{class:"travel"},y,S,k),x("flash","Flash",r.flash,e=>t({flash:e})),K("label",{},"Latency",N,C),x("offline","Offline",!1,e=>{n.offline=e,L()}),u("close","Close the inspector","m4 4 8 8m0-8-8 8",()=>g(!1))),K("div",{class:"panes"},A,E));function z(e,t,a,n){return K("button",{"data-key":o+" "+e.id,"aria-current":e===t&&"true",onclick:()=>{c[r.tab]=e.id,L()},...a},n)}let T={Components(){let e=d.tree??[],a=e.find(e=>e.id===c.Components)??e[0],t=e.map(t=>z(t,a,{class:"row",depth:t.depth,onmouseenter:()=>i.frame(d.tree?.find(({id:e})=>e===t.id)?.node)},X(t)));return d.unlisted&&t.push(re(`And ${d.unlisted} more.`)),{rows:t,details:a&&(r=((n=a).values??[]).map(({name:e,value:t,depth:a})=>K("p",{class:"value",depth:a},K("code",{class:"name"},e),K("code",{}," = "+t))),o=te(n.renders,"For"===n.name?"row render":"render"),[K("h2",{},U(n),K("span",{class:"note"},o)),ne("Why did this render?",K("p",{class:"why"},`Because ${n.why.text}.`),n.why.change&&oe(n.why.change)),n.props&&ne("Props",K("code",{class:"props"},n.props)),ne("Values it reads",r.length?r:re("None."))])};var n,r,o},Timeline(){let e=d.steps?.toReversed()??[],a=f().find(e=>e.undone)?.id??1/0,n=e.find(e=>e.id===c.Timeline)??e.find(e=>e.id<a);return{rows:e.map(e=>{var t=["row step",e.id>=a&&"undone",e.failure&&"failed"].filter(Boolean);return z(e,n,{class:t.join(" ")},Y(e,p.get(e.event)))}),details:n&&(t=n,r=p.get(n.event),o=()=>h(n.id),i=(t.actions??[]).map(({name:e,error:t,changes:a})=>K("div",{class:"action"},e&&K("p",{},"Action ",K("b",{},e)),t&&K("pre",{class:"failure"},t),(a??[]).map(oe))),s=(t.renders??[]).map(({tag:e,part:t,count:a,why:n})=>K("p",{class:"render"},U({name:e}),t&&K("code",{class:"part"}," "+t),1<a&&" ×"+a,K("span",{class:"note"}," because "+n.text),n.change&&"props"!==n.change.name&&[": ",K("code",{class:"name"},n.change.name)])),l="load"===t.kind?"":`, ${(t.micros/1e3).toFixed(1)} ms on the server`,[K("h2",{},ie(t,r)[0],K("span",{class:"note"},new Date(t.time).toLocaleTimeString()+l),t.travels&&K("button",{class:"restore",onclick:o},"Show the page at this step")),"event"===t.kind&&ne("Event",K("p",{},r&&[K("code",{},r.target)," in "],U({name:t.tag}))),t.failure&&ne("Failure",K("pre",{class:"failure"},t.failure)),ne("Changes",i.length?i:re("None.")),ne("Renders",s.length?s:re("None.")),ne("Patch",t.bytes?K("p",{class:"bytes"},ae(t.bytes)):re("None."))])};var t,r,o,i,s,l},Warnings:()=>({rows:d.warnings?.map(_)??[re("Nothing to warn of on this page.")]})};function L(){var[e,t]=[f().filter(e=>!e.undone).length,f().length],i=d.warnings?.length??0;if(m.hidden=r.open,j.hidden=R.disabled=!r.open,b.textContent=[n.offline?"offline":r.latency&&`+${r.latency} ms`,e<t&&"stepped back",i&&i+" warning"+(1<i?"s":"")].filter(Boolean).join(" · "),r.open){v.textContent=i?""+i:"",C.textContent=r.latency+" ms",S.textContent=e+" / "+t,S.classList.toggle("past",e<t),y.toggleAttribute("disabled",!e),k.toggleAttribute("disabled",e===t);for(var a of w)a.ariaPressed=""+(a.getAttribute("name")===r.tab);var{rows:i,details:e}=T[r.tab]();{let e=A,t=i,o=new Map([...e.children].map(e=>[e.getAttribute("data-key"),e])),a=t.map(e=>{var t,a,n,r=e.dataset.key&&o.get(e.dataset.key);if(!r||r.isEqualNode(e))return r||e;for(t of r.getAttributeNames())"style"!==t&&r.removeAttribute(t);for({name:a,value:n}of e.attributes)"style"!==a&&r.setAttribute(a,n);return r.textContent!==e.textContent&&r.replaceChildren(...e.childNodes),r}),n=new Set(a);for(var s of[...e.children])n.has(s)||s.remove();let r=e.firstElementChild;for(var l of a)l===r?r=r.nextElementSibling:e.insertBefore(l,r)}E.hidden=!e;t=K("div",{},e);t.isEqualNode(E.firstChild)||E.replaceChildren(t)}}var B,M=new CSSStyleSheet,W=(M.replaceSync(`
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
`),K("wirelet-inspector")),O=W.attachShadow({mode:"open"});O.adoptedStyleSheets=[M],O.append(e,m,j,K("div",{class:"room"}));let R=new CSSStyleSheet;R.replaceSync("[data-live-notice] { bottom: calc(min(380px, 50vh) + 24px) }"),F.adoptedStyleSheets.push(R),F.addEventListener("wirelet:error",()=>l(!0));for(B of["click","dblclick","pointerdown","mousedown","keydown","keyup","input"])W.addEventListener(B,e=>e.stopPropagation());return F.documentElement.append(W),{start(){o!==G.page?.session&&(o=G.page?.session,d={},c={},p.clear()),n.offline&&V(),t({}),l(!0)}}}U=({name:e})=>/^[A-Z]/.test(e)?K("code",{class:"part"},e):K("code",{class:"tag"},`<${e}>`),X=e=>[U(e),K("span",{class:"note"},e.note??e.props),K("span",{class:"count",title:"Renders"},e.renders+"×")],Y=(e,t)=>[...ie(e,t),K("span",{class:"figure"},0<e.changes&&te(e.changes,"change")),K("span",{class:"figure"},0<a(e)&&te(a(e),"render")),K("span",{class:"count"},e.bytes?ae(e.bytes):"–")],_=({text:e,failure:t,count:a})=>K("div",{class:t?"warning failed":"warning","data-key":e},K("pre",{},e),1<a&&K("span",{class:"count"},a+"×")),ee="M1.5 8h3l2-5 3 10 2-5h3";export{t as default};
