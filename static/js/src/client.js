// The script of a page with controls, or with listeners that have options. The
// input module is in it, so that not even the first keystroke waits for a download.

import { boot } from "./boot.js";
import input from "./modules/input.js";

boot(input);
