// The import button acts on the last trial, so a changed choice must be tried before it is pressed.
document.addEventListener("change", (event) => {
  const reading = event.target.closest("#reading");
  if (!reading) return;
  reading.querySelector("button").classList.add("primary");
  for (const button of document.querySelectorAll("#confirming button")) {
    button.disabled = true;
    button.textContent = "Try your changes first";
  }
});
