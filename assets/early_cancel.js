// Dash can cancel a job only once the server has named it. Cancel shows before that, so an early press is repeated then.
document.addEventListener("click", ({ target }) => {
  const button = target.closest('.toast [id$="-cancel"]');
  if (!button) return;

  function isJobNamed() {
    const jobs = Object.values(window.store.getState().callbackJobs);
    return jobs.some((job) => !job.outdated && job.cancelInputs?.some((input) => input.id === button.id));
  }

  if (isJobNamed()) return;
  const stopWatching = window.store.subscribe(() => {
    const isOver = button.closest(".toast").hidden;
    if (!isOver && !isJobNamed()) return;
    stopWatching();
    if (!isOver) setTimeout(() => button.click());
  });
});
