"use strict";

{
  const confirmationMilliseconds = 2000;

  // The clipboard API exists only on secure origins, and the person may refuse it.
  const copy = async (field) => {
    field.select();
    try {
      await navigator.clipboard.writeText(field.value);
      return true;
    } catch {
      return document.execCommand("copy");
    }
  };

  for (const button of document.querySelectorAll(".copy [data-copy]")) {
    const field = button.closest(".copy").querySelector("input");
    const label = button.textContent;
    button.hidden = false;
    button.setAttribute("aria-live", "polite");
    button.addEventListener("click", async () => {
      button.textContent = (await copy(field)) ? "Copied" : "Selected";
      setTimeout(() => (button.textContent = label), confirmationMilliseconds);
    });
  }

  for (const button of document.querySelectorAll("[data-print]")) {
    button.hidden = false;
    button.addEventListener("click", () => window.print());
  }

  const closeMenus = (except) => {
    for (const menu of document.querySelectorAll("[data-menu][open]")) {
      menu.open = menu.contains(except);
    }
  };
  document.addEventListener("click", (event) => closeMenus(event.target));
  document.addEventListener("keydown", (event) => {
    const search = document.querySelector("[aria-keyshortcuts='/']");
    if (event.key === "Escape") {
      closeMenus(null);
    } else if (event.key === "/" && search && !event.target.matches("input, textarea, select")) {
      event.preventDefault();
      search.focus();
    }
  });
}
