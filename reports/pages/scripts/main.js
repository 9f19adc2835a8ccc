import { Player } from "./player.js";
import { StaticMap } from "./static-map.js";

for (const root of document.querySelectorAll(".day")) new Player(root);
for (const root of document.querySelectorAll(".static-map")) new StaticMap(root);
