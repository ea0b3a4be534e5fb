// The script of a page with controls, or with listeners that have options. The input module is in it,
// so that not even the first keystroke waits for a download. So are the two that share input's file.

import { boot } from "./boot.js";
import http from "./modules/http.js";
import input from "./modules/input.js";
import nav from "./modules/nav.js";

boot({ input, nav, http });
