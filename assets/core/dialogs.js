// Small windows over the page, menus, and messages beside the toolbar.
"use strict";

lab.button = (label, onClick, look = "button") => {
  const button = lab.element("button", label, { type: "button", class: look });
  button.addEventListener("click", onClick);
  return button;
};

lab.dialog = (title, ...parts) => {
  const dialog = lab.element("dialog", "", { class: "card", "aria-label": title });
  const top = lab.element("div", "", { class: "question" });
  top.append(lab.element("h2", title), lab.button("Close", () => dialog.close(), "tool"));
  dialog.append(top, ...parts);
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
};

lab.say = (...parts) => document.getElementById("toolbar-message").replaceChildren(...parts);

// Browsers offer the clipboard only on secure addresses. Elsewhere, the text is shown for copying by hand.
lab.copy = async (text) => {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    const box = lab.element("textarea", text, { readonly: "", rows: 6, "aria-label": "Text to copy" });
    lab.dialog("Copy this", box);
    box.select();
    return false;
  }
};

lab.download = (name, content) => {
  const link = lab.element("a", "", { href: URL.createObjectURL(new Blob([content])), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60e3);
};

lab.chooseFile = (accept, onChosen) => {
  const input = lab.element("input", "", { type: "file", accept });
  input.addEventListener("change", () => input.files[0] && onChosen(input.files[0]));
  input.click();
};

{
  const closeMenu = () => {
    const menu = document.querySelector(".menu[open]");
    if (menu?.contains(document.activeElement)) menu.querySelector("summary").focus();
    menu?.removeAttribute("open");
  };
  document.addEventListener("click", (event) => event.target.closest(".menu summary") || closeMenu());
  document.addEventListener("keydown", (event) => event.key === "Escape" && closeMenu());
}
