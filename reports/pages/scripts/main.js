import { Player } from "./player.js";
import { Still } from "./still.js";

for (const root of document.querySelectorAll(".day")) new Player(root);
for (const root of document.querySelectorAll(".still")) new Still(root);
