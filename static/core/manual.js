/** The Print button on the manual's pages. */

import { on } from "./dom.js";

on("click", "#print", () => window.print());
