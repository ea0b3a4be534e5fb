// The small modules of single features. They travel together, since that compresses better.

export { default as dom } from "./extras/dom.js";
export { default as form } from "./extras/form.js";
export { default as styles } from "./extras/styles.js";
export { default as visible } from "./extras/visible.js";
