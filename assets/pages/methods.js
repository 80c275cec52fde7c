// The sections are drawn after the browser has looked for the one in the address, and grow as equations are set.
"use strict";

{
  let isReading = false;
  for (const kind of ["wheel", "touchstart", "keydown", "pointerdown"]) {
    window.addEventListener(kind, () => (isReading = true), { once: true, passive: true });
  }
  lab.afterDraw.push(() => {
    if (!isReading && document.querySelector(".methods")) document.getElementById(location.hash.slice(1))?.scrollIntoView();
  });
}
