"use strict";

{
  const script = document.currentScript;
  const startURL = new URL("start", script.src).href;
  const marked = ".pbg_info, #pbg_info";
  const filled = new WeakSet();
  const look = {
    padding: "0.75em 1.25em",
    border: "0",
    borderRadius: "0.5em",
    background: "#0b7a69",
    color: "#fff",
    font: "inherit",
    fontWeight: "600",
    cursor: "pointer",
  };

  // The form goes on the body, since the element may stand inside the merchant's own checkout form.
  // The attributes are read at the click, so that a page can change them as its customer chooses.
  const start = (data) => {
    const form = Object.assign(document.createElement("form"), { method: "post", action: startURL, acceptCharset: "utf-8", hidden: true });
    const fields = {
      merchant_id: data.merchantId ?? script.dataset.merchantId,
      purchase_id: data.purchaseId,
      purchase_name: data.purchaseName,
      purchase_description: data.purchaseDescription,
    };
    for (const [name, value] of Object.entries(fields)) {
      form.append(Object.assign(document.createElement("input"), { type: "hidden", name, value: value ?? "" }));
    }
    document.body.append(form);
    form.submit();
  };

  // An element with content of its own is the merchant's design for the button, and is left as it is.
  const addButtons = () => {
    for (const element of document.querySelectorAll(marked)) {
      if (element.innerHTML.trim() !== "") continue;
      const button = Object.assign(document.createElement("button"), { type: "button", textContent: "Pay as a group" });
      Object.assign(button.style, look);
      element.append(button);
      filled.add(element);
    }
  };

  document.addEventListener("click", (event) => {
    const element = event.target.closest?.(marked);
    if (!element || (filled.has(element) && event.target === element)) return;
    event.preventDefault();
    start(element.dataset);
  });

  new MutationObserver(addButtons).observe(document.documentElement, { childList: true, subtree: true });
  addButtons();
}
