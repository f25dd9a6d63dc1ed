// Says so if page.js cannot be fetched, or the browser is too old to read it. Any browser can read this.
(function () {
  /** @param {string} id */
  function element(id) {
    return /** @type {HTMLElement} */ (document.getElementById(id));
  }

  element("reload").onclick = function () {
    location.reload();
  };

  window.addEventListener("load", function () {
    if (window.phytomer) return;
    element("failure-title").textContent = "Phytomer could not start";
    element("failure-advice").textContent =
      "Either a part of it did not arrive, or this browser is too old. Check the connection and reload. " +
      "It needs Chrome or Edge 96, Firefox 115 or Safari 17, or a later one.";
    element("loading").hidden = true;
    element("failure").hidden = false;
  });
})();
