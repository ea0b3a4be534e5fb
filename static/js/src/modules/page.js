// The modules that replace a page, or a part of one. They travel together, since that compresses better.

export { default as merge } from "./page/merge.js";
export { default as nav } from "./page/nav.js";
