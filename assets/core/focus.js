// A button that asks for a new result is often drawn anew with it. The keyboard then stays as near as it can.
"use strict";

{
  /** @type {{ button: HTMLElement, table: HTMLElement | null } | null} */
  let pressed = null;

  /** @param {Event} event */
  const remember = ({ target }) => {
    const button = target instanceof HTMLElement && target.matches("[data-action]:focus-visible") && target;
    pressed = button ? { button, table: button.closest(".table-view") } : null;
  };
  document.addEventListener("click", remember, true);
  document.addEventListener("focusin", ({ target }) => {
    if (target !== pressed?.button) pressed = null;
  });

  function restore() {
    if (!pressed || pressed.button.isConnected || document.activeElement !== document.body) return;
    const { button, table } = pressed;
    const twin = [...(table?.querySelectorAll("button") ?? [])].find((it) => it.isEqualNode(button));
    const nearest = [twin, table, document.getElementById("headline"), document.getElementById("content")];
    for (const element of nearest) if (document.activeElement === document.body) element?.focus();
  }

  lab.afterDraw.push(() => pressed && requestAnimationFrame(restore));
}
