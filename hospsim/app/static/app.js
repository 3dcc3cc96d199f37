// Shows the state that visit.py sends. Messages quote users' files, so they are only ever set as text.
"use strict";

const byId = (id) => document.getElementById(id);
const controlOf = (error) => error.parentElement.querySelector("input, select, button");

function setText(element, text) {
  if (element.textContent !== text) element.textContent = text; // or a screen reader would say it again
}

function showErrors(errors, seek) {
  for (const error of document.querySelectorAll(".error")) {
    const message = errors[error.id.replace(/-error$/, "")] ?? "";
    if (message && !error.textContent) error.closest("details")?.setAttribute("open", "");
    setText(error, message);
    error.parentElement.classList.toggle("at-fault", Boolean(message));
    byId(error.id.replace(/-error$/, ""))?.setAttribute("aria-invalid", Boolean(message));
  }
  const first = document.querySelector(".error:not(:empty)");
  if (seek && first) {
    first.closest("details")?.setAttribute("open", "");
    controlOf(first)?.focus({ preventScroll: true });
    first.scrollIntoView({ block: "center" });
  }
}

function showProgress({ running, doing, share }) {
  if (!running && document.activeElement === byId("cancel")) byId("run").focus();
  byId("run").setAttribute("aria-disabled", running); // A button that is disabled outright loses the focus.
  byId("cancel").hidden = byId("progress").hidden = !running;
  setText(byId("doing"), doing);
  const bar = byId("progress").querySelector("progress");
  if (share === null) bar.removeAttribute("value");
  else bar.value = share;
}

Shiny.addCustomMessageHandler("state", (state) => {
  showErrors(state.errors, state.seek);
  showProgress(state);
  setText(byId("status"), state.status);
});

for (const error of document.querySelectorAll(".error")) {
  const name = error.id.replace(/-error$/, "");
  byId(name)?.setAttribute("aria-describedby", byId(`${name}-hint`) ? `${name}-hint ${error.id}` : error.id);
}

// The box that only shows a file's name would be a second, nameless stop for the keyboard.
for (const name of document.querySelectorAll("[data-most-bytes] input[readonly]")) {
  name.tabIndex = -1;
  name.setAttribute("aria-label", "The chosen file");
}

// The server refuses a file that is too large as well, but only after the browser has begun to send it.
document.addEventListener("change", (event) => {
  const holder = event.target.closest("[data-most-bytes]");
  if (holder && event.target.files?.[0]?.size > Number(holder.dataset.mostBytes)) {
    event.stopPropagation();
    event.target.value = holder.querySelector("input[readonly]").value = "";
    Shiny.setInputValue(`${event.target.id}_too_large`, true, { priority: "event" });
  }
}, true);

// A new question draws the reader's lists again, and the one in use keeps the focus.
$(document).on("shiny:value", "#asks", () => {
  const id = document.activeElement.id;
  if (id.startsWith("ask_")) setTimeout(() => byId(id)?.focus(), 50);
});

document.addEventListener("load", ({ target }) => {
  if (target.id !== "shown-report") return;
  const fit = () => {
    const report = target.contentDocument?.documentElement;
    if (report) target.style.height = `${report.offsetHeight + 4}px`;
  };
  new ResizeObserver(fit).observe(target.contentDocument.documentElement);
  fit();
  // On a phone the answer begins below the screen. Someone who has moved on to another step is left there.
  if (byId("answer-step").contains(document.activeElement) && target.getBoundingClientRect().top > innerHeight - 200) {
    byId("status").scrollIntoView();
  }
}, true);

$(document).on("shiny:disconnected", () => {
  byId("stopped").hidden = false;
});
