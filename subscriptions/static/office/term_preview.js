// Sends the term's form for a trial save, and shows the schedule that comes back.
document.addEventListener("click", async (event) => {
  const button = event.target.closest("#preview-term button");
  if (!button) return;
  event.preventDefault();
  const schedule = document.getElementById("term-schedule");
  const body = new FormData(button.closest("form"));
  body.set("_preview", "1");
  const answer = await fetch(location.href, { method: "POST", body }).catch(() => null);
  if (answer?.ok && !answer.redirected) {
    schedule.innerHTML = await answer.text();
  } else {
    schedule.textContent = "The preview could not be made. Nothing was saved.";
  }
});
